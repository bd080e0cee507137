/* The section `boundaries`, and the values that it prescribes. */
#include "io/case_parts.h"

#include "base/log.h"
#include "base/nearest.h"
#include "io/state.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const sf_yaml *key;
    sf_boundary_kind kind;
    sf_state state;
} condition;

typedef struct {
    const sf_case *setup;
    const condition **conditions; /* [boundary of the mesh] */
} boundaries;

static bool is_no_slip(sf_boundary_kind kind)
{
    return kind == SF_ADIABATIC_WALL || kind == SF_ISOTHERMAL_WALL;
}

static sf_status check_wall_motion(const sf_case *setup, const condition *c, const double at[4],
                                   const double outward[3], const double velocity[3],
                                   sf_error *error)
{
    double normal = 0, square = 0;
    for (int axis = 0; axis < sf_case_dimension(setup); axis++) {
        normal += velocity[axis] * outward[axis];
        square += velocity[axis] * velocity[axis];
    }
    /* The flat faces of a curved wall are never quite tangent to its motion. */
    if (fabs(normal) <= 0.5 * sqrt(square))
        return SF_OK;
    return SF_YAML_FAIL(error, c->state.motion[0].node,
                        "the velocity of '%s' points through the wall%s; a wall can only slide "
                        "along itself",
                        c->key->text, sf_place_name(setup, at).text);
}

static sf_status boundary_value(const void *context, int boundary, const double x[3],
                                const double outward[3], double time, sf_primitive *value,
                                sf_error *error)
{
    const boundaries *all = context;
    const condition *c = all->conditions[boundary];
    const sf_state_place place = {.at = {x[0], x[1], x[2], time},
                                  .inside = {x[0], x[1], x[2]},
                                  .along = {-outward[0], -outward[1], -outward[2]}};
    const sf_state *sources[SF_STATE_PARTS];
    for (int part = 0; part < SF_STATE_PARTS; part++)
        sources[part] = c->state.gives[part] ? &c->state : NULL;
    memset(value->velocity, 0, sizeof value->velocity);
    SF_TRY(sf_state_evaluate(all->setup, sources, &place, value, error));
    if (is_no_slip(c->kind))
        return check_wall_motion(all->setup, c, place.at, outward, value->velocity, error);
    return SF_OK;
}

static sf_status check_keys_of_kind(const condition *c, const sf_yaml *map, const char *type,
                                    sf_error *error)
{
    if (c->kind == SF_INFLOW || c->kind == SF_CHARACTERISTIC)
        return SF_OK;
    for (int i = 0; i < map->count; i++) {
        const char *key = map->keys[i]->text;
        if (!strcmp(key, "type") || (!strcmp(key, "velocity") && c->kind != SF_OUTFLOW) ||
            (!strcmp(key, "T") && c->kind == SF_ISOTHERMAL_WALL))
            continue;
        return SF_YAML_FAIL(error, map->keys[i], "the type %s takes no '%s'%s", type, key,
                            !strcmp(key, "p") ? "; for a fixed pressure use characteristic" : "");
    }
    return SF_OK;
}

static sf_status check_state(const sf_case *setup, condition *c, const char *type, sf_error *error)
{
    const bool *gives = c->state.gives;
    const char *name = c->key->text;
    if (is_no_slip(c->kind) && !setup->problem.viscous)
        return SF_YAML_FAIL(error, c->key,
                            "'%s' is an %s, which needs physics: {viscous: true}; without "
                            "viscosity use slip-wall",
                            name, type);
    if (c->kind == SF_SLIP_WALL && gives[SF_PART_MOTION])
        sf_warn("the velocity of '%s' has no effect: a slip wall stays in place and drags no gas",
                name);
    if (c->state.profile && c->state.profile->outside == SF_OUTSIDE_SKIP)
        return SF_YAML_FAIL(error, c->state.profile->node,
                            "a boundary has no other state to skip to; use outside: hold or error");
    if (c->kind == SF_CHARACTERISTIC && gives[SF_PART_PRESSURE] && !gives[SF_PART_TEMPERATURE] &&
        !gives[SF_PART_COMPOSITION] && !gives[SF_PART_MOTION])
        c->kind = SF_PRESSURE_OUTLET;
    const bool whole = c->kind == SF_INFLOW || c->kind == SF_CHARACTERISTIC;
    const int needed = whole ? SF_PART_MOTION : c->kind == SF_ISOTHERMAL_WALL;
    for (int part = 0; part < needed; part++)
        if (!gives[part])
            return SF_YAML_FAIL(error, c->key, "the %s boundary '%s' needs %s%s", type, name,
                                sf_state_part_name((sf_state_part)part),
                                c->kind == SF_CHARACTERISTIC ? ", or else p alone" : "");
    return SF_OK;
}

static sf_status read_condition(sf_case *setup, const sf_yaml *node, condition *c, sf_error *error)
{
    /* In the order of sf_boundary_kind. */
    static const char *const types[] = {
        "slip-wall",       "outflow",        "inflow", "adiabatic-wall",
        "isothermal-wall", "characteristic", NULL};
    sf_value type = {node, "type"};
    if (node->kind != SF_YAML_SCALAR) {
        const sf_value map = {node, c->key->text};
        SF_TRY(sf_read_section(map, SF_WORDS("type", SF_STATE_KEYS), error));
        SF_TRY(sf_require_keys(map, SF_WORDS("type"), error));
        type = sf_value_in(node, "type");
    }
    int choice = 0;
    SF_TRY(sf_read_choice(type, types, &choice, error));
    c->kind = (sf_boundary_kind)(SF_SLIP_WALL + choice);
    SF_TRY(check_keys_of_kind(c, node, types[choice], error));
    SF_TRY(sf_state_read(setup, node, &c->state, error));
    return check_state(setup, c, types[choice], error);
}

