/* An element's polynomial as the limiter sees it: a mean, and values at the points it checks. */
#ifndef SF_KERNELS_LIMITER_POINTS_H
#define SF_KERNELS_LIMITER_POINTS_H

#include "kernels/gas_state.h"

/* Beside the nodes, the points are those of over-integration and, where nodes have no positive
 * weight in the mean, the inner point of Zhang, Xia and Shu (2012): what is left of the mean when
 * the faces have taken their share. If all are admissible, so is the next mean. */
enum {
    REFINED_POINTS = OVER_INTEGRATED ? FINE_NODES : 0,
    EXTRA_POINTS = REFINED_POINTS + INNER_POINT,
    CHECKED_POINTS = NODES + EXTRA_POINTS
};

struct polynomial {
    GLOBAL real *state;
    GLOBAL real *extra; /* [extra point][variable] */
    real mean[VARIABLES];
    real temperature; /* near the mean's */
};

INLINE GLOBAL real *point_value(const struct polynomial *element, int point, int variable)
{
    if (EXTRA_POINTS == 0 || point < NODES)
        return &STATE(element->state, variable, point);
    return &AT(element->extra, (point - NODES) * VARIABLES + variable);
}

INLINE void load_checked(const struct polynomial *element, int point, real *u)
{
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        u[v] = *point_value(element, point, v);
}

/* Sets the mean and the inner point. The caller has set the refined points. */
INLINE void average_polynomial(struct polynomial *element, GLOBAL const real *geometry)
{
    real mean[VARIABLES], rim[VARIABLES];
    real volume = splat(0.0), temperature = splat(0.0);
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        mean[v] = rim[v] = splat(0.0);
    for (int node = 0; node < NODES; node++) {
        const real weight = AFFINE ? splat(mean_weight[node])
                                   : mean_weight[node] / inverse_jacobian(geometry, node);
        volume += weight;
        temperature += STATE(element->state, TEMPERATURE, node);
        UNROLL
        for (int v = 0; v < VARIABLES; v++) {
            mean[v] += weight * STATE(element->state, v, node);
            if (INNER_POINT)
                rim[v] += rim_weight[node] * STATE(element->state, v, node);
        }
    }
    element->temperature = temperature * (1.0 / NODES);
    UNROLL
    for (int v = 0; v < VARIABLES; v++) {
        element->mean[v] = AFFINE ? mean[v] : mean[v] / volume;
        if (INNER_POINT)
            *point_value(element, CHECKED_POINTS - 1, v) =
                (element->mean[v] - RIM_SHARE * rim[v]) * (1.0 / (1.0 - RIM_SHARE));
    }
}

/* The share of the deviation from the mean at which a concave margin, known at the mean and at
 * the worst point, is still positive, with room for round-off. */
INLINE real safe_share(real at_mean, real at_worst)
{
    const real share = (1.0 - 1e-12) * at_mean / (at_mean - at_worst);
    return select(at_worst < 0.0, select(at_mean > 0.0, share, splat(0.0)), splat(1.0));
}

/* Keeps that share of the deviation of all variables. States of one pressure, velocity and
 * temperature are a linear set, so this keeps their equilibrium. Returns where it acted. */
FUNCTION mask scale_polynomial(const struct polynomial *element, real share)
{
    const mask scaled = share < 1.0;
    if (!any(scaled))
        return scaled;
    for (int point = 0; point < CHECKED_POINTS; point++) {
        UNROLL
        for (int v = 0; v < VARIABLES; v++) {
            GLOBAL real *value = point_value(element, point, v);
            *value = select(scaled, element->mean[v] + share * (*value - element->mean[v]), *value);
        }
    }
    return scaled;
}

#endif
