/* A phase of a Cantera file, and the sections and other files that it draws on. */
#include "chem/cantera.h"

#include "base/log.h"
#include "base/text.h"

#include <string.h>

enum {
    MAX_FILES = 32
};

typedef struct {
    sf_draft *draft;
    sf_error *error;
    const sf_yaml *roots[MAX_FILES]; /* the mechanism's own file is the first */
    int file_count;
    const sf_yaml *phase; /* null in a file of species alone */
    sf_cantera_rules rules;
} reader;

typedef struct {
    sf_yaml *const *entries;
    int count;
    sf_cantera_units units;
} section;

static void relabel(sf_yaml *node, const char *file)
{
    node->file = file;
    for (int i = 0; i < node->count; i++) {
        relabel(node->items[i], file);
        if (node->kind == SF_YAML_MAP)
            node->keys[i]->file = file;
    }
}

/* The tree is scratch, but species and reactions keep its file's name. */
static sf_status add_file(reader *r, const char *path, const char *text)
{
    sf_yaml *root = NULL;
    SF_TRY(text ? sf_yaml_parse(&r->draft->scratch, path, text, &root, r->error)
                : sf_yaml_read(&r->draft->scratch, path, &root, r->error));
    relabel(root, path);
    r->roots[r->file_count++] = root;
    return sf_yaml_expect(root, SF_YAML_MAP, "a mechanism", r->error);
}

static sf_status open_file(reader *r, const sf_yaml *asked, const char *name, size_t length,
                           const sf_yaml **root)
{
    const char *file = sf_arena_text(&r->draft->scratch, name, length), *path = NULL;
    const char *directory = sf_path_directory(&r->draft->scratch, r->roots[0]->file);
    if (!file || !directory)
        return SF_OUT_OF_MEMORY(r->error);
    SF_TRY(sf_draft_locate(r->draft, sf_place_of(asked), directory, file, &path));
    int i = 0;
    while (i < r->file_count && strcmp(r->roots[i]->file, path) != 0)
        i++;
    if (i == MAX_FILES)
        return SF_YAML_FAIL(r->error, asked, "more than the limit of %d files", MAX_FILES);
    if (i == r->file_count)
        SF_TRY(add_file(r, path, NULL));
    *root = r->roots[i];
    return SF_OK;
}

/* The name is "section" or "file/section". */
static sf_status open_section(reader *r, const sf_yaml *asked, const char *name, section *found)
{
    const sf_yaml *root = r->roots[0];
    const char *slash = strrchr(name, '/');
    if (slash)
        SF_TRY(open_file(r, asked, name, (size_t)(slash - name), &root));
    const sf_yaml *list = sf_yaml_get(root, slash ? slash + 1 : name);
    if (!list)
        return SF_YAML_FAIL(r->error, asked, "there is no section '%s'", name);
    if (!sf_yaml_is_null(list))
        SF_TRY(sf_yaml_expect(list, SF_YAML_SEQUENCE, name, r->error));
    *found = (section){list->items, list->count, SF_CANTERA_SI};
    SF_TRY(sf_cantera_apply_units(root, &found->units, r->error));
    if (list->count && list->items[0]->count == 1 && sf_yaml_get(list->items[0], "units")) {
        SF_TRY(sf_cantera_apply_units(list->items[0], &found->units, r->error));
        found->entries++;
        found->count--;
    }
    return SF_OK;
}

static const char *text_of(const sf_yaml *map, const char *key, const char *otherwise)
{
    const sf_yaml *node = sf_yaml_get(map, key);
    return node ? node->text : otherwise;
}

static const sf_yaml *find_entry(const section *in, const char *key, const char *name)
{
    for (int i = 0; i < in->count; i++)
        if (!strcmp(text_of(in->entries[i], key, ""), name))
            return in->entries[i];
    return NULL;
}

/* Reads from one section what `choice` selects: a list of names, a word, or null for all. */
typedef sf_status source_reader(reader *r, const sf_yaml *asked, const char *section_name,
                                const sf_yaml *choice);

/* A phase's field is a choice from the usual section, or a list of {section: choice}. */
static sf_status read_sources(reader *r, const char *field, source_reader *read)
{
    const sf_yaml *node = sf_yaml_get(r->phase, field);
    if (!node)
        return read(r, r->phase ? r->phase : r->roots[0], field, NULL);
    if (node->kind != SF_YAML_SEQUENCE || !node->count || node->items[0]->kind != SF_YAML_MAP)
        return read(r, node, field, node);
    for (int i = 0; i < node->count; i++) {
        const sf_yaml *source = node->items[i];
        SF_TRY(sf_yaml_expect(source, SF_YAML_MAP, "a source", r->error));
        for (int j = 0; j < source->count; j++)
            SF_TRY(read(r, source, source->keys[j]->text, source->items[j]));
    }
    return SF_OK;
}

