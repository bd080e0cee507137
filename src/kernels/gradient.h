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
    DIFFUSION_BATCH = SF_SPECIES <= 4 ? BATCH_OF(NODES) : 1, /* more have no idle time to fill */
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

/* The arrays of a launch, and the tile at hand. */
struct gradient_work {
    GLOBAL const double *states;
    GLOBAL const int *connectivity;
    GLOBAL const real *state, *geometry;
    GLOBAL real *work, *side, *diffusion;
    int tile, touches_boundary;
};

INLINE real kind_at(const struct gradient_work *on, int point)
{
    return on->touches_boundary ? boundary_kind(on->connectivity, on->tile, point_face[point])
                                : splat(SF_INTERIOR);
}

INLINE struct fields primitives_at(GLOBAL const real *rows)
{
    const struct fields fields = {&AT(rows, FIRST_PRIMITIVE), PRIMITIVES, 1, VARIABLES};
    return fields;
}

/* jumps[point][variable] = the face's value less the element's. */
INLINE void find_jump(const struct gradient_work *on, int point)
{
    struct gas outer;
    real value[VARIABLES], share = splat(0.5);
    prefetch_connectivity(on->connectivity, on->tile + SF_SLICES, point);
    prefetch_share(on->side, FACE_ROWS, point, FACE_POINTS);
    gather_gas(on->states, on->connectivity, on->tile, point, &outer);
    primitives_of(&outer, value);
    const real kind = kind_at(on, point);
    const mask interior = is_kind(kind, SF_INTERIOR);
    if (on->touches_boundary && any(mask_not(interior))) {
        const struct vector normal = outward_normal(on->geometry, point);
        struct gas inner, prescribed;
        real on_boundary[VARIABLES];
        load_gas(on->state, point_node[point], &inner);
        gather_gas(on->states, on->connectivity, on->tile, point, &prescribed);
        struct gas beyond = prescribed;
        apply_boundary(kind, &inner, normal, &beyond);
        primitives_of(&beyond, on_boundary);
        wall_primitives(kind, &inner, &prescribed, normal, on_boundary);
        UNROLL
        for (int v = FIRST_PRIMITIVE; v < VARIABLES; v++)
            value[v] = select(interior, value[v], on_boundary[v]);
        share = select(interior, share, splat(1.0));
    }
    GLOBAL const real *own = &AT(on->work, GRADIENT_VALUES + (long)point_node[point] * VARIABLES);
    GLOBAL real *jump = &AT(on->work, GRADIENT_JUMPS + (long)point * VARIABLES);
    UNROLL
    for (int v = FIRST_PRIMITIVE; v < VARIABLES; v++)
        AT(jump, v) = share * (value[v] - AT(own, v));
}

/* A wall lets no species through, heat only if it is isothermal, and takes work only at its own
 * velocity; a slip wall takes no shear. */
INLINE void boundary_viscous_flux(const struct diffusion *diffusion, const struct vector *gradient,
                                  struct vector normal, struct vector velocity, real kind,
                                  real *flux)
{
    const real zero = splat(0.0), one = splat(1.0);
    const mask slip = is_kind(kind, SF_SLIP_WALL);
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
}

/* This side's viscous flux at a face point, from the element's own gradient and velocity there. */
INLINE void side_flux(const struct gradient_work *on, const struct diffusion *diffusion,
                      const struct vector *gradient, struct vector velocity, int node, int point)
{
    GLOBAL const real *jumps = &AT(on->work, GRADIENT_JUMPS);
    const struct vector normal = outward_normal(on->geometry, point);
    const real scale =
        BR2_PENALTY * inverse_jacobian(on->geometry, node) * face_area(on->geometry, point);
    real lifted[VARIABLES], flux[VARIABLES];
    struct vector corrected[VARIABLES];
    apply_row(OPERATOR(own_lift), point, primitives_at(jumps), lifted + FIRST_PRIMITIVE);
    UNROLL
    for (int k = 0; k < DIMENSION; k++) {
        velocity.x[k] += AT(&AT(jumps, (long)point * VARIABLES), MOMENTUM + k);
        UNROLL
        for (int v = FIRST_PRIMITIVE; v < VARIABLES; v++)
            corrected[v].x[k] = gradient[v].x[k] + (scale * normal.x[k]) * lifted[v];
    }
    const real kind = kind_at(on, point);
    boundary_viscous_flux(diffusion, corrected, normal, velocity, kind, flux);
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        AT(&AT(on->side, point), v * FACE_POINTS) = flux[v];
}

