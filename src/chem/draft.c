#include "chem/draft.h"

#include "base/append.h"
#include "base/text.h"
#include "chem/elements.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define ANGSTROM 1e-10
#define DEBYE (1e-21 / 299792458.0)

sf_status sf_draft_text(sf_draft *draft, const char *text, const char **copy)
{
    *copy = sf_arena_text(draft->arena, text, strlen(text));
    return *copy ? SF_OK : SF_OUT_OF_MEMORY(draft->error);
}

static bool is_file(const char *path)
{
    struct stat about;
    return stat(path, &about) == 0 && S_ISREG(about.st_mode);
}

sf_status sf_draft_locate(sf_draft *draft, sf_place asked, const char *directory, const char *name,
                          const char **path)
{
    const char *folders = getenv("CANTERA_DATA");
    const char *first = sf_path_join(&draft->scratch, directory, name), *tried = first;
    while (tried && !is_file(tried)) {
        if (!folders || !*folders)
            return SF_DRAFT_FAIL(draft, asked, "there is no file '%s'%s", first,
                                 *name == '/' ? "" : ", and none along CANTERA_DATA");
        const size_t length = strcspn(folders, ":");
        const char *folder = sf_arena_text(&draft->scratch, folders, length);
        tried = folder ? sf_path_join(&draft->scratch, folder, name) : NULL;
        folders += length + (folders[length] == ':');
    }
    return tried ? sf_draft_text(draft, tried, path) : SF_OUT_OF_MEMORY(draft->error);
}

