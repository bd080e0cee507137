/* The over-integrated convective flux. Concentrations, momentum and pressure are interpolated to
 * the nodes of a higher degree, and the energy there is the one that gives that pressure (the
 * paper's modified state), so pressure equilibrium survives. The flux is projected back. */
#ifndef SF_KERNELS_OVER_INTEGRATION_H
#define SF_KERNELS_OVER_INTEGRATION_H

#include "kernels/boundary.h"
#include "kernels/hllc.h"

enum {
    FINE_ROWS = FINE_NODES * VARIABLES,
    FINE_FACE_ROWS = FINE_FACE_POINTS * VARIABLES
};

/* Stores the variables that are interpolated: the pressure takes the place of the energy. */
INLINE void store_with_pressure(GLOBAL real *rows, int point, const struct gas *gas)
{
    store_point(rows, point, gas->u);
    AT(rows, point * VARIABLES + ENERGY) = gas->pressure;
}

/* Completes a state whose variables are as store_with_pressure left them. Beside a strong shock
 * the interpolated pressure can be negative; a floor of 1 K keeps the sound speed real. */
INLINE void modify_state(struct gas *gas)
{
    const real temperature =
        gas->u[ENERGY] * reciprocal(SF_GAS_CONSTANT * total_concentration(gas->u));
    gas->temperature = maximum(temperature, splat(1.0));
    gas_at_temperature(gas);
}

/* The team applies a product of up to three factors; those not used have no rows. `spare` holds
 * as many rows as `result`. */
INLINE void apply_product(struct sparse first, struct sparse second, struct sparse third,
                          struct fields fields, GLOBAL real *spare, GLOBAL real *result)
{
    if (!second.rows) {
        apply(first, fields, result);
    } else if (!third.rows) {
        apply(first, fields, spare);
        apply(second, by_point(spare, VARIABLES), result);
    } else {
        apply(first, fields, result);
        apply(second, by_point(result, VARIABLES), spare);
        apply(third, by_point(spare, VARIABLES), result);
    }
}

INLINE void refine(struct fields fields, GLOBAL real *spare, GLOBAL real *fine)
{
    apply_product(OPERATOR(refine0), OPERATOR(refine1), OPERATOR(refine2), fields, spare, fine);
}

/* Scratch rows of over_integrate_volume. */
enum {
    FINE_STATE = 0,
    FINE_PRESSURE = FINE_STATE + FINE_ROWS,
    FINE_FLUX = FINE_PRESSURE + FINE_NODES,
    FINE_SPARE = FINE_FLUX + FINE_ROWS,
    FINE_PROJECTED = FINE_SPARE + FINE_ROWS,
    FINE_VOLUME_ROWS = FINE_PROJECTED + FINE_ROWS
};

INLINE void fine_states(GLOBAL const real *state, GLOBAL real *work)
{
    FOR_ITEMS (node, NODES) {
        struct gas gas;
        load_gas(state, node, &gas);
        store_with_pressure(&AT(work, FINE_FLUX), node, &gas);
    }
    SYNC();
    refine(by_point(&AT(work, FINE_FLUX), VARIABLES), &AT(work, FINE_SPARE), &AT(work, FINE_STATE));
    FOR_ITEMS (point, FINE_NODES) {
        struct gas gas;
        load_point(by_point(&AT(work, FINE_STATE), VARIABLES), point, gas.u);
        modify_state(&gas);
        AT(work, FINE_STATE + point * VARIABLES + ENERGY) = gas.u[ENERGY];
        AT(work, FINE_PRESSURE + point) = gas.pressure;
    }
    SYNC();
}

/* Sets flux[i][node][variable] = metric_i . F. */
INLINE void over_integrate_volume(GLOBAL const real *state, GLOBAL const real *geometry,
                                  GLOBAL real *work, GLOBAL real *flux)
{
    fine_states(state, work);
    for (int axis = 0; axis < DIMENSION; axis++) {
        FOR_ITEMS (point, FINE_NODES) {
            struct gas gas;
            real along_axis[VARIABLES];
            load_point(by_point(&AT(work, FINE_STATE), VARIABLES), point, gas.u);
            gas.pressure = AT(work, FINE_PRESSURE + point);
            gas.velocity = velocity_of(gas.u, mixture_density(gas.u));
            convective_flux(&gas, unit_vector(axis), along_axis);
            store_point(&AT(work, FINE_FLUX), point, along_axis);
        }
        SYNC();
        apply_product(OPERATOR(project0), OPERATOR(project1), OPERATOR(project2),
                      by_point(&AT(work, FINE_FLUX), VARIABLES), &AT(work, FINE_SPARE),
                      &AT(work, FINE_PROJECTED));
        FOR_ITEMS (node, NODES) {
            for (int i = 0; i < DIMENSION; i++) {
                const real share = metric(geometry, node, i).x[axis];
                for (int v = 0; v < VARIABLES; v++) {
                    GLOBAL real *sum = &AT(flux, (i * NODES + node) * VARIABLES + v);
                    const real part = share * AT(work, FINE_PROJECTED + node * VARIABLES + v);
                    *sum = axis ? *sum + part : part;
                }
            }
        }
        SYNC();
    }
}

/* Scratch rows of over_integrate_faces. The caller fills the first three with keep_face_point. */
enum {
    TRACE_INNER = 0,
    TRACE_OUTER = TRACE_INNER + FACE_ROWS,
    TRACE_AREA = TRACE_OUTER + FACE_ROWS,
    TRACE_FLUX = TRACE_AREA + FACE_POINTS * DIMENSION,
    FINE_TRACE_ROWS = TRACE_FLUX + FINE_FACE_ROWS
};

INLINE void keep_face_point(GLOBAL real *work, int point, const struct gas *inner,
                            const struct gas *outer, struct vector normal, real area)
{
    store_with_pressure(&AT(work, TRACE_INNER), point, inner);
    store_with_pressure(&AT(work, TRACE_OUTER), point, outer);
    for (int k = 0; k < DIMENSION; k++)
        AT(work, TRACE_AREA + point * DIMENSION + k) = area * normal.x[k];
}

/* Sets flux[face point][variable] = area n . F*. */
INLINE void over_integrate_faces(GLOBAL const int *connectivity, int tile, GLOBAL real *work,
                                 GLOBAL real *flux)
{
    FOR_ITEMS (point, FINE_FACE_POINTS) {
        struct gas inner, outer;
        struct vector normal;
        apply_row(OPERATOR(face_refine), point, by_point(&AT(work, TRACE_INNER), VARIABLES),
                  inner.u);
        apply_row(OPERATOR(face_refine), point, by_point(&AT(work, TRACE_OUTER), VARIABLES),
                  outer.u);
        apply_row(OPERATOR(face_refine), point, by_point(&AT(work, TRACE_AREA), DIMENSION),
                  normal.x);
        modify_state(&inner);
        modify_state(&outer);
        const real area = square_root(dot(normal, normal));
        for (int k = 0; k < DIMENSION; k++)
            normal.x[k] /= area;

        real fine[VARIABLES];
        const mask wall = is_wall(boundary_kind(connectivity, tile, fine_point_face[point]));
        flux_hllc(&inner, &outer, normal, wall, fine);
        for (int v = 0; v < VARIABLES; v++)
            AT(work, TRACE_FLUX + point * VARIABLES + v) = area * fine[v];
    }
    SYNC();
    apply(OPERATOR(face_project), by_point(&AT(work, TRACE_FLUX), VARIABLES), flux);
}

#endif
