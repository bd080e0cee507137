/* Finds the elements that need shock capturing, from what the scheme leaves of the equations.
 *
 * With its own time derivative put in, the strong residual R of the DG solution is the lifted
 * difference between the numerical flux and the element's own. It vanishes as h^p in smooth flow,
 * and T' R vanishes at a species jump of even temperature. */
#ifndef SF_KERNELS_SHOCK_SENSOR_H
#define SF_KERNELS_SHOCK_SENSOR_H

#include "kernels/gas_state.h"

/* Relative jumps across a face. Below the first the residual counts as 0, which spares smooth flow
 * the work; it counts in full from twice that. Above the others an element is troubled. */
#define SMOOTH_JUMP 1e-3
#define TROUBLED_ACOUSTIC_JUMP 1e-2
#define TROUBLED_THERMAL_JUMP 1e-1

/* T' . change / T, for a change of the conserved variables. */
FUNCTION real relative_heating(const struct gas *gas, const real *change)
{
    const real kinetic = dot(gas->velocity, momentum_of(change)) -
                         0.5 * dot(gas->velocity, gas->velocity) * mixture_density(change);
    const real chemical = mixture_caloric(change, gas->temperature).energy;
    return (change[ENERGY] - kinetic - chemical) * inverse_heat_capacity(gas) *
           reciprocal(gas->temperature);
}

/* Sets sensor[point][SF_SENSOR_ROWS] from the numerical flux at a face point. */
INLINE void sense_face_point(const struct gas *inner, const struct gas *outer, struct vector normal,
                             real area, const real *flux, GLOBAL real *sensor, int point)
{
    const real zero = splat(0.0), one = splat(1.0);
    const real closing = dot(inner->velocity, normal) - dot(outer->velocity, normal);
    const real push = maximum(absolute(inner->pressure - outer->pressure),
                              inner->density * inner->sound_speed * absolute(closing));
    const real scale = reciprocal(inner->pressure * inner->temperature);
    const real acoustic = push * inner->temperature * scale;
    const real thermal =
        absolute(inner->temperature - outer->temperature) * inner->pressure * scale;
    const real share = maximum(acoustic, thermal) * (1.0 / SMOOTH_JUMP) - 1.0;

    real residual = zero;
    if (ARTIFICIAL_VISCOSITY && any(share > 0.0)) {
        const struct gas gas = *inner;
        real difference[VARIABLES];
        convective_flux(inner, normal, difference);
        UNROLL
        for (int v = 0; v < VARIABLES; v++)
            difference[v] -= flux[v];
        const real heating = relative_heating(&gas, difference);
        residual = select(share > 0.0, minimum(share, one) * area * heating, zero);
    }
    AT(sensor, point * SF_SENSOR_ROWS + SF_SENSOR_RESIDUAL) = residual;
    AT(sensor, point * SF_SENSOR_ROWS + SF_SENSOR_TROUBLED) =
        maximum(acoustic - TROUBLED_ACOUSTIC_JUMP, thermal - TROUBLED_THERMAL_JUMP);
}

/* Reduces the face points' readings to the element's. */
INLINE void sense_element(GLOBAL const real *sensor, GLOBAL const real *geometry,
                          GLOBAL real *result)
{
    real troubled = splat(0.0), largest = splat(0.0);
    mask rough = no_lanes();
    for (int point = 0; point < FACE_POINTS; point++) {
        troubled = maximum(troubled, AT(sensor, point * SF_SENSOR_ROWS + SF_SENSOR_TROUBLED));
        rough |= AT(sensor, point * SF_SENSOR_ROWS + SF_SENSOR_RESIDUAL) != 0.0;
    }
    if (any(rough)) {
        const struct fields residual = {&AT(sensor, SF_SENSOR_RESIDUAL), 1, 1, SF_SENSOR_ROWS};
        for (int node = 0; node < NODES; node++) {
            real lifted;
            apply_row(OPERATOR(lift), node, residual, &lifted);
            largest = maximum(largest, absolute(lifted) * inverse_jacobian(geometry, node));
        }
    }
    AT(result, SF_SENSOR_RESIDUAL) = largest;
    AT(result, SF_SENSOR_TROUBLED) = troubled;
}

#endif
