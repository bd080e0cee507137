/* The viscous terms by the second scheme of Bassi and Rebay (BR2).
 *
 * Each face lifts its jump in the primitive variables to a correction r_f of the gradient. The
 * volume flux takes the gradient plus all corrections, which is the symmetric term of the weak
 * form. A face takes the gradient plus BR2_PENALTY times its own correction. */
#ifndef SF_KERNELS_GRADIENT_H
#define SF_KERNELS_GRADIENT_H

#include "kernels/boundary.h"
#include "kernels/viscous_flux.h"

enum {
    PRIMITIVES = VARIABLES - FIRST_PRIMITIVE,
    GRADIENT_VALUES = 0,
    GRADIENT_JUMPS = GRADIENT_VALUES + NODAL_ROWS,
    GRADIENT_FLUX = GRADIENT_JUMPS + FACE_ROWS
};
FITS_WORK(gradient, GRADIENT_FLUX + DIMENSION * NODAL_ROWS);

/* On entry `value` holds the primitives of the outer gas of the convective flux, which an open
 * boundary keeps. A wall has its own velocity, or the gas's along it, and may fix the temperature.
 */
FUNCTION void wall_primitives(real kind, const struct gas *inner, const struct gas *prescribed,
                              struct vector normal, real *value)
{
    const mask wall = is_wall(kind);
    struct gas sliding = *prescribed;
    replace_gas(is_kind(kind, SF_SLIP_WALL), inner, &sliding);
    set_normal_velocity(&sliding, normal, splat(0.0));
    for (int k = 0; k < DIMENSION; k++)
        value[MOMENTUM + k] = select(wall, sliding.velocity.x[k], value[MOMENTUM + k]);
    value[ENERGY] =
        select(is_kind(kind, SF_ISOTHERMAL_WALL), prescribed->temperature, value[ENERGY]);
}

/* jumps[point][variable] = the face's value less the element's. */
INLINE void find_jump(GLOBAL const double *states, GLOBAL const int *connectivity,
                      GLOBAL const real *geometry, int tile, int point, GLOBAL real *work)
{
    const real kind = boundary_kind(connectivity, tile, point_face[point]);
    const mask interior = is_kind(kind, SF_INTERIOR);
    struct gas outer;
    real value[VARIABLES];
    gather_gas(states, connectivity, tile, point, &outer);
    primitives_of(&outer, value);
    if (any(mask_not(interior))) {
        const struct vector normal = outward_normal(geometry, point);
        const struct gas prescribed = outer;
        struct gas inner, beyond = outer;
        real on_boundary[VARIABLES];
        load_gas(const_tile_of(states, tile, STATE_ROWS), point_node[point], &inner);
        apply_boundary(kind, &inner, normal, &beyond);
        primitives_of(&beyond, on_boundary);
        wall_primitives(kind, &inner, &prescribed, normal, on_boundary);
        UNROLL
        for (int v = FIRST_PRIMITIVE; v < VARIABLES; v++)
            value[v] = select(interior, value[v], on_boundary[v]);
    }
    const real share = select(interior, splat(0.5), splat(1.0));
    UNROLL
    for (int v = FIRST_PRIMITIVE; v < VARIABLES; v++)
        AT(work, GRADIENT_JUMPS + point * VARIABLES + v) =
            share * (value[v] - AT(work, GRADIENT_VALUES + point_node[point] * VARIABLES + v));
}

/* result = gradient + scale * (one row of a lifting operator) (area n jump). */
INLINE void correct_gradient(struct sparse matrix, int row, real scale, GLOBAL const real *geometry,
                             GLOBAL const real *jumps, const struct vector *gradient,
                             struct vector *result)
{
    UNROLL
    for (int v = FIRST_PRIMITIVE; v < VARIABLES; v++)
        result[v] = gradient[v];
    for (int entry = row * matrix.width; entry < (row + 1) * matrix.width; entry++) {
        const int point = matrix.column[entry];
        const real weight = matrix.value[entry] * scale * face_area(geometry, point);
        const struct vector normal = outward_normal(geometry, point);
        UNROLL
        for (int k = 0; k < DIMENSION; k++) {
            const real along = weight * normal.x[k];
            UNROLL
            for (int v = FIRST_PRIMITIVE; v < VARIABLES; v++)
                result[v].x[k] += along * AT(jumps, point * VARIABLES + v);
        }
    }
}

/* This side's viscous flux at a face point. A wall lets no species through, heat only if it is
 * isothermal, and takes work only at its own velocity; a slip wall takes no shear. */