static sf_status check_name(sf_draft *draft, sf_place at, const char *name)
{
    if (!*name || strlen(name) > SF_MAX_NAME_BYTES)
        return SF_DRAFT_FAIL(draft, at, "a name must have 1 to %d bytes", SF_MAX_NAME_BYTES);
    for (const char *c = name; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            return SF_DRAFT_FAIL(draft, at, "a name holds a control character");
    return SF_OK;
}

int sf_draft_find_element(const sf_draft *draft, const char *symbol)
{
    for (int e = 0; e < draft->mechanism->element_count; e++)
        if (sf_equal_ignoring_case(draft->mechanism->elements[e].name, symbol))
            return e;
    return -1;
}

sf_status sf_draft_add_element(sf_draft *draft, sf_place at, const char *symbol, double mass)
{
    sf_mechanism *m = draft->mechanism;
    const int known = sf_draft_find_element(draft, symbol);
    if (known >= 0) {
        if (mass > 0)
            m->elements[known].atomic_mass = mass;
        return SF_OK;
    }
    SF_TRY(check_name(draft, at, symbol));
    if (m->element_count == SF_MAX_ELEMENTS)
        return SF_DRAFT_FAIL(draft, at, "more than the limit of %d elements", SF_MAX_ELEMENTS);
    const sf_chemical_element *standard = sf_standard_element(symbol);
    if (standard && mass <= 0)
        mass = standard->atomic_mass;
    if (mass <= 0)
        return SF_DRAFT_FAIL(draft, at, "unknown element '%s'; give its atomic weight", symbol);
    sf_chemical_element element = {.atomic_mass = mass};
    SF_TRY(sf_draft_text(draft, standard ? standard->name : symbol, &element.name));
    SF_APPEND(draft->arena, m->elements, m->element_count, draft->error, element);
    return SF_OK;
}

sf_status sf_draft_add_species(sf_draft *draft, sf_place at, const char *name, sf_species **species)
{
    sf_mechanism *m = draft->mechanism;
    int index = sf_species_find_exactly(m, name);
    if (index < 0) {
        SF_TRY(check_name(draft, at, name));
        if (m->species_count == SF_MAX_SPECIES)
            return SF_DRAFT_FAIL(draft, at, "more than the limit of %d species", SF_MAX_SPECIES);
        sf_species added = {
            .reference_pressure = SF_ONE_ATMOSPHERE, .file = at.file, .line = at.line};
        SF_TRY(sf_draft_text(draft, name, &added.name));
        SF_NEW(draft->arena, added.atoms, SF_MAX_ELEMENTS, draft->error);
        index = m->species_count;
        SF_APPEND(draft->arena, m->species, m->species_count, draft->error, added);
        SF_TRY(sf_index_species(m, index, draft->error));
    }
    *species = &m->species[index];
    return SF_OK;
}

sf_status sf_draft_add_atoms(sf_draft *draft, sf_place at, sf_species *species, const char *symbol,
                             double count, bool declared_only)
{
    if (count == 0)
        return SF_OK;
    if (declared_only && sf_draft_find_element(draft, symbol) < 0)
        return SF_DRAFT_FAIL(draft, at,
                             "species '%s' holds the element '%s', which is not declared",
                             species->name, symbol);
    if (count < 0 && !sf_equal_ignoring_case(symbol, "E"))
        return SF_DRAFT_FAIL(draft, at, "species '%s' has a negative number of %s atoms",
                             species->name, symbol);
    SF_TRY(sf_draft_add_element(draft, at, symbol, 0));
    species->atoms[sf_draft_find_element(draft, symbol)] += count;
    return SF_OK;
}

sf_status sf_draft_set_transport(sf_draft *draft, sf_place at, sf_species *species,
                                 sf_molecule_shape shape, const double figures[5])
{
    static const char *const names[] = {"well depth", "diameter", "dipole moment", "polarizability",
                                        "rotational relaxation number"};
    for (int i = 0; i < 5; i++)
        if (figures[i] < 0 || (i < 2 && figures[i] == 0))
            return SF_DRAFT_FAIL(draft, at, "the %s of '%s' must %s", names[i], species->name,
                                 i < 2 ? "be positive" : "not be negative");
    species->transport = (sf_transport_data){
        .given = true,
        .shape = shape,
        .well_depth = figures[0],
        .diameter = figures[1] * ANGSTROM,
        .dipole = figures[2] * DEBYE,
        .polarizability = figures[3] * (ANGSTROM * ANGSTROM * ANGSTROM),
        .rotational_relaxation = figures[4],
    };
    return SF_OK;
}

double *sf_value_of(const sf_species_values *list, int species)
{
    for (int i = 0; i < list->count; i++)
        if (list->items[i].species == species)
            return &list->items[i].value;
    return NULL;
}

sf_status sf_draft_set_value(sf_draft *draft, sf_species_values *list, int species, double value)
{
    double *present = sf_value_of(list, species);
    if (present)
        *present = value;
    else
        SF_APPEND(draft->arena, list->items, list->count, draft->error,
                  (sf_species_value){species, value});
    return SF_OK;
}

sf_status sf_draft_add_term(sf_draft *draft, sf_place at, sf_species_values *side, int species,
                            double coefficient)
{
    if (coefficient < 0)
        return SF_DRAFT_FAIL(draft, at, "a stoichiometric coefficient is negative");
    if (coefficient == 0)
        return SF_OK;
    const double *present = sf_value_of(side, species);
    if (!present && side->count == SF_MAX_SIDE_SPECIES)
        return SF_DRAFT_FAIL(draft, at, "more than the limit of %d species on one side",
                             SF_MAX_SIDE_SPECIES);
    return sf_draft_set_value(draft, side, species, coefficient + (present ? *present : 0));
}

sf_status sf_draft_complete_orders(sf_draft *draft, sf_reaction *reaction, double *total)
{
    const sf_species_values given = reaction->orders, *lists[] = {&reaction->reactants, &given};
    reaction->orders = (sf_species_values){0};
    for (int l = 0; l < 2; l++)
        for (int i = 0; i < lists[l]->count; i++)
            SF_TRY(sf_draft_set_value(draft, &reaction->orders, lists[l]->items[i].species,
                                      lists[l]->items[i].value));
    *total = 0;
    for (int i = 0; i < reaction->orders.count; i++)
        *total += reaction->orders.items[i].value;
    return SF_OK;
}

int sf_extra_order_of_rate(const sf_reaction *reaction)
{
    return reaction->type == SF_REACTION_THIRD_BODY;
}

int sf_extra_order_of_low(const sf_reaction *reaction)
{
    return reaction->type == SF_REACTION_FALLOFF;
}

sf_status sf_draft_add_reaction(sf_draft *draft, const sf_reaction *reaction)
{
    sf_mechanism *m = draft->mechanism;
    if (m->reaction_count == SF_MAX_REACTIONS)
        return SF_DRAFT_FAIL(draft, *reaction, "more than the limit of %d reactions",
                             SF_MAX_REACTIONS);
    sf_reaction added = *reaction;
    SF_TRY(sf_draft_text(draft, reaction->equation, &added.equation));
    SF_APPEND(draft->arena, m->reactions, m->reaction_count, draft->error, added);
    return SF_OK;
}
