/* Temperature and sound speed from the conserved variables, and the checks on the result. */
#ifndef SF_KERNELS_TEMPERATURE_H
#define SF_KERNELS_TEMPERATURE_H

#include "kernels/gas_state.h"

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

/* Sets all of `gas` from its variables, with its temperature as the guess. Returns where the
 * state is inadmissible. */
INLINE mask invert_gas(struct gas *gas, GLOBAL const real *before, int node, int ends_step)
{
    gas->density = mixture_density(gas->u);
    gas->velocity = velocity_of(gas->u, gas->density);
    const real internal = gas->u[ENERGY] - kinetic_energy(gas->u, gas->velocity);
    struct inversion inversion;
    if (FROZEN) {
        struct gas earlier;
        load_gas(before, node, &earlier);
        inversion = frozen_inversion(gas->u, internal, frozen_ratio(&earlier), ends_step);
    } else {
        inversion = temperature_from_energy(gas->u, internal, gas->temperature);
    }
    gas->temperature = inversion.temperature;
    gas->pressure = pressure_of(gas->u, gas->temperature);
    gas->sound_speed = sound_speed_of(gas, inversion.heat_capacity);
    return inversion.failed |
           mask_not((gas->density > 0.0) & (gas->pressure > 0.0) & is_finite(gas->sound_speed));
}

/* `befores` is the state that the stage started from. integer[0] counts the stages still to come;
 * after the last one, the wave speeds and ranges are reported and the pressure is recorded. */
KERNEL sf_temperature(struct sf_launch launch, GLOBAL const double *befores, GLOBAL double *states,
                      GLOBAL const double *geometries, GLOBAL double *records,
                      GLOBAL double *report)
{
    const int ends_step = launch.integer[0] == 0;
    real rate = splat(0.0), failure = splat(0.0);
    real coldest = splat(1e300), thinnest = splat(1e300), scarcest = splat(1e300);
    FOR_TILES (tile, launch) {
        GLOBAL real *state = tile_of(states, tile, STATE_ROWS);
        GLOBAL real *record = tile_of(records, tile, SF_RECORD_FIELDS * NODES);
        real fastest = splat(0.0);
        FOR_ITEMS (node, NODES) {
            struct gas gas;
            load_point(conserved(state), node, gas.u);
            gas.temperature = STATE(state, TEMPERATURE, node);
            mask failed =
                invert_gas(&gas, const_tile_of(befores, tile, STATE_ROWS), node, ends_step);
            STATE(state, TEMPERATURE, node) = gas.temperature;
            STATE(state, SOUND_SPEED, node) = gas.sound_speed;

            if (ends_step) {
                real least = gas.u[0];
                UNROLL
                for (int s = 1; s < SF_SPECIES; s++)
                    least = minimum(least, gas.u[s]);
                if (POSITIVITY_LIMITER)
                    failed |= least < LOWEST_MOLE_FRACTION * total_concentration(gas.u);
                scarcest = minimum(scarcest, least);
                coldest = minimum(coldest, gas.temperature);
                thinnest = minimum(thinnest, gas.pressure);
                fastest = maximum(fastest,
                                  square_root(dot(gas.velocity, gas.velocity)) + gas.sound_speed);
                GLOBAL real *peak = &STATE(record, SF_RECORD_MAX_PRESSURE, node);
                *peak = maximum(*peak, gas.pressure);
            }
            if (any(failed)) {
                const real place = element_numbers(tile) * (double)NODES + (double)node;
                const real code = place + SF_FAILURE_STRIDE * (1 + launch.integer[0]);
                failure = select(failed & (failure == 0.0), code, failure);
            }
        }
        if (ends_step) {
            const real size = AT(const_tile_of(geometries, tile, GEOMETRY_ROWS), SIZE_ROW);
            rate = maximum(rate, (2.0 * DEGREE + 1.0) * fastest * reciprocal(size));
        }
    }
    if (any(failure > 0.0))
        shared_max(&report[SF_FLOW_FAILURE], failure);
    if (ends_step) {
        shared_max(&report[SF_FLOW_CONVECTIVE_RATE], rate);
        shared_max(&report[SF_FLOW_MINUS_TEMPERATURE], -coldest);
        shared_max(&report[SF_FLOW_MINUS_PRESSURE], -thinnest);
        shared_max(&report[SF_FLOW_MINUS_CONCENTRATION], -scarcest);
    }
}

#endif
