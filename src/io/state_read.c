#include "io/state.h"

#include "base/log.h"
#include "base/number.h"
#include "base/text.h"
#include "io/case_parts.h"

#include <math.h>

static sf_status read_field(sf_case *setup, sf_value value, sf_measure measure, sf_state *state,
                            sf_expression *field, sf_error *error)
{
    SF_TRY(sf_expression_compile(&setup->arena, value.node, value.name, measure, field, error));
    state->uses_space |= field->uses_space;
    state->uses_time |= field->uses_time;
    return SF_OK;
}

/* Tries a part that is the same everywhere, so that a fault shows even if it is overridden. */
static sf_status try_part(const sf_case *setup, const sf_state *state, sf_state_part part,
                          double *mole_fraction, sf_error *error)
{
    const sf_state *sources[SF_STATE_PARTS] = {0};
    sources[part] = state;
    return sf_state_evaluate(setup, sources, &(sf_state_place){0},
                             &(sf_primitive){.mole_fraction = mole_fraction}, error);
}

static sf_status read_scalar(sf_case *setup, const sf_yaml *map, sf_state_part part,
                             sf_state *state, sf_error *error)
{
    const bool is_pressure = part == SF_PART_PRESSURE;
    const sf_value value = sf_value_in(map, sf_state_part_name(part));
    sf_expression *field = is_pressure ? &state->pressure : &state->temperature;
    if (!value.node)
        return SF_OK;
    state->gives[part] = true;
    SF_TRY(
        read_field(setup, value, is_pressure ? SF_PRESSURE : SF_TEMPERATURE, state, field, error));
    return sf_expression_varies(field) ? SF_OK : try_part(setup, state, part, NULL, error);
}

static sf_status read_motion(sf_case *setup, const sf_yaml *map, sf_state *state, sf_error *error)
{
    SF_TRY(sf_refuse_both(map, "velocity", "mach", error));
    state->mach = sf_yaml_get(map, "mach");
    const sf_value value = sf_value_in(map, state->mach ? "mach" : "velocity");
    if (!value.node)
        return SF_OK;
    state->gives[SF_PART_MOTION] = true;
    state->mach_alone = state->mach && value.node->kind == SF_YAML_SCALAR;
    const int count = state->mach_alone ? 1 : sf_case_dimension(setup);
    const sf_yaml *components[3] = {0};
    SF_TRY(sf_read_components(value, count, components, error));
    for (int axis = 0; axis < count; axis++)
        SF_TRY(read_field(setup, (sf_value){components[axis], value.name},
                          state->mach ? SF_PURE : SF_SPEED, state, &state->motion[axis], error));
    return SF_OK;
}

static sf_status read_amounts(sf_case *setup, sf_value value, sf_state *state, bool *varies,
                              sf_error *error)
{
    sf_composition *c = &state->composition;
    SF_TRY(sf_yaml_expect(value.node, SF_YAML_MAP, value.name, error));
    SF_TRY(sf_read_section(value, NULL, error));
    c->count = value.node->count;
    SF_NEW(&setup->arena, c->species, c->count + 1, error);
    SF_NEW(&setup->arena, c->amounts, c->count + 1, error);
    for (int i = 0; i < c->count; i++) {
        const sf_yaml *key = value.node->keys[i];
        SF_TRY(sf_species_require(setup->mechanism, key->text, key->file, key->line, &c->species[i],
                                  error));
        for (int j = 0; j < i; j++)
            if (c->species[j] == c->species[i])
                return SF_YAML_FAIL(error, key, "the species '%s' is given twice", key->text);
        SF_TRY(read_field(setup, (sf_value){value.node->items[i], key->text}, SF_PURE, state,
                          &c->amounts[i], error));
        *varies |= sf_expression_varies(&c->amounts[i]);
    }
    return SF_OK;
}

static sf_status read_composition(sf_case *setup, const sf_yaml *map, sf_state *state,
                                  sf_error *error)
{
    sf_composition *c = &state->composition;
    SF_TRY(sf_refuse_both(map, "X", "Y", error));
    c->by_mass = sf_yaml_get(map, "Y");
    const sf_value value = sf_value_in(map, c->by_mass ? "Y" : "X");
    c->node = value.node;
    if (!c->node)
        return SF_OK;
    state->gives[SF_PART_COMPOSITION] = true;
    double *fractions = NULL;
    SF_NEW(&setup->arena, fractions, setup->mechanism->species_count, error);
    if (c->node->kind == SF_YAML_SCALAR) {
        SF_TRY(sf_composition_parse(setup->mechanism, c->node->text, c->node->file, c->node->line,
                                    fractions, error));
        sf_amounts_to_mole_fractions(setup->mechanism, c->by_mass, fractions);
    } else {
        bool varies = false;
        SF_TRY(read_amounts(setup, value, state, &varies, error));
        if (varies)
            return SF_OK;
        SF_TRY(try_part(setup, state, SF_PART_COMPOSITION, fractions, error));
    }
    c->constant = fractions;
    return SF_OK;
}