INLINE void side_flux(const struct diffusion *diffusion, const struct vector *gradient,
                      struct vector normal, real kind, GLOBAL const real *work, int point,
                      GLOBAL real *side)
{
    const real zero = splat(0.0), one = splat(1.0);
    const mask slip = is_kind(kind, SF_SLIP_WALL);
    struct vector velocity;
    UNROLL
    for (int k = 0; k < DIMENSION; k++)
        velocity.x[k] = AT(work, GRADIENT_VALUES + point_node[point] * VARIABLES + MOMENTUM + k) +
                        AT(work, GRADIENT_JUMPS + point * VARIABLES + MOMENTUM + k);

    real flux[VARIABLES];
    viscous_flux(diffusion, gradient, normal, velocity,
                 select(is_kind(kind, SF_ADIABATIC_WALL), zero, one),
                 select(is_wall(kind), zero, one), flux);
    if (any(slip)) {
        const real stress = dot(momentum_of(flux), normal);
        UNROLL
        for (int v = MOMENTUM; v < VARIABLES; v++)
            flux[v] = select(
                slip, v == ENERGY ? zero : stress * normal.x[(v - MOMENTUM) % DIMENSION], flux[v]);
    }
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        AT(side, v * FACE_POINTS + point) = flux[v];
}

/* Sets a node's volume flux and the flux of the face points that lie on it. Returns the largest
 * diffusivity. */
INLINE real node_fluxes(GLOBAL const real *state, GLOBAL const real *geometry,
                        GLOBAL const int *connectivity, int tile, int node, GLOBAL real *work,
                        GLOBAL real *side)
{
    struct gas gas;
    struct diffusion diffusion;
    load_gas(state, node, &gas);
    find_diffusion(&gas, &diffusion);

    const struct fields values = {&AT(work, GRADIENT_VALUES + FIRST_PRIMITIVE), PRIMITIVES, 1,
                                  VARIABLES};
    GLOBAL const real *jumps = &AT(work, GRADIENT_JUMPS);
    const real scale = inverse_jacobian(geometry, node);
    struct vector gradient[VARIABLES], corrected[VARIABLES];
    local_gradient(values, geometry, node, gradient + FIRST_PRIMITIVE);
    correct_gradient(OPERATOR(lift), node, scale, geometry, jumps, gradient, corrected);
    UNROLL
    for (int i = 0; i < DIMENSION; i++) {
        real flux[VARIABLES];
        viscous_flux(&diffusion, corrected, metric(geometry, node, i), gas.velocity, splat(1.0),
                     splat(1.0), flux);
        UNROLL
        for (int v = 0; v < VARIABLES; v++)
            AT(work, GRADIENT_FLUX + (i * NODES + node) * VARIABLES + v) = -flux[v];
    }

    for (int k = node_points_start[node]; k < node_points_start[node + 1]; k++) {
        const int point = node_points[k];
        const real kind = boundary_kind(connectivity, tile, point_face[point]);
        correct_gradient(OPERATOR(own_lift), point, BR2_PENALTY * scale, geometry, jumps, gradient,
                         corrected);
        side_flux(&diffusion, corrected, outward_normal(geometry, point), kind, work, point, side);
    }
    return diffusion.fastest;
}

/* 1/m2; about half the spectral radius of the discrete Laplacian. */
INLINE real diffusive_scale(GLOBAL const real *geometry)
{
    real sum = splat(0.0);
    for (int face = 0; face < FACES; face++) {
        real largest = splat(0.0);
        for (int point = face_start[face]; point < face_start[face + 1];
             point += AFFINE ? FACE_POINTS : 1)
            largest = maximum(largest, face_area(geometry, point) *
                                           inverse_jacobian(geometry, point_node[point]));
        sum += face_stiffness[face] * largest * largest;
    }
    return sum;
}

/* Sets `diffusions` to the volume part of the viscous residual, and `side_fluxes`, as
 * [variable][face point], to this side's outward flux. */
KERNEL sf_gradient(struct sf_launch launch, GLOBAL const double *states,
                   GLOBAL const double *geometries, GLOBAL const int *connectivity,
                   GLOBAL double *side_fluxes, GLOBAL double *diffusions, GLOBAL double *report,
                   GLOBAL double *scratch)
{
    GLOBAL real *work = team_rows(scratch, WORK_ROWS);
    real rate = splat(0.0);
    FOR_TILES (tile, launch) {
        GLOBAL const real *state = const_tile_of(states, tile, STATE_ROWS);
        GLOBAL const real *geometry = const_tile_of(geometries, tile, GEOMETRY_ROWS);
        FOR_ITEMS (node, NODES) {
            struct gas gas;
            real primitive[VARIABLES];
            load_gas(state, node, &gas);
            primitives_of(&gas, primitive);
            store_point(&AT(work, GRADIENT_VALUES), node, primitive);
        }
        SYNC();
        FOR_ITEMS (point, FACE_POINTS)
            find_jump(states, connectivity, geometry, tile, point, work);
        SYNC();

        GLOBAL real *side = tile_of(side_fluxes, tile, FACE_ROWS);
        real fastest = splat(0.0);
        FOR_ITEMS (node, NODES)
            fastest = maximum(fastest,
                              node_fluxes(state, geometry, connectivity, tile, node, work, side));
        rate = maximum(rate, fastest * diffusive_scale(geometry));
        SYNC();
        apply(OPERATOR(weak), by_point(&AT(work, GRADIENT_FLUX), VARIABLES),
              tile_of(diffusions, tile, NODAL_ROWS));
    }
    shared_max(&report[SF_FLOW_DIFFUSIVE_RATE], rate);
}

#endif
