/* The section `initial`, and the state that it gives to a block. */
#include "io/case_parts.h"

#include "codelets/primitive.h"
#include "io/state.h"
#include "io/variables.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    sf_expression where; /* its node is null for everywhere */
    sf_state state;
} entry;

struct sf_initial {
    const sf_yaml *node;
    int count;
    entry *entries;
};

static sf_status read_entry(sf_case *setup, const sf_yaml *map, entry *e, sf_error *error)
{
    const sf_value value = {map, "an entry of initial"};
    SF_TRY(sf_yaml_expect(map, SF_YAML_MAP, value.name, error));
    SF_TRY(sf_read_section(value, SF_WORDS("where", SF_STATE_KEYS), error));
    const sf_yaml *where = sf_yaml_get(map, "where");
    if (where) {
        SF_TRY(
            sf_expression_compile(&setup->arena, where, "where", SF_ANY_MEASURE, &e->where, error));
        if (!e->where.is_condition)
            return SF_YAML_FAIL(error, where, "where must be a condition, such as x < 0.1");
    }
    if (map->count == (where != NULL))
        return SF_YAML_FAIL(error, map, "this entry of initial sets nothing");
    return sf_state_read(setup, map, &e->state, error);
}

sf_status sf_case_read_initial(sf_case *setup, sf_value value, sf_error *error)
{
    const bool single = value.node->kind == SF_YAML_MAP;
    if (!single)
        SF_TRY(sf_yaml_expect(value.node, SF_YAML_SEQUENCE, value.name, error));
    SF_NEW(&setup->arena, setup->initial, 1, error);
    struct sf_initial *initial = setup->initial;
    initial->node = value.node;
    initial->count = single ? 1 : value.node->count;
    SF_NEW(&setup->arena, initial->entries, initial->count + 1, error);
    bool given[SF_STATE_PARTS] = {false};
    for (int i = 0; i < initial->count; i++) {
        SF_TRY(read_entry(setup, single ? value.node : value.node->items[i], &initial->entries[i],
                          error));
        for (int part = 0; part < SF_STATE_PARTS; part++)
            given[part] |= initial->entries[i].state.gives[part];
    }
    for (int part = 0; part < SF_PART_MOTION; part++)
        if (!given[part])
            return SF_YAML_FAIL(error, value.node, "no entry of initial gives %s",
                                sf_state_part_name((sf_state_part)part));
    return SF_OK;
}

/* The last entry that gives each part to the element with that centre; null if none does. */
static sf_status find_sources(const sf_case *setup, const double centre[4],
                              const sf_state *sources[SF_STATE_PARTS], sf_error *error)
{
    for (int i = 0; i < setup->initial->count; i++) {
        const entry *e = &setup->initial->entries[i];
        const double applies = e->where.node ? sf_expression_value(&e->where, centre) : 1;
        if (e->where.node && isnan(applies))
            return SF_YAML_FAIL(error, e->where.node, "where is undefined%s",
                                sf_place_name(setup, centre).text);
        if (applies == 0 || !sf_state_reaches(&e->state, centre))
            continue;
        for (int part = 0; part < SF_STATE_PARTS; part++)
            if (e->state.gives[part])
                sources[part] = &e->state;
    }
    return SF_OK;
}

double sf_case_coldest(const sf_case *setup)
{
    enum {
        SIDE = 16
    };
    const sf_mesh_info *mesh = sf_mesh_describe(setup->problem.mesh);
    double coldest = HUGE_VAL;
    for (int point = 0; point < (int)pow(SIDE, mesh->dimension); point++) {
        sf_state_place place = {0};
        for (int axis = 0, rest = point; axis < mesh->dimension; axis++, rest /= SIDE)
            place.at[axis] = place.inside[axis] =
                mesh->lower[axis] +
                (mesh->upper[axis] - mesh->lower[axis]) * (rest % SIDE + 0.5) / SIDE;
        /* The point may lie outside the mesh, where the state need not make sense. */
        sf_error ignored;
        const sf_state *sources[SF_STATE_PARTS] = {0};
        sf_primitive value = {.temperature = HUGE_VAL};
        if (find_sources(setup, place.at, sources, &ignored) == SF_OK &&
            sf_state_evaluate(setup, (const sf_state *[SF_STATE_PARTS]){sources[0]}, &place, &value,
                              &ignored) == SF_OK)
            coldest = fmin(coldest, value.temperature);
    }
    return coldest;
}

/* Sets fields[0] up to the temperature. */
static sf_status node_fields(const sf_case *setup, const sf_state *const *sources,
                             const sf_state_place *place, double *fields, sf_error *error)
{
    const int species = setup->mechanism->species_count, dimension = sf_case_dimension(setup);
    sf_primitive value = {.mole_fraction = fields};
    SF_TRY(sf_state_evaluate(setup, sources, place, &value, error));
    sf_primitive_to_fields(&setup->thermo, dimension, &value, fields);
    if (!isfinite(fields[SF_FIELD_ENERGY(species, dimension)]) ||
        !isnormal(sf_mixture_density(&setup->thermo, fields)))
        return SF_YAML_FAIL(error, setup->initial->node,
                            "the initial state%s is too extreme to compute with",
                            sf_place_name(setup, place->at).text);
    return SF_OK;
}

static sf_status fill_lane(const sf_case *setup, sf_block_fields *target, int lane, double *fields,
                           sf_error *error)
{
    const sf_block *block = target->block;
    const int element = lane < block->elements ? lane : block->elements - 1;
    const int species = setup->mechanism->species_count, dimension = sf_case_dimension(setup);
    sf_state_place place = {.along = {1}};
    sf_block_centre(block, element, place.inside);
    memcpy(place.at, place.inside, sizeof place.inside);

    const sf_state *sources[SF_STATE_PARTS] = {0};
    SF_TRY(find_sources(setup, place.at, sources, error));
    bool varies = false;
    for (int part = 0; part < SF_STATE_PARTS; part++) {
        if (!sources[part] && part != SF_PART_MOTION)
            return SF_YAML_FAIL(error, setup->initial->node,
                                "the element%s has no initial %s; start with an entry that has no "
                                "'where'",
                                sf_place_name(setup, place.at).text,
                                sf_state_part_name((sf_state_part)part));
        varies |= sources[part] && sources[part]->uses_space;
    }
    double x[SF_MAX_ELEMENT_NODES][3];
    if (varies)
        sf_block_node_positions(block, element, x[0]);
    for (int node = 0; node < block->reference->nodes; node++) {
        if (varies)
            memcpy(place.at, x[node], sizeof x[node]);
        if (varies || node == 0)
            SF_TRY(node_fields(setup, sources, &place, fields, error));
        const sf_node state =
            sf_block_node(block, target->state, SF_STATE_FIELDS(species, dimension), lane, node);
        for (int field = 0; field <= SF_FIELD_TEMPERATURE(species, dimension); field++)
            *sf_node_field(state, field) = fields[field];
    }
    return SF_OK;
}

sf_status sf_case_initial(const sf_case *setup, sf_block_fields *fields, sf_error *error)
{
    double *node =
        calloc((size_t)SF_STATE_FIELDS(setup->mechanism->species_count, 3), sizeof *node);
    if (!node)
        return SF_OUT_OF_MEMORY(error);
    sf_status status = SF_OK;
    for (int lane = 0; status == SF_OK && lane < fields->block->groups * SF_LANES; lane++)
        status = fill_lane(setup, fields, lane, node, error);
    free(node);
    return status;
}