static void warn_of_holding(const sf_case *setup, const sf_placed_profile *profile)
{
    const sf_mesh_info *mesh = sf_mesh_describe(setup->problem.mesh);
    const sf_profile *table = &profile->table;
    const double a = profile->shift + profile->direction * table->position[0];
    const double b = profile->shift + profile->direction * table->position[table->rows - 1];
    const double slack = 1e-9 * fabs(b - a);
    if (mesh->lower[profile->axis] < fmin(a, b) - slack ||
        mesh->upper[profile->axis] > fmax(a, b) + slack)
        sf_warn("%s covers %c = %s to %s m, less than the mesh; its end values hold beyond. The "
                "profile's key 'outside' (hold, skip or error) settles this",
                table->path, "xyz"[profile->axis], sf_number_rounded(fmin(a, b), 6).text,
                sf_number_rounded(fmax(a, b), 6).text);
}

static sf_status read_profile(sf_case *setup, sf_value value, sf_placed_profile *profile,
                              sf_error *error)
{
    const sf_yaml *map = profile->node = value.node;
    const int dimension = sf_case_dimension(setup);
    if (map->kind != SF_YAML_SCALAR) {
        SF_TRY(sf_read_section(
            value,
            SF_WORDS("file", "axis", "shift", "mirror", "add-velocity", "outside", "fractions"),
            error));
        SF_TRY(sf_require_keys(value, SF_WORDS("file"), error));
        value = sf_value_in(map, "file");
    }
    const char *path = NULL;
    bool mirror = false;
    int outside = SF_OUTSIDE_HOLD, bare = SF_FRACTIONS_UNSTATED;
    SF_TRY(sf_case_read_path(setup, value, &path, error));
    SF_TRY(sf_read_axis(sf_value_in(map, "axis"), dimension, &profile->axis, error));
    SF_TRY(sf_read_quantity(sf_value_in(map, "shift"), SF_LENGTH, &profile->shift, error));
    SF_TRY(sf_read_flag(sf_value_in(map, "mirror"), &mirror, error));
    SF_TRY(sf_read_choice(sf_value_in(map, "outside"), SF_WORDS("hold", "skip", "error"), &outside,
                          error));
    SF_TRY(sf_read_choice(sf_value_in(map, "fractions"), SF_WORDS("X", "Y"), &bare, error));
    const sf_value added = sf_value_in(map, "add-velocity");
    if (added.node && added.node->kind == SF_YAML_SCALAR)
        SF_TRY(sf_read_quantity(added, SF_SPEED, &profile->added_velocity[profile->axis], error));
    else
        SF_TRY(sf_read_vector(added, dimension, SF_SPEED, profile->added_velocity, error));
    profile->direction = mirror ? -1 : 1;
    profile->outside = (sf_profile_outside)outside;

    SF_TRY(sf_profile_read(&setup->arena, path, setup->mechanism, (sf_fraction_basis)bare,
                           &profile->table, error));
    if (added.node && !profile->table.velocity)
        return SF_YAML_FAIL(error, added.node, "%s has no velocity to add to", path);
    if (!sf_yaml_get(map, "outside"))
        warn_of_holding(setup, profile);
    return SF_OK;
}

sf_status sf_state_read(sf_case *setup, const sf_yaml *map, sf_state *state, sf_error *error)
{
    SF_TRY(read_scalar(setup, map, SF_PART_TEMPERATURE, state, error));
    SF_TRY(read_scalar(setup, map, SF_PART_PRESSURE, state, error));
    SF_TRY(read_composition(setup, map, state, error));
    SF_TRY(read_motion(setup, map, state, error));
    const sf_value profile = sf_value_in(map, "profile");
    if (!profile.node)
        return SF_OK;
    SF_NEW(&setup->arena, state->profile, 1, error);
    SF_TRY(read_profile(setup, profile, state->profile, error));
    const sf_profile *table = &state->profile->table;
    const bool in_table[SF_STATE_PARTS] = {table->temperature, table->pressure,
                                           table->mole_fraction, table->velocity};
    state->uses_space = true;
    for (int part = 0; part < SF_STATE_PARTS; part++) {
        state->from_profile[part] = in_table[part] && !state->gives[part];
        state->gives[part] |= in_table[part];
    }
    return SF_OK;
}