static bool is_listed(const char *const *names, const char *name)
{
    while (names && *names && strcmp(*names, name) != 0)
        names++;
    return names && *names;
}

/* Adds the names of the mesh's boundaries to the message. */
static void list_boundaries(const sf_mesh_info *mesh, sf_error *error)
{
    int listed = 0;
    for (int b = 0; b < mesh->boundary_count; b++)
        for (const char *const *name = mesh->boundary_groups[b]; *name && listed < 100; name++) {
            bool seen = false;
            for (int earlier = 0; earlier < b; earlier++)
                seen |= is_listed(mesh->boundary_groups[earlier], *name);
            if (!seen)
                sf_error_write(error, NULL, 0, "%s%s'%s'", error->message,
                               listed++ ? ", " : " The mesh has the boundaries ", *name);
        }
    sf_error_write(error, NULL, 0, "%s%s", error->message,
                   listed ? "." : " The mesh has no boundaries.");
}

static sf_status refuse_unknown(const sf_mesh_info *mesh, const sf_yaml *key, sf_error *error)
{
    if (is_listed(mesh->periodic_groups, key->text))
        return SF_YAML_FAIL(error, key, "'%s' is periodic, so it takes no condition", key->text);
    sf_nearest nearest = {.word = key->text};
    sf_nearest_offer(&nearest, "default");
    for (int b = 0; b < mesh->boundary_count; b++)
        for (const char *const *name = mesh->boundary_groups[b]; *name; name++)
            sf_nearest_offer(&nearest, *name);
    if (nearest.best)
        sf_error_write(error, key->file, key->line, "unknown boundary '%s'; did you mean '%s'?",
                       key->text, nearest.best);
    else
        sf_error_write(error, key->file, key->line, "unknown boundary '%s'.", key->text);
    list_boundaries(mesh, error);
    return SF_ERR_INPUT;
}

static sf_status assign(const sf_mesh_info *mesh, const condition *c, const condition **conditions,
                        sf_error *error)
{
    bool found = false;
    for (int b = 0; b < mesh->boundary_count; b++) {
        if (!is_listed(mesh->boundary_groups[b], c->key->text))
            continue;
        if (conditions[b])
            return SF_YAML_FAIL(error, c->key,
                                "'%s' and '%s' share faces, which can take only one condition",
                                conditions[b]->key->text, c->key->text);
        conditions[b] = c;
        found = true;
    }
    return found ? SF_OK : refuse_unknown(mesh, c->key, error);
}

static sf_status read_conditions(sf_case *setup, const sf_yaml *root, const condition **conditions,
                                 sf_error *error)
{
    const sf_mesh_info *mesh = sf_mesh_describe(setup->problem.mesh);
    const sf_value section = sf_value_in(root, "boundaries");
    SF_TRY(sf_read_section(section, NULL, error));
    const condition *fallback = NULL;
    for (int i = 0; section.node && i < section.node->count; i++) {
        condition *c = NULL;
        SF_NEW(&setup->arena, c, 1, error);
        c->key = section.node->keys[i];
        if (!strcmp(c->key->text, "default"))
            fallback = c;
        else
            SF_TRY(assign(mesh, c, conditions, error));
        SF_TRY(read_condition(setup, section.node->items[i], c, error));
    }
    for (int b = 0; b < mesh->boundary_count; b++) {
        if (!conditions[b])
            conditions[b] = fallback;
        if (conditions[b])
            continue;
        const sf_yaml *place = section.node ? section.node : sf_yaml_get(root, "mesh");
        sf_error_write(error, place->file, place->line,
                       "the boundary '%s' has no condition; give it one, or a default, under "
                       "'boundaries'.",
                       mesh->boundary_names[b]);
        list_boundaries(mesh, error);
        return SF_ERR_INPUT;
    }
    return SF_OK;
}

sf_status sf_case_read_boundaries(sf_case *setup, const sf_yaml *root, sf_error *error)
{
    const int count = sf_mesh_describe(setup->problem.mesh)->boundary_count;
    boundaries *all = NULL;
    sf_boundary_kind *kinds = NULL;
    bool *varies = NULL;
    SF_NEW(&setup->arena, all, 1, error);
    SF_NEW(&setup->arena, all->conditions, count + 1, error);
    SF_NEW(&setup->arena, kinds, count + 1, error);
    SF_NEW(&setup->arena, varies, count + 1, error);
    all->setup = setup;
    SF_TRY(read_conditions(setup, root, all->conditions, error));
    for (int b = 0; b < count; b++) {
        kinds[b] = all->conditions[b]->kind;
        varies[b] = kinds[b] != SF_SLIP_WALL && all->conditions[b]->state.uses_time;
    }
    setup->problem.boundary_kinds = kinds;
    setup->problem.boundary_varies = varies;
    setup->problem.boundary_value = boundary_value;
    setup->problem.boundary_context = all;
    return SF_OK;
}
