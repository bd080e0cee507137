/* The sections of Chemkin files, and the declarations of elements and species. */
#include "chem/chemkin.h"

#include "base/append.h"
#include "base/log.h"
#include "base/text.h"

#include <string.h>

enum {
    MAX_LINES = 1000000
};

typedef enum {
    ELEMENTS,
    SPECIES,
    THERMO,
    TRANSPORT,
    REACTIONS,
    NO_SECTION
} section_kind;

typedef struct {
    sf_draft *draft;
    sf_chemkin_sections sections[NO_SECTION];
    section_kind current;
    bool after_reactions;
    bool warned_of_stray; /* in the current file */
} reader;

static bool is_species(const reader *r, const char *word)
{
    return sf_species_find_exactly(r->draft->mechanism, word) >= 0;
}

/* Keywords may be cut down to four letters. */
static section_kind keyword_of(const reader *r, const char *word)
{
    static const char *const keywords[] = {"ELEMENTS", "SPECIES", "THERMODYNAMICS", "TRANSPORT",
                                           "REACTIONS"};
    for (int kind = 0; strlen(word) >= 4 && kind < NO_SECTION; kind++)
        if (sf_starts_ignoring_case(keywords[kind], word) && !is_species(r, word))
            return (section_kind)kind;
    return NO_SECTION;
}

static bool is_end(const char *word)
{
    return sf_equal_ignoring_case(word, "END") || sf_equal_ignoring_case(word, "ENDOFDATA");
}

static sf_status open_section(reader *r, section_kind kind, sf_chemkin_line header)
{
    sf_chemkin_sections *list = &r->sections[kind];
    SF_APPEND(&r->draft->scratch, list->items, list->count, r->draft->error,
              (sf_chemkin_section){.header = header});
    r->current = kind;
    r->after_reactions |= kind == REACTIONS;
    return SF_OK;
}

static sf_status keep_line(reader *r, sf_chemkin_line line)
{
    const sf_chemkin_sections *list = &r->sections[r->current];
    sf_chemkin_section *section = &list->items[list->count - 1];
    if (section->count == MAX_LINES)
        return SF_DRAFT_FAIL(r->draft, line, "more than the limit of %d lines", MAX_LINES);
    SF_APPEND(&r->draft->scratch, section->lines, section->count, r->draft->error, line);
    return SF_OK;
}

/* Moves on to the next line that holds more than a comment; false at the end. */
static bool next_line(char **cursor, sf_chemkin_line *line)
{
    while ((line->text = sf_next_line(cursor))) {
        line->line++;
        line->text[strcspn(line->text, "!")] = '\0';
        if (*sf_trim(line->text))
            return true;
    }
    return false;
}

static sf_status declare(reader *r, const sf_chemkin_line *line, const char *word,
                         const char **rest)
{
    const sf_place at = {line->file, line->line};
    const char *weight = NULL;
    SF_TRY(sf_chemkin_slashed(r->draft, line, rest, &weight));
    if (!*word || (weight && r->current == SPECIES))
        return SF_DRAFT_FAIL(r->draft, at, "unexpected slash in a list of names");
    sf_species *species = NULL;
    if (r->current == SPECIES)
        return sf_draft_add_species(r->draft, at, word, &species);
    double mass = 0;
    if (weight && !(sf_fortran_parse(weight, &mass) && mass > 0))
        return SF_DRAFT_FAIL(r->draft, at, "the atomic weight of '%s' must be a positive number",
                             word);
    return sf_draft_add_element(r->draft, at, word, mass);
}

static bool is_surface_keyword(const char *word)
{
    return sf_equal_ignoring_case(word, "SITE") || sf_equal_ignoring_case(word, "BULK") ||
           sf_equal_ignoring_case(word, "MATERIAL");
}

static void note_stray(reader *r, const sf_chemkin_line *line)
{
    if (!r->warned_of_stray)
        sf_warn("%s:%ld: the text after END is not read", line->file, line->line);
    r->warned_of_stray = true;
}

static sf_status stray_text(reader *r, const sf_chemkin_line *line, const char *word)
{
    if (is_surface_keyword(word))
        return SF_DRAFT_FAIL(r->draft, *line, "surface chemistry (%s) is not supported", word);
    if (!r->after_reactions)
        return SF_DRAFT_FAIL(r->draft, *line,
                             "unknown section '%s'; Chemkin has ELEMENTS, SPECIES, THERMO, "
                             "REACTIONS and TRANSPORT, and its comments start with !",
                             word);
    note_stray(r, line);
    return SF_OK;
}

