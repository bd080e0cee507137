/* Residual-based artificial viscosity. As in Hartmann's form it is a volume term alone, so it
 * leaves an element's mean as it is and needs nothing from the neighbours. */
#ifndef SF_KERNELS_ARTIFICIAL_VISCOSITY_H
#define SF_KERNELS_ARTIFICIAL_VISCOSITY_H

#include "kernels/gas_state.h"

#define VISCOSITY_CONSTANT 1.0

/* A bound on the eigenvalues of the element's own Laplacian, by Gershgorin's theorem. */
INLINE real laplacian_bound(GLOBAL const real *geometry)
{
    real largest = splat(0.0);
    for (int node = 0; node < (AFFINE ? 1 : NODES); node++) {
        real sum = splat(0.0);
        for (int i = 0; i < DIMENSION; i++)
            for (int j = 0; j < DIMENSION; j++)
                sum += derivative_norm[i] *
                       absolute(dot(metric(geometry, node, i), metric(geometry, node, j)));
        const real scale = inverse_jacobian(geometry, node);
        largest = maximum(largest, sum * scale * scale);
    }
    return largest;
}

/* (C + S) h^2 / (p + 1) |T' R / T| in m2/s, where S is the spread of the pressure in the element
 * over its mean. It is capped where one step would wipe out the roughest mode. */
FUNCTION real artificial_viscosity(GLOBAL const real *state, GLOBAL const real *geometry,
                                   real residual, double step)
{
    real low = splat(1e300), high = splat(0.0), sum = splat(0.0);
    for (int node = 0; node < NODES; node++) {
        real u[VARIABLES];
        load_point(conserved(state), node, u);
        const real pressure = pressure_of(u, STATE(state, TEMPERATURE, node));
        low = minimum(low, pressure);
        high = maximum(high, pressure);
        sum += pressure;
    }
    const real spread = (high - low) * (double)NODES * reciprocal(sum);
    const real size = (double)DIMENSION * AT(geometry, SIZE_ROW);
    const real wanted =
        (VISCOSITY_CONSTANT + spread) * size * size * residual * (1.0 / (DEGREE + 1));
    return minimum(wanted, reciprocal(step * laplacian_bound(geometry)));
}

/* The team adds the viscous term to a residual, with `flux` as DIMENSION * NODAL_ROWS of scratch.
 */
INLINE void add_artificial_viscosity(GLOBAL const real *state, GLOBAL const real *geometry,
                                     double step, GLOBAL real *flux, GLOBAL real *residual)
{
    const real sensed = AT(residual, NODAL_ROWS + SF_SENSOR_RESIDUAL);
    const mask active = sensed > 0.0;
    if (any(active)) {
        const real viscosity = artificial_viscosity(state, geometry, sensed, step);
        FOR_ITEMS (node, NODES) {
            struct vector gradient[VARIABLES];
            local_gradient(conserved(state), geometry, node, gradient);
            UNROLL
            for (int i = 0; i < DIMENSION; i++) {
                const struct vector direction = metric(geometry, node, i);
                UNROLL
                for (int v = 0; v < VARIABLES; v++)
                    AT(flux, (i * NODES + node) * VARIABLES + v) =
                        viscosity * dot(direction, gradient[v]);
            }
        }
    }
    SYNC();
    if (any(active)) {
        FOR_ITEMS (node, NODES) {
            real loss[VARIABLES];
            apply_row(OPERATOR(weak), node, by_point(flux, VARIABLES), loss);
            UNROLL
            for (int v = 0; v < VARIABLES; v++) {
                GLOBAL real *total = &AT(residual, node * VARIABLES + v);
                *total = select(active, *total - loss[v], *total);
            }
        }
    }
    SYNC();
}

#endif