static sf_status add_element(reader *r, const sf_yaml *symbol, const sf_yaml *entry)
{
    double mass = 0;
    if (entry) {
        const sf_yaml *weight = NULL;
        SF_TRY(sf_yaml_require(entry, "atomic-weight", SF_YAML_SCALAR, &weight, r->error));
        SF_TRY(sf_yaml_number(weight, "atomic-weight", &mass, r->error));
        if (mass <= 0)
            return SF_YAML_FAIL(r->error, weight, "atomic-weight must be positive");
    }
    return sf_draft_add_element(r->draft, sf_place_of(symbol), symbol->text, mass);
}

static sf_status read_elements(reader *r, const sf_yaml *asked, const char *name,
                               const sf_yaml *choice)
{
    const bool is_usual = !strcmp(name, "elements"), is_standard = !strcmp(name, "default");
    section custom = {0};
    if (is_usual ? sf_yaml_get(r->roots[0], name) != NULL : !is_standard)
        SF_TRY(open_section(r, asked, name, &custom));
    for (int i = 0; !choice && i < custom.count; i++) {
        const sf_yaml *symbol = NULL;
        SF_TRY(sf_yaml_require(custom.entries[i], "symbol", SF_YAML_SCALAR, &symbol, r->error));
        SF_TRY(add_element(r, symbol, custom.entries[i]));
    }
    if (!choice)
        return SF_OK;
    SF_TRY(sf_yaml_expect(choice, SF_YAML_SEQUENCE, "elements", r->error));
    for (int i = 0; i < choice->count; i++) {
        const sf_yaml *symbol = choice->items[i],
                      *entry = find_entry(&custom, "symbol", symbol->text);
        if (!entry && !is_usual && !is_standard)
            return SF_YAML_FAIL(r->error, symbol, "no element '%s' in '%s'", symbol->text, name);
        SF_TRY(add_element(r, symbol, entry));
    }
    return SF_OK;
}

/* Once for a section, if it defines one of the phase's species a second time. */
static void warn_of_repeats(const reader *r, const section *in)
{
    bool seen[SF_MAX_SPECIES] = {false};
    for (int i = 0; i < in->count; i++) {
        const sf_yaml *entry = in->entries[i];
        const char *name = text_of(entry, "name", "");
        const int k = sf_species_find_exactly(r->draft->mechanism, name);
        if (k < 0)
            continue;
        if (seen[k]) {
            sf_warn("%s:%ld: '%s' has a second entry; the first entry of a species is used",
                    entry->file, entry->line, name);
            return;
        }
        seen[k] = true;
    }
}

static sf_status read_species(reader *r, const sf_yaml *asked, const char *name,
                              const sf_yaml *choice)
{
    section from;
    SF_TRY(open_section(r, asked, name, &from));
    if (!choice || !strcmp(choice->text, "all")) {
        for (int i = 0; i < from.count; i++)
            SF_TRY(sf_cantera_species(r->draft, from.entries[i], from.units, &r->rules));
        warn_of_repeats(r, &from);
        return SF_OK;
    }
    SF_TRY(sf_yaml_expect(choice, SF_YAML_SEQUENCE, "species", r->error));
    if (choice->count > SF_MAX_SPECIES)
        return SF_YAML_FAIL(r->error, choice, "more than the limit of %d species", SF_MAX_SPECIES);
    for (int i = 0; i < choice->count; i++) {
        const sf_yaml *wanted = choice->items[i], *entry = find_entry(&from, "name", wanted->text);
        if (!entry)
            return SF_YAML_FAIL(r->error, wanted, "species '%s' has no entry in the section '%s'",
                                wanted->text, name);
        SF_TRY(sf_cantera_species(r->draft, entry, from.units, &r->rules));
    }
    warn_of_repeats(r, &from);
    return SF_OK;
}

static sf_status read_reactions(reader *r, const sf_yaml *asked, const char *name,
                                const sf_yaml *choice)
{
    if (choice && choice->kind == SF_YAML_SEQUENCE) {
        for (int i = 0; i < choice->count; i++)
            SF_TRY(read_reactions(r, choice->items[i], choice->items[i]->text, NULL));
        return SF_OK;
    }
    const char *rule = choice ? choice->text : "all";
    if (!strcmp(rule, "none"))
        return SF_OK;
    r->rules.skip_species = !strcmp(rule, "declared-species");
    if (!r->rules.skip_species && strcmp(rule, "all") != 0)
        return SF_YAML_FAIL(r->error, asked,
                            "reactions are all, declared-species or none, not '%s'", rule);
    section from;
    SF_TRY(open_section(r, asked, name, &from));
    for (int i = 0; i < from.count; i++)
        SF_TRY(sf_cantera_reaction(r->draft, from.entries[i], from.units, &r->rules));
    return SF_OK;
}

static bool is_ideal_gas(const sf_yaml *phase)
{
    const char *model = text_of(phase, "thermo", "");
    return !strcmp(model, "ideal-gas") || !strcmp(model, "IdealGas");
}

