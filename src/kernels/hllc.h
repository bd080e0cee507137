/* The HLLC flux (Toro, Spruce and Speares 1994), with Davis's wave speeds. */
#ifndef SF_KERNELS_HLLC_H
#define SF_KERNELS_HLLC_H

#include "kernels/gas_state.h"

/* One side of a face; the speed is along the normal, which points from inner to outer. */
struct riemann_side {
    real density, speed, pressure, sound_speed;
};

/* The flux is  carried u + (0, force n, work),  with the variables u of one side. */
struct riemann_flux {
    mask inside;
    real carried, force, work;
};

INLINE struct riemann_side riemann_side_of(const struct gas *gas, struct vector normal)
{
    const struct riemann_side side = {gas->density, dot(gas->velocity, normal), gas->pressure,
                                      gas->sound_speed};
    return side;
}

/* Times `area`. At a wall the contact is held at rest, so that only pressure acts and not even
 * round-off leaks through. */
INLINE struct riemann_flux solve_hllc(const struct riemann_side *inner,
                                      const struct riemann_side *outer, mask wall, real area)
{
    const real zero = splat(0.0);
    const real wave_in =
        minimum(inner->speed - inner->sound_speed, outer->speed - outer->sound_speed);
    const real wave_out =
        maximum(inner->speed + inner->sound_speed, outer->speed + outer->sound_speed);
    const real swept_in = inner->density * (wave_in - inner->speed);
    const real swept_out = outer->density * (wave_out - outer->speed);

    /* The contact moves at push / inertia, and the inertia is positive. */
    const real inertia = swept_out - swept_in;
    const real push = select(wall, zero,
                             (inner->pressure - outer->pressure) +
                                 (swept_out * outer->speed - swept_in * inner->speed));
    const real contact = push / inertia;

    /* All else comes from the side of the contact that the face is on. A wave that has passed
     * the face counts as standing on it, which turns the star flux into the upwind one. */
    struct riemann_flux flux;
    flux.inside = push >= 0.0;
    const real wave = select(flux.inside, minimum(wave_in, zero), maximum(wave_out, zero));
    const real speed = select(flux.inside, inner->speed, outer->speed);
    const real pressure = select(flux.inside, inner->pressure, outer->pressure);
    const real star_pressure =
        pressure + select(flux.inside, swept_in, swept_out) * (contact - speed);

    const real scale = area * inertia / (wave * inertia - push); /* area / (wave - contact) */
    const real share = scale * contact;
    flux.carried = share * (wave - speed);
    flux.force = scale * (wave * star_pressure - contact * pressure);
    flux.work = share * (wave * star_pressure - speed * pressure);
    return flux;
}

INLINE void expand_flux(const struct riemann_flux *solved, const real *inner, const real *outer,
                        struct vector normal, real *flux)
{
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        flux[v] = solved->carried * select(solved->inside, inner[v], outer[v]);
    UNROLL
    for (int k = 0; k < DIMENSION; k++)
        flux[MOMENTUM + k] += solved->force * normal.x[k];
    flux[ENERGY] += solved->work;
}

/* The flux along a unit normal. */
INLINE void flux_hllc(const struct gas *inner, const struct gas *outer, struct vector normal,
                      mask wall, real *flux)
{
    const struct riemann_side in = riemann_side_of(inner, normal),
                              out = riemann_side_of(outer, normal);
    const struct riemann_flux solved = solve_hllc(&in, &out, wall, splat(1.0));
    expand_flux(&solved, inner->u, outer->u, normal, flux);
}

#endif