/* Sets a node's volume flux and the flux of the face points that lie on it. */
INLINE void node_fluxes(const struct gradient_work *on, const struct diffusion *diffusion, int node)
{
    GLOBAL const real *values = &AT(on->work, GRADIENT_VALUES);
    const struct vector velocity = load_vector(&AT(values, (long)node * VARIABLES), MOMENTUM);
    struct vector gradient[VARIABLES];
    local_gradient(primitives_at(values), on->geometry, node, gradient + FIRST_PRIMITIVE);
    for (int k = node_points_start[node]; k < node_points_start[node + 1]; k++)
        side_flux(on, diffusion, gradient, velocity, node, node_points[k]);

    add_gradient(OPERATOR(axial_lift), primitives_at(&AT(on->work, GRADIENT_JUMPS)), on->geometry,
                 node, gradient + FIRST_PRIMITIVE);
    UNROLL
    for (int i = 0; i < DIMENSION; i++) {
        real flux[VARIABLES];
        viscous_flux(diffusion, gradient, metric(on->geometry, node, i), velocity, splat(1.0),
                     splat(1.0), flux);
        store_point(&AT(on->work, GRADIENT_FLUX), i * NODES + node, flux);
    }
}

/* Returns the largest diffusivity. */
INLINE real batch_fluxes(const struct gradient_work *on, int first)
{
    struct diffusion diffusion[DIFFUSION_BATCH];
    real fastest = splat(0.0);
    for (int k = 0; k < DIFFUSION_BATCH; k++) {
        struct gas gas;
        load_gas(on->state, first + k, &gas);
        find_diffusion(&gas, &diffusion[k]);
        fastest = maximum(fastest, diffusion[k].fastest);
    }
    for (int k = 0; k < DIFFUSION_BATCH; k++) {
        prefetch_share(&AT(on->state, 2 * STATE_ROWS), STATE_ROWS, first + k, NODES);
        prefetch_share(on->diffusion, NODAL_ROWS, first + k, NODES);
        node_fluxes(on, &diffusion[k], first + k);
    }
    return fastest;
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
        const struct gradient_work on = {states,
                                         connectivity,
                                         const_tile_of(states, tile, STATE_ROWS),
                                         const_tile_of(geometries, tile, GEOMETRY_ROWS),
                                         work,
                                         tile_of(side_fluxes, tile, FACE_ROWS),
                                         tile_of(diffusions, tile, NODAL_ROWS),
                                         tile,
                                         touches_boundary(connectivity, tile)};
        FOR_ITEMS (node, NODES) {
            struct gas gas;
            real primitive[VARIABLES];
            load_gas(on.state, node, &gas);
            primitives_of(&gas, primitive);
            store_point(&AT(work, GRADIENT_VALUES), node, primitive);
        }
        SYNC();
        FOR_ITEMS (point, FACE_POINTS)
            find_jump(&on, point);
        SYNC();

        real fastest = splat(0.0);
        FOR_ITEMS (batch, NODES / DIFFUSION_BATCH)
            fastest = maximum(fastest, batch_fluxes(&on, batch * DIFFUSION_BATCH));
        rate = maximum(rate, fastest * diffusive_scale(on.geometry));
        SYNC();
        multiply(OPERATOR(weak), by_point(&AT(work, GRADIENT_FLUX), VARIABLES), 0, -1.0,
                 on.diffusion);
        SYNC();
    }
    shared_max(&report[SF_FLOW_DIFFUSIVE_RATE], rate);
}

#endif