static sf_status read_line(reader *r, sf_chemkin_line line)
{
    const char *rest = line.text;
    for (bool is_first = true; rest[strspn(rest, " \t")]; is_first = false) {
        const sf_chemkin_word word = sf_chemkin_next_word(&rest);
        const bool declaring = r->current == ELEMENTS || r->current == SPECIES;
        /* Further along a list, TRANS is more likely a name. */
        const section_kind kind =
            is_first || r->current != SPECIES ? keyword_of(r, word.text) : NO_SECTION;
        if (kind == ELEMENTS || kind == SPECIES) {
            r->current = kind;
        } else if (kind != NO_SECTION) {
            line.text += rest - line.text;
            return open_section(r, kind, line);
        } else if (is_end(word.text)) {
            r->current = NO_SECTION;
        } else if (declaring) {
            SF_TRY(declare(r, &line, word.text, &rest));
        } else if (r->current == NO_SECTION) {
            return stray_text(r, &line, word.text);
        } else {
            return keep_line(r, line);
        }
    }
    return SF_OK;
}

/* A data file needs no keyword, and ends at END. Further thermo sections may follow. */
static sf_status read_data_file(reader *r, const char *name, section_kind kind)
{
    sf_draft *draft = r->draft;
    const sf_place asked = {draft->options->asked_file, draft->options->asked_line};
    sf_chemkin_line line = {0};
    sf_text text;
    r->warned_of_stray = false;
    SF_TRY(sf_draft_locate(draft, asked, draft->options->directory, name, &line.file));
    SF_TRY(sf_text_read(&draft->scratch, line.file, SF_MAX_MECHANISM_BYTES, &text, draft->error));
    SF_TRY(open_section(r, kind, line));
    while (next_line(&text.text, &line)) {
        const char *rest = line.text;
        const sf_chemkin_word word = sf_chemkin_next_word(&rest);
        if (keyword_of(r, word.text) == kind) {
            line.text += rest - line.text;
            SF_TRY(open_section(r, kind, line));
        } else if (is_end(word.text)) {
            r->current = NO_SECTION;
        } else if (r->current == kind) {
            SF_TRY(keep_line(r, line));
        } else {
            note_stray(r, &line);
        }
    }
    return SF_OK;
}

sf_status sf_read_chemkin(sf_draft *draft, char *text)
{
    reader r = {.draft = draft, .current = NO_SECTION};
    sf_chemkin_line line = {.file = draft->mechanism->name};
    while (next_line(&text, &line))
        SF_TRY(read_line(&r, line));
    if (draft->options->thermo)
        SF_TRY(read_data_file(&r, draft->options->thermo, THERMO));
    if (draft->options->transport)
        SF_TRY(read_data_file(&r, draft->options->transport, TRANSPORT));
    SF_TRY(sf_chemkin_thermo(draft, &r.sections[THERMO]));
    SF_TRY(sf_chemkin_transport(draft, &r.sections[TRANSPORT]));
    for (int i = 0; i < r.sections[REACTIONS].count; i++)
        SF_TRY(sf_chemkin_reactions(draft, &r.sections[REACTIONS].items[i]));
    return SF_OK;
}

sf_status sf_chemkin_choose(sf_draft *draft, const sf_chemkin_sections *sections, const char *what,
                            const char *(*name_at)(const sf_chemkin_section *, int,
                                                   sf_chemkin_word *),
                            sf_chemkin_entry **entries)
{
    const sf_mechanism *m = draft->mechanism;
    const sf_chemkin_line *repeat = NULL;
    int repeat_count = 0, repeated = 0;
    SF_NEW(&draft->scratch, *entries, m->species_count, draft->error);
    for (int s = 0; s < sections->count; s++)
        for (int i = 0; i < sections->items[s].count; i++) {
            const sf_chemkin_section *section = &sections->items[s];
            sf_chemkin_word word;
            const char *name = name_at(section, i, &word);
            const int k = name ? sf_species_find(m, name) : -1;
            if (k < 0)
                continue;
            /* A database may hold both Co and CO. */
            const sf_chemkin_entry found = {section, i, !strcmp(name, m->species[k].name)};
            sf_chemkin_entry *chosen = &(*entries)[k];
            if (!chosen->section || (chosen->section == section && found.exact && !chosen->exact))
                *chosen = found;
            else if (chosen->section == section && found.exact == chosen->exact &&
                     !repeat_count++) {
                repeat = &section->lines[i];
                repeated = k;
            }
        }
    if (repeat)
        sf_warn("%s:%ld: '%s' has a second %s entry; the first entry of a species is used (%d "
                "repeated in all)",
                repeat->file, repeat->line, m->species[repeated].name, what, repeat_count);
    return SF_OK;
}
