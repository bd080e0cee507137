/* Temperature and sound speed from the conserved variables, and the checks on the result. */
#ifndef SF_KERNELS_TEMPERATURE_H
#define SF_KERNELS_TEMPERATURE_H

#include "kernels/gas_state.h"

enum {
    NODE_BATCH = BATCH_OF(NODES)
};

/* With a limiter, a mole fraction below this means that the step was too long. */
#define LOWEST_MOLE_FRACTION (-1e-10)

/* The paper's frozen thermodynamics, kept for comparison. For a whole step, the thermal energy is
 * p / (gamma - 1) with the gamma of its start; `ratio` is that 1 / (gamma - 1). The energy starts
 * exact, so a gamma from cp itself, not its mean, shifts p and T at once. */
INLINE real frozen_ratio(const struct gas *gas)
{
    const real internal = gas->u[ENERGY] - kinetic_energy(gas->u, gas->velocity);
    return (internal - zero_point_energy(gas->u)) / gas->pressure;
}

INLINE real ratio_to_freeze(const real *u, real temperature)
{
    const struct caloric caloric = mixture_caloric(u, temperature);
    const real thermal = FROZEN_MEAN_CP ? caloric.energy - zero_point_energy(u)
                                        : caloric.heat_capacity * temperature;
    return thermal / pressure_of(u, temperature);
}

INLINE struct inversion frozen_inversion(const real *u, real internal, real ratio, int refreeze)
{
    const real gas_constant = SF_GAS_CONSTANT * total_concentration(u);
    const real scale = (internal - zero_point_energy(u)) / gas_constant;
    if (refreeze)
        ratio = ratio_to_freeze(u, scale / ratio);
    struct inversion result;
    result.temperature = scale / ratio;
    result.heat_capacity = ratio * gas_constant;
    result.failed = mask_not(result.temperature > 0.0);
    return result;
}

/* A node on its way from its variables to its sound speed. */
struct inverting {
    real density, moles, internal_energy, speed_squared;
    struct inversion found;
};

/* Over the nodes of a launch. */
struct extremes {
    real fastest; /* of the tile at hand */
    real rate, coldest, thinnest, scarcest, failure;
};

INLINE void begin_inversion(GLOBAL const real *state, int node, struct inverting *at)
{
    real u[VARIABLES];
    load_point(conserved(state), node, u);
    at->density = mixture_density(u);
    at->moles = total_concentration(u);
    const struct vector velocity = velocity_of(u, at->density);
    at->internal_energy = u[ENERGY] - kinetic_energy(u, velocity);
    at->speed_squared = dot(velocity, velocity);
}

INLINE struct inversion invert(GLOBAL const real *before, GLOBAL const real *state, int node,
                               real internal_energy, int ends_step)
{
    real u[VARIABLES];
    load_point(conserved(state), node, u);
    if (FROZEN) {
        struct gas earlier;
        load_gas(before, node, &earlier);
        return frozen_inversion(u, internal_energy, frozen_ratio(&earlier), ends_step);
    }
    return temperature_from_energy(u, internal_energy, STATE(state, TEMPERATURE, node));
}

/* Stores temperature and sound speed, and returns where the state is inadmissible. */
INLINE mask end_inversion(const struct inverting *at, int node, int ends_step, GLOBAL real *state,
                          GLOBAL real *record, struct extremes *seen)
{
    const real temperature = at->found.temperature;
    const real pressure = SF_GAS_CONSTANT * temperature * at->moles;
    const real sound_speed =
        sound_speed_of(at->density, pressure, at->moles, at->found.heat_capacity);
    STATE(state, TEMPERATURE, node) = temperature;
    STATE(state, SOUND_SPEED, node) = sound_speed;
    mask failed = at->found.failed |
                  mask_not((at->density > 0.0) & (pressure > 0.0) & is_finite(sound_speed));
    if (!ends_step)
        return failed;

    real least = STATE(state, 0, node);
    UNROLL
    for (int s = 1; s < SF_SPECIES; s++)
        least = minimum(least, STATE(state, s, node));
    if (POSITIVITY_LIMITER)
        failed |= least < LOWEST_MOLE_FRACTION * at->moles;
    seen->scarcest = minimum(seen->scarcest, least);
    seen->coldest = minimum(seen->coldest, temperature);
    seen->thinnest = minimum(seen->thinnest, pressure);
    seen->fastest = maximum(seen->fastest, square_root(at->speed_squared) + sound_speed);
    GLOBAL real *peak = &STATE(record, SF_RECORD_MAX_PRESSURE, node);
    *peak = maximum(*peak, pressure);
    return failed;
}

INLINE void invert_batch(GLOBAL const real *before, GLOBAL real *state, GLOBAL real *record,
                         int tile, int first, int stages_left, struct extremes *seen)
{
    struct inverting at[NODE_BATCH];
    for (int k = 0; k < NODE_BATCH; k++)
        begin_inversion(state, first + k, &at[k]);
    for (int k = 0; k < NODE_BATCH; k++) {
        if (stages_left == 0)
            PREFETCH(&STATE(record, SF_RECORD_MAX_PRESSURE, SF_RECORD_FIELDS * NODES + first + k));
        at[k].found = invert(before, state, first + k, at[k].internal_energy, stages_left == 0);
    }
    for (int k = 0; k < NODE_BATCH; k++) {
        const mask failed = end_inversion(&at[k], first + k, stages_left == 0, state, record, seen);
        if (any(failed)) {
            const real place = element_numbers(tile) * (double)NODES + (double)(first + k);
            seen->failure = select(failed & (seen->failure == 0.0),
                                   place + SF_FAILURE_STRIDE * (1 + stages_left), seen->failure);
        }
    }
}

/* `befores` is the state that the stage started from. integer[0] counts the stages still to come;
 * after the last one, the wave speeds and ranges are reported and the pressure is recorded. */
KERNEL sf_temperature(struct sf_launch launch, GLOBAL const double *befores, GLOBAL double *states,
                      GLOBAL const double *geometries, GLOBAL double *records,
                      GLOBAL double *report)
{
    const int stages_left = launch.integer[0];
    struct extremes seen;
    seen.rate = seen.failure = splat(0.0);
    seen.coldest = seen.thinnest = seen.scarcest = splat(1e300);
    FOR_TILES (tile, launch) {
        seen.fastest = splat(0.0);
        FOR_ITEMS (batch, NODES / NODE_BATCH)
            invert_batch(const_tile_of(befores, tile, STATE_ROWS),
                         tile_of(states, tile, STATE_ROWS),
                         tile_of(records, tile, SF_RECORD_FIELDS * NODES), tile, batch * NODE_BATCH,
                         stages_left, &seen);
        if (stages_left == 0) {
            const real size = AT(const_tile_of(geometries, tile, GEOMETRY_ROWS), SIZE_ROW);
            seen.rate = maximum(seen.rate, (2.0 * DEGREE + 1.0) * seen.fastest * reciprocal(size));
        }
    }
    if (any(seen.failure > 0.0))
        shared_max(&report[SF_FLOW_FAILURE], seen.failure);
    if (stages_left == 0) {
        shared_max(&report[SF_FLOW_CONVECTIVE_RATE], seen.rate);
        shared_max(&report[SF_FLOW_MINUS_TEMPERATURE], -seen.coldest);
        shared_max(&report[SF_FLOW_MINUS_PRESSURE], -seen.thinnest);
        shared_max(&report[SF_FLOW_MINUS_CONCENTRATION], -seen.scarcest);
    }
}

#endif
