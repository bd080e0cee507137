/* The HLLC flux (Toro, Spruce and Speares 1994), with Davis's wave speeds. */
#ifndef SF_KERNELS_HLLC_H
#define SF_KERNELS_HLLC_H

#include "kernels/gas_state.h"

/* The flux along a unit normal that points from `inner` to `outer`. At a wall the contact is held
 * at rest, so that only pressure acts and not even round-off leaks through. */
INLINE void flux_hllc(const struct gas *inner, const struct gas *outer, struct vector normal,
                      mask wall, real *flux)
{
    const real zero = splat(0.0);
    const real v_in = dot(inner->velocity, normal), v_out = dot(outer->velocity, normal);
    const real wave_in = minimum(v_in - inner->sound_speed, v_out - outer->sound_speed);
    const real wave_out = maximum(v_in + inner->sound_speed, v_out + outer->sound_speed);
    const real swept_in = inner->density * (wave_in - v_in);
    const real swept_out = outer->density * (wave_out - v_out);
    const real push = (outer->pressure - inner->pressure) + (swept_in * v_in - swept_out * v_out);
    const real contact = select(wall, zero, push * reciprocal(swept_in - swept_out));

    /* All else comes from the side of the contact that the face is on. A wave that has passed
     * the face counts as standing on it, which turns the star flux into the upwind one. */
    const mask inside = contact >= 0.0;
    const real wave = select(inside, minimum(wave_in, zero), maximum(wave_out, zero));
    const real speed = select(inside, v_in, v_out);
    const real pressure = select(inside, inner->pressure, outer->pressure);
    const real star_pressure = pressure + select(inside, swept_in, swept_out) * (contact - speed);

    const real scale = reciprocal(wave - contact);
    const real carried = contact * (wave - speed) * scale;
    const real side_force = -contact * scale * pressure;
    const real star_force = wave * scale * star_pressure;
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        flux[v] = carried * select(inside, inner->u[v], outer->u[v]);
    UNROLL
    for (int k = 0; k < DIMENSION; k++)
        flux[MOMENTUM + k] += (side_force + star_force) * normal.x[k];
    flux[ENERGY] += side_force * speed + star_force * contact;
}

#endif
