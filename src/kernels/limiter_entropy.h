/* Keeps the specific entropy of a troubled element above the least that it and its faces had
 * before the stage (Lv and Ihme 2015; Ching, Johnson and Kercher, arXiv 2211.16254). */
#ifndef SF_KERNELS_LIMITER_ENTROPY_H
#define SF_KERNELS_LIMITER_ENTROPY_H

#include "kernels/boundary.h"
#include "kernels/limiter_points.h"

/* J/kg/K that the bound gives way by, so that round-off alone never flattens an element. */
#define ENTROPY_SLACK 1e-7

FUNCTION real specific_entropy(const real *concentration, real temperature)
{
    return mixture_entropy(concentration, temperature) * reciprocal(mixture_density(concentration));
}

INLINE real least_nodal_entropy(GLOBAL const real *state)
{
    real least = splat(1e300);
    for (int node = 0; node < NODES; node++) {
        real u[VARIABLES];
        load_point(conserved(state), node, u);
        least = minimum(least, specific_entropy(u, STATE(state, TEMPERATURE, node)));
    }
    return least;
}

/* The least entropy in a tile's elements and across their faces. */
FUNCTION real least_entropy_around(GLOBAL const double *states, GLOBAL const int *connectivity,
                                   int tile)
{
    real least = least_nodal_entropy(const_tile_of(states, tile, STATE_ROWS));
    for (int point = 0; point < FACE_POINTS; point++) {
        const real kind = boundary_kind(connectivity, tile, point_face[point]);
        const mask enters = mask_not(is_wall(kind) | is_kind(kind, SF_PRESSURE_OUTLET));
        struct gas outer;
        gather_gas(states, connectivity, tile, point, &outer);
        least = select(enters, minimum(least, specific_entropy(outer.u, outer.temperature)), least);
    }
    return least;
}

/* rho (s - bound): a concave function of the variables. */
FUNCTION real entropy_margin(const real *u, real guess, real bound)
{
    const real density = mixture_density(u);
    const real internal = u[ENERGY] - kinetic_energy(u, velocity_of(u, density));
    const real temperature = temperature_from_energy(u, internal, guess).temperature;
    return density * (specific_entropy(u, temperature) - bound + ENTROPY_SLACK);
}

/* For an element that has passed limit_positivity. Returns where it acted. */
FUNCTION mask limit_entropy(const struct polynomial *element, mask troubled, real bound)
{
    real worst = splat(0.0);
    for (int node = 0; node < NODES; node++) {
        real u[VARIABLES];
        load_checked(element, node, u);
        worst = minimum(entropy_margin(u, STATE(element->state, TEMPERATURE, node), bound), worst);
    }
    worst = select(troubled, worst, splat(0.0));
    if (!any(worst < 0.0))
        return no_lanes();
    const real at_mean = entropy_margin(element->mean, element->temperature, bound);
    return scale_polynomial(element, safe_share(at_mean, worst));
}

#endif
