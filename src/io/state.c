#include "io/state.h"

#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

const char *sf_state_part_name(sf_state_part part)
{
    static const char *const names[] = {"T", "p", "X or Y", "velocity"};
    return names[part];
}

sf_place_text sf_place_name(const sf_case *setup, const double at[4])
{
    sf_place_text name = {""};
    for (int i = 0; i < 4; i++) {
        const size_t used = strlen(name.text);
        if (i < sf_case_dimension(setup) || (i == 3 && at[i] != 0))
            snprintf(name.text + used, sizeof name.text - used, "%s %c = %s", i ? "," : " at",
                     "xyzt"[i], sf_number_rounded(at[i], 6).text);
    }
    return name;
}

/* Fails with the field's value, and its place if that matters. */
static sf_status refuse(const sf_case *setup, const sf_expression *field, const double at[4],
                        const char *name, const char *rule, sf_error *error)
{
    const double value = sf_expression_value(field, at);
    return SF_YAML_FAIL(error, field->node, "%s must be %s, but is %s%s", name, rule,
                        isnan(value) ? "undefined" : sf_number_rounded(value, 6).text,
                        sf_expression_varies(field) ? sf_place_name(setup, at).text : "");
}

static double table_position(const sf_placed_profile *profile, const double x[3])
{
    return profile->direction * (x[profile->axis] - profile->shift);
}

static bool covers(const sf_placed_profile *profile, const double x[3])
{
    const double *rows = profile->table.position, s = table_position(profile, x);
    const double first = rows[0], last = rows[profile->table.rows - 1];
    const double slack = 1e-9 * (last - first);
    return s >= first - slack && s <= last + slack;
}

bool sf_state_reaches(const sf_state *state, const double x[3])
{
    return !state->profile || state->profile->outside != SF_OUTSIDE_SKIP ||
           covers(state->profile, x);
}

static sf_status take_from_profile(const sf_case *setup, const sf_placed_profile *profile,
                                   sf_state_part part, const sf_state_place *place,
                                   sf_primitive *value, sf_error *error)
{
    const sf_profile *table = &profile->table;
    if (profile->outside == SF_OUTSIDE_ERROR && !covers(profile, place->at))
        return SF_YAML_FAIL(error, profile->node, "%s does not reach the node%s", table->path,
                            sf_place_name(setup, place->at).text);
    const sf_profile_place row = sf_profile_locate(table, table_position(profile, place->at),
                                                   table_position(profile, place->inside));
    if (part == SF_PART_TEMPERATURE) {
        value->temperature = sf_profile_value(table->temperature, row);
    } else if (part == SF_PART_PRESSURE) {
        value->pressure = sf_profile_value(table->pressure, row);
    } else if (part == SF_PART_COMPOSITION) {
        for (int s = 0; s < setup->mechanism->species_count; s++)
            value->mole_fraction[s] =
                table->mole_fraction[s] ? sf_profile_value(table->mole_fraction[s], row) : 0;
    } else {
        memcpy(value->velocity, profile->added_velocity, sizeof value->velocity);
        value->velocity[profile->axis] +=
            profile->direction * sf_profile_value(table->velocity, row);
    }
    return SF_OK;
}

bool sf_amounts_to_mole_fractions(const sf_mechanism *mechanism, bool by_mass, double *amounts)
{
    double moles = 0;
    for (int s = 0; s < mechanism->species_count; s++) {
        if (by_mass)
            amounts[s] /= mechanism->species[s].molar_mass;
        moles += amounts[s];
    }
    if (!isnormal(moles))
        return false;
    for (int s = 0; s < mechanism->species_count; s++)
        amounts[s] /= moles;
    return true;
}

static sf_status take_composition(const sf_case *setup, const sf_composition *c, const double at[4],
                                  double *fractions, sf_error *error)
{
    const size_t bytes = (size_t)setup->mechanism->species_count * sizeof *fractions;
    if (c->constant) {
        memcpy(fractions, c->constant, bytes);
        return SF_OK;
    }
    memset(fractions, 0, bytes);
    double largest = 0;
    bool varies = false;
    for (int i = 0; i < c->count; i++) {
        fractions[c->species[i]] = sf_expression_value(&c->amounts[i], at);
        largest = fmax(largest, fractions[c->species[i]]);
        varies |= sf_expression_varies(&c->amounts[i]);
    }
    for (int i = 0; i < c->count; i++) {
        /* A remainder such as 1 - a - b can fall below zero by round-off. */
        double *amount = &fractions[c->species[i]];
        if (!isfinite(*amount) || *amount < -1e-14 * largest)
            return refuse(setup, &c->amounts[i], at, c->node->keys[i]->text, "zero or more", error);
        *amount = *amount > 0 ? *amount : 0;
    }
    if (!sf_amounts_to_mole_fractions(setup->mechanism, c->by_mass, fractions))
        return SF_YAML_FAIL(error, c->node, "the composition adds up to %s%s",
                            largest > 1 ? "infinity" : "zero",
                            varies ? sf_place_name(setup, at).text : "");
    return SF_OK;
}

static sf_status take_motion(const sf_case *setup, const sf_state *state,
                             const sf_state_place *place, sf_primitive *value, sf_error *error)
{
    /* The speed of sound in an ideal gas needs only the ratios of the concentrations. */
    const double scale = state->mach ? sf_mixture_sound_speed(&setup->thermo, value->mole_fraction,
                                                              value->temperature)
                                     : 1;
    memset(value->velocity, 0, sizeof value->velocity);
    for (int axis = 0; axis < sf_case_dimension(setup); axis++) {
        const sf_expression *field = &state->motion[state->mach_alone ? 0 : axis];
        value->velocity[axis] = scale * sf_expression_value(field, place->at) *
                                (state->mach_alone ? place->along[axis] : 1);
        if (!isfinite(value->velocity[axis]))
            return refuse(setup, field, place->at, state->mach ? "mach" : "velocity", "finite",
                          error);
    }
    return SF_OK;
}

static sf_status take_part(const sf_case *setup, const sf_state *state, sf_state_part part,
                           const sf_state_place *place, sf_primitive *value, sf_error *error)
{
    if (state->from_profile[part])
        return take_from_profile(setup, state->profile, part, place, value, error);
    if (part == SF_PART_COMPOSITION)
        return take_composition(setup, &state->composition, place->at, value->mole_fraction, error);
    if (part == SF_PART_MOTION)
        return take_motion(setup, state, place, value, error);
    const bool is_pressure = part == SF_PART_PRESSURE;
    const sf_expression *field = is_pressure ? &state->pressure : &state->temperature;
    const double number = sf_expression_value(field, place->at);
    if (!isfinite(number) || number <= 0)
        return refuse(setup, field, place->at, is_pressure ? "the pressure p" : "the temperature T",
                      "above zero", error);
    *(is_pressure ? &value->pressure : &value->temperature) = number;
    return SF_OK;
}

sf_status sf_state_evaluate(const sf_case *setup, const sf_state *const sources[SF_STATE_PARTS],
                            const sf_state_place *place, sf_primitive *value, sf_error *error)
{
    for (int part = 0; part < SF_STATE_PARTS; part++)
        if (sources[part])
            SF_TRY(take_part(setup, sources[part], (sf_state_part)part, place, value, error));
    return SF_OK;
}
