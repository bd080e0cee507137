/* Finding a mechanism's file, and choosing its reader. */
#include "chem/mechanism.h"

#include "base/embedded.h"
#include "base/hash.h"
#include "base/text.h"
#include "chem/cantera.h"
#include "chem/chemkin.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BUNDLED_FOLDER "mechanisms/"

static const char *bundled_text(const char *name)
{
    char embedded[SF_MAX_NAME_BYTES];
    const int length = snprintf(embedded, sizeof embedded, BUNDLED_FOLDER "%s.yaml", name);
    return length < (int)sizeof embedded ? sf_embedded_text(embedded) : NULL;
}

static void mention_bundled(sf_error *error)
{
    const size_t skip = strlen(BUNDLED_FOLDER);
    const char *lead = "; bundled mechanisms:";
    for (const sf_named_text *file = sf_embedded_files; file->name; file++)
        if (!strncmp(file->name, BUNDLED_FOLDER, skip)) {
            sf_error_write(error, NULL, 0, "%s%s %.*s", error->message, lead,
                           (int)strcspn(file->name + skip, "."), file->name + skip);
            lead = ",";
        }
}

static sf_status read_text(sf_draft *draft, sf_text *text)
{
    const sf_mechanism_options *options = draft->options;
    const char **name = &draft->mechanism->name;
    const char *held = options->text ? options->text : bundled_text(options->file);
    if (held) {
        SF_TRY(sf_draft_text(draft, options->file, name));
        return sf_text_decode(&draft->scratch, *name, held, strlen(held), text, draft->error);
    }
    const sf_place asked = {options->asked_file, options->asked_line};
    const sf_status status = sf_draft_locate(draft, asked, options->directory, options->file, name);
    if (status == SF_ERR_INPUT && !strchr(options->file, '/'))
        mention_bundled(draft->error);
    SF_TRY(status);
    return sf_text_read(&draft->scratch, *name, SF_MAX_MECHANISM_BYTES, text, draft->error);
}

static bool has_extension(const char *name, const char *extension)
{
    const char *dot = strrchr(name, '.');
    return dot && sf_equal_ignoring_case(dot + 1, extension);
}

static bool is_yaml(const char *name, const char *text)
{
    return has_extension(name, "yaml") || has_extension(name, "yml") ||
           !strncmp(text, "phases:", strlen("phases:")) || strstr(text, "\nphases:") ||
           strstr(text, "\nspecies:");
}

static sf_status read_mechanism(sf_draft *draft)
{
    const sf_mechanism_options *options = draft->options;
    const sf_place asked = {options->asked_file, options->asked_line};
    sf_text text;
    SF_TRY(read_text(draft, &text));
    const char *name = draft->mechanism->name;
    if (has_extension(name, "cti") || has_extension(name, "xml"))
        return SF_FAIL_AT(draft->error, name, 0,
                          "Cantera's former CTI and XML formats are not supported; convert the "
                          "file with its cti2yaml or ctml2yaml");
    if (!is_yaml(name, text.text)) {
        if (options->phase)
            return SF_DRAFT_FAIL(draft, asked, "'%s' is a Chemkin file, which has no phases", name);
        return sf_read_chemkin(draft, text.text);
    }
    if (options->thermo || options->transport)
        return SF_DRAFT_FAIL(draft, asked,
                             "'%s' is YAML; separate thermo and transport files are for Chemkin",
                             name);
    return sf_read_cantera(draft, text.text);
}

static uint64_t hash_doubles(uint64_t hash, const double *numbers, size_t count)
{
    return count ? sf_hash(hash, numbers, count * sizeof *numbers) : hash;
}

/* Through doubles, since the structures have padding. */
#define HASH_NUMBERS(hash, ...)                                                                    \
    sf_hash(hash, (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}))

static uint64_t hash_reaction(uint64_t hash, const sf_reaction *r)
{
    const sf_species_values lists[] = {r->reactants, r->products, r->orders, r->efficiencies};
    for (int l = 0; l < 4; l++)
        for (int i = 0; i < lists[l].count; i++)
            hash = HASH_NUMBERS(hash, l, lists[l].items[i].species, lists[l].items[i].value);
    const sf_arrhenius rates[] = {r->rate, r->low, r->high};
    const sf_chebyshev *c = &r->chebyshev;
    hash = sf_hash(hash, rates, sizeof rates);
    hash = sf_hash(hash, r->broadening_parameters, sizeof r->broadening_parameters);
    for (int i = 0; i < r->plog_count; i++)
        hash = sf_hash(hash, &r->plog[i], sizeof r->plog[i]);
    hash = hash_doubles(hash, c->coefficients, (size_t)c->temperature_count * c->pressure_count);
    return HASH_NUMBERS(hash, r->type, r->reversible, r->broadening, r->default_efficiency,
                        c->min_temperature, c->max_temperature, c->min_pressure, c->max_pressure,
                        c->pressure_count);
}

static uint64_t hash_mechanism(const sf_mechanism *m)
{
    uint64_t hash = 0;
    for (int k = 0; k < m->species_count; k++) {
        const sf_species *s = &m->species[k];
        const sf_transport_data *t = &s->transport;
        hash = sf_hash(hash, s->name, strlen(s->name));
        hash = hash_doubles(hash, s->atoms, (size_t)m->element_count);
        hash = sf_hash(hash, s->pieces, (size_t)s->piece_count * sizeof *s->pieces);
        hash = HASH_NUMBERS(hash, s->molar_mass, s->reference_pressure, t->shape, t->well_depth,
                            t->diameter, t->dipole, t->polarizability, t->rotational_relaxation);
    }
    for (int i = 0; i < m->reaction_count; i++)
        hash = hash_reaction(hash, &m->reactions[i]);
    return hash;
}

static sf_status build(sf_draft *draft)
{
    SF_TRY(read_mechanism(draft));
    SF_TRY(sf_draft_keep_subset(draft));
    SF_TRY(sf_draft_validate(draft));
    draft->mechanism->hash = hash_mechanism(draft->mechanism);
    return SF_OK;
}

sf_status sf_mechanism_load(const sf_mechanism_options *options, sf_mechanism **mechanism,
                            sf_error *error)
{
    *mechanism = NULL;
    sf_mechanism *made = calloc(1, sizeof *made);
    if (!made)
        return SF_OUT_OF_MEMORY(error);
    sf_draft draft = {.options = options, .mechanism = made, .arena = &made->arena, .error = error};
    const sf_status status = build(&draft);
    sf_arena_free(&draft.scratch);
    if (status == SF_OK)
        *mechanism = made;
    else
        sf_mechanism_free(made);
    return status;
}

void sf_mechanism_free(sf_mechanism *mechanism)
{
    if (mechanism)
        sf_arena_free(&mechanism->arena);
    free(mechanism);
}

sf_status sf_mechanism_require_transport(const sf_mechanism *mechanism, sf_error *error)
{
    for (int k = 0; k < mechanism->species_count; k++) {
        const sf_species *s = &mechanism->species[k];
        if (!s->transport.given)
            return SF_FAIL_AT(error, s->file, s->line, "species '%s' has no transport data",
                              s->name);
    }
    return SF_OK;
}
