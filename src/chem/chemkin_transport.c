/* Chemkin's transport data: a name, a shape and five figures to a line. */
#include "chem/chemkin.h"

static const char *name_at(const sf_chemkin_section *section, int index, sf_chemkin_word *word)
{
    const char *text = section->lines[index].text;
    *word = sf_chemkin_next_word(&text);
    return word->text;
}

static sf_status read_entry(sf_draft *draft, const sf_chemkin_line *line, sf_species *species)
{
    const char *rest = line->text;
    sf_chemkin_next_word(&rest);
    double figures[7] = {0};
    for (int i = 0; i < 7; i++) {
        const sf_chemkin_word word = sf_chemkin_next_word(&rest);
        const bool is_number = sf_fortran_parse(word.text, &figures[i]);
        if (i == 0 && !(is_number && (figures[0] == 0 || figures[0] == 1 || figures[0] == 2)))
            return SF_DRAFT_FAIL(draft, *line,
                                 "the geometry flag of '%s' must be 0, 1 or 2, not '%s'",
                                 species->name, word.text);
        if (i < 6 && !is_number && *word.text)
            return SF_DRAFT_FAIL(draft, *line, "'%s' in the transport data of '%s' is not a number",
                                 word.text, species->name);
        if (is_number != (i < 6))
            return SF_DRAFT_FAIL(draft, *line, "the transport data of '%s' has %s than six values",
                                 species->name, is_number ? "more" : "fewer");
    }
    return sf_draft_set_transport(draft, (sf_place){line->file, line->line}, species,
                                  (sf_molecule_shape)figures[0], figures + 1);
}

sf_status sf_chemkin_transport(sf_draft *draft, const sf_chemkin_sections *sections)
{
    if (sections->count == 0)
        return SF_OK;
    const sf_chemkin_line *header = &sections->items[sections->count - 1].header;
    draft->transport_source = (sf_place){header->file, header->line};
    sf_chemkin_entry *entries = NULL;
    SF_TRY(sf_chemkin_choose(draft, sections, "transport", name_at, &entries));
    for (int k = 0; k < draft->mechanism->species_count; k++)
        if (entries[k].section)
            SF_TRY(read_entry(draft, &entries[k].section->lines[entries[k].index],
                              &draft->mechanism->species[k]));
    return SF_OK;
}