static sf_status mention_gas_phases(reader *r, const section *phases)
{
    const char *lead = "; choose an ideal-gas phase:";
    for (int i = 0; i < phases->count; i++)
        if (is_ideal_gas(phases->entries[i])) {
            sf_error_write(r->error, NULL, 0, "%s%s %s", r->error->message, lead,
                           text_of(phases->entries[i], "name", ""));
            lead = ",";
        }
    return SF_ERR_INPUT;
}

static sf_status choose_phase(reader *r)
{
    const char *wanted = r->draft->options->phase;
    const sf_yaml *root = r->roots[0], *list = sf_yaml_get(root, "phases");
    if (!list && !wanted)
        return SF_OK;
    section phases;
    SF_TRY(open_section(r, root, "phases", &phases));
    if (phases.count)
        r->phase = wanted ? find_entry(&phases, "name", wanted) : phases.entries[0];
    if (!r->phase)
        sf_error_write(r->error, root->file, (list ? list : root)->line, "there is no phase '%s'",
                       wanted ? wanted : "");
    else if (!is_ideal_gas(r->phase))
        sf_error_write(r->error, root->file, r->phase->line,
                       "phase '%s' has the thermo model '%s', which is not supported",
                       text_of(r->phase, "name", ""), text_of(r->phase, "thermo", ""));
    else
        return SF_OK;
    return mention_gas_phases(r, &phases);
}

static sf_status read_flag(reader *r, const char *key, bool *flag)
{
    const sf_yaml *node = sf_yaml_get(r->phase, key);
    return node ? sf_yaml_boolean(node, key, flag, r->error) : SF_OK;
}

static sf_status read_rules(reader *r)
{
    SF_TRY(read_flag(r, "skip-undeclared-elements", &r->rules.skip_elements));
    SF_TRY(read_flag(r, "skip-undeclared-third-bodies", &r->rules.skip_third_bodies));
    r->rules.elements_declared = sf_yaml_get(r->phase, "elements");
    r->rules.skip_elements &= r->rules.elements_declared;
    const sf_yaml *model = sf_yaml_get(r->phase, "transport");
    if (!model || !*model->text || sf_equal_ignoring_case(model->text, "none"))
        return SF_OK;
    r->rules.skip_transport = !strcmp(model->text, "ionized-gas");
    if (r->rules.skip_transport)
        sf_warn(
            "%s:%ld: ionized-gas transport is not supported, so this phase has no transport data",
            model->file, model->line);
    else
        r->draft->transport_source = sf_place_of(model);
    if (!r->rules.skip_transport && strcmp(model->text, "mixture-averaged") != 0)
        sf_warn("%s:%ld: transport is mixture-averaged here, not %s", model->file, model->line,
                model->text);
    return SF_OK;
}

static sf_status read_overlap_rule(reader *r)
{
    static const char *const rules[] = {[SF_OVERLAP_WARN] = "warn",
                                        [SF_OVERLAP_ADD] = "mark-duplicate",
                                        [SF_OVERLAP_REFUSE] = "error",
                                        [SF_OVERLAP_EXCLUDE] = "modify-efficiency"};
    const sf_yaml *node = sf_yaml_get(r->phase, "explicit-third-body-duplicates");
    if (!node)
        return SF_OK;
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++)
        if (!strcmp(node->text, rules[i])) {
            r->draft->collider_overlap = (sf_collider_overlap)i;
            return SF_OK;
        }
    return SF_YAML_FAIL(r->error, node,
                        "explicit-third-body-duplicates is warn, mark-duplicate, error or "
                        "modify-efficiency, not '%s'",
                        node->text);
}

static sf_status read_kinetics(reader *r)
{
    const sf_yaml *model = sf_yaml_get(r->phase, "kinetics");
    const sf_yaml *listed = sf_yaml_get(r->phase, "reactions");
    const sf_yaml *usual = sf_yaml_get(r->roots[0], "reactions");
    if (!model && listed && strcmp(listed->text, "none") != 0)
        return SF_YAML_FAIL(r->error, listed, "a phase with reactions needs 'kinetics: gas'");
    if (!r->phase && usual)
        return SF_YAML_FAIL(r->error, usual, "a file with reactions needs a section 'phases'");
    if (!model || sf_equal_ignoring_case(model->text, "none"))
        return SF_OK;
    if (!sf_equal_ignoring_case(model->text, "gas") && !sf_equal_ignoring_case(model->text, "bulk"))
        return SF_YAML_FAIL(r->error, model, "the kinetics model '%s' is not supported",
                            model->text);
    SF_TRY(read_overlap_rule(r));
    if (listed || usual)
        SF_TRY(read_sources(r, "reactions", read_reactions));
    return sf_cantera_multiply_rates(r->draft, sf_yaml_get(r->phase, "rate-multipliers"));
}

sf_status sf_read_cantera(sf_draft *draft, const char *text)
{
    reader r = {.draft = draft, .error = draft->error};
    SF_TRY(add_file(&r, draft->mechanism->name, text));
    SF_TRY(choose_phase(&r));
    SF_TRY(read_rules(&r));
    SF_TRY(read_sources(&r, "elements", read_elements));
    SF_TRY(read_sources(&r, "species", read_species));
    return read_kinetics(&r);
}
