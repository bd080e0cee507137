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

enum {
    MOST_DOSES = DEGREE * DIMENSION,
    VISCOSITY_READINGS = 0, /* [node][2] residual and pressure */
    VISCOSITY_STATE = VISCOSITY_READINGS + 2 * NODES,
    VISCOSITY_FLUX = VISCOSITY_STATE + NODAL_ROWS,
    VISCOSITY_ROWS = VISCOSITY_FLUX + DIMENSION * NODAL_ROWS
};

/* T' R / T in 1/s, where R is what the scheme's own time derivative leaves of the Euler equations
 * in their strong form:  DT/Dt / T + (gamma - 1) div v.  It vanishes as h^p in smooth flow, and
 * altogether at a species jump of even temperature. */
INLINE real strong_residual(const struct gas *gas, const real *rate, const struct vector *gradient)
{
    real change[VARIABLES];
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        change[v] = rate[v] + dot(gas->velocity, gradient[v]);
    real outflow = mixture_density(rate) - mixture_density(change); /* rho div v */
    UNROLL
    for (int k = 0; k < DIMENSION; k++)
        outflow += gradient[MOMENTUM + k].x[k];

    const real kinetic = dot(gas->velocity, momentum_of(change)) -
                         0.5 * dot(gas->velocity, gas->velocity) * mixture_density(change);
    const real heating =
        change[ENERGY] - kinetic - mixture_caloric(change, gas->temperature).energy;
    return (gas->density * heating + gas->pressure * outflow) * inverse_heat_capacity(gas) *
           reciprocal(gas->density * gas->temperature);
}

/* Takes a node's readings, and stores the state that the residual leads to. */
INLINE void read_node(GLOBAL const real *state, GLOBAL const real *geometry,
                      GLOBAL const real *residual, double step, int node, GLOBAL real *work)
{
    struct gas gas;
    struct vector gradient[VARIABLES];
    real rate[VARIABLES];
    local_gradient(conserved(state), geometry, node, gradient);
    load_gas(state, node, &gas);
    UNROLL
    for (int v = 0; v < VARIABLES; v++) {
        rate[v] = inverse_jacobian(geometry, node) * AT(residual, node * VARIABLES + v);
        AT(work, VISCOSITY_STATE + node * VARIABLES + v) = gas.u[v] + step * rate[v];
    }
    AT(work, VISCOSITY_READINGS + 2 * node) = absolute(strong_residual(&gas, rate, gradient));
    AT(work, VISCOSITY_READINGS + 2 * node + 1) = gas.pressure;
}

/* (C + S) h^2 / (p + 1) |T' R / T| in m2/s, where S is the spread of the pressure in the element
 * over its mean. */
INLINE real artificial_viscosity(GLOBAL const real *geometry, GLOBAL const real *work)
{
    real residual = splat(0.0), low = splat(1e300), high = splat(0.0), sum = splat(0.0);
    for (int node = 0; node < NODES; node++) {
        const real pressure = AT(work, VISCOSITY_READINGS + 2 * node + 1);
        residual = maximum(residual, AT(work, VISCOSITY_READINGS + 2 * node));
        low = minimum(low, pressure);
        high = maximum(high, pressure);
        sum += pressure;
    }
    const real spread = (high - low) * (double)NODES * reciprocal(sum);
    const real size = (double)DIMENSION * AT(geometry, SIZE_ROW);
    return (VISCOSITY_CONSTANT + spread) * size * size * residual * (1.0 / (DEGREE + 1));
}

INLINE void artificial_flux(GLOBAL const real *geometry, real viscosity, int node,
                            GLOBAL real *work)
{
    struct vector gradient[VARIABLES];
    local_gradient(by_point(&AT(work, VISCOSITY_STATE), VARIABLES), geometry, node, gradient);
    UNROLL
    for (int i = 0; i < DIMENSION; i++) {
        const struct vector direction = metric(geometry, node, i);
        UNROLL
        for (int v = 0; v < VARIABLES; v++)
            AT(work, VISCOSITY_FLUX + (i * NODES + node) * VARIABLES + v) =
                viscosity * dot(direction, gradient[v]);
    }
}

INLINE void diffuse_node(GLOBAL const real *geometry, mask active, double step, int node,
                         GLOBAL real *work, GLOBAL real *residual)
{
    const real scale = step * inverse_jacobian(geometry, node);
    real loss[VARIABLES];
    apply_row(OPERATOR(weak), node, by_point(&AT(work, VISCOSITY_FLUX), VARIABLES), loss);
    UNROLL
    for (int v = 0; v < VARIABLES; v++) {
        GLOBAL real *total = &AT(residual, node * VARIABLES + v);
        *total = select(active, *total - loss[v], *total);
        if (MOST_DOSES > 1)
            AT(work, VISCOSITY_STATE + node * VARIABLES + v) -= scale * loss[v];
    }
}

/* The team adds the viscous term to a residual. It acts on the state that the residual leads to, so
 * that it meets an overshoot in the stage that makes it. It never shortens the step: it comes in up
 * to MOST_DOSES doses, each at most the one that wipes out the element's roughest mode. */
INLINE void add_artificial_viscosity(GLOBAL const real *state, GLOBAL const real *geometry,
                                     double step, GLOBAL real *work, GLOBAL real *residual)
{
    const real share = AT(residual, NODAL_ROWS + SF_SENSOR_ROUGH), zero = splat(0.0);
    const int rough = any(share > 0.0);
    FOR_ITEMS (node, rough ? NODES : 0)
        read_node(state, geometry, residual, step, node, work);
    SYNC();
    real left = zero, most = zero;
    if (rough) {
        left = select(share > 0.0, share * artificial_viscosity(geometry, work), zero);
        most = reciprocal(step * laplacian_bound(geometry));
    }
    for (int dose = 0; dose < MOST_DOSES; dose++) {
        const mask active = left > 0.0;
        const int nodes = any(active) ? NODES : 0;
        FOR_ITEMS (node, nodes)
            artificial_flux(geometry, clamp_to(left, zero, most), node, work);
        SYNC();
        FOR_ITEMS (node, nodes)
            diffuse_node(geometry, active, step, node, work, residual);
        SYNC();
        left -= most;
    }
}

#endif
