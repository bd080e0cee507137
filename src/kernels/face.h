/* The face integrals. Each element finds the flux on all of its own faces, so nothing is
 * scattered, and no sum depends on where a block ends. */
#ifndef SF_KERNELS_FACE_H
#define SF_KERNELS_FACE_H

#include "kernels/over_integration.h"
#include "kernels/shock_sensor.h"

enum {
    SENSING = DEGREE > 0 && (ARTIFICIAL_VISCOSITY || ENTROPY_LIMITER),
    FACE_BATCH = BATCH_OF(FACE_POINTS),
    FACE_FLUX = 0,
    FACE_DIFFUSION = FACE_FLUX + FACE_ROWS,
    FACE_SENSOR = FACE_DIFFUSION + FACE_ROWS,
    FACE_FINE = FACE_SENSOR + FACE_POINTS * READINGS
};
FITS_WORK(face, FACE_FINE + (OVER_INTEGRATED ? FINE_TRACE_ROWS : 0));

/* No species diffuses out of a point faster than half the sound speed. That is far beyond any
 * true diffusion velocity, but it stops the flux of a species that is absent, and so keeps the
 * element's mean positive. The enthalpy of what is held back stays with it. */
INLINE void bound_diffusion(const struct gas *inner, const struct gas *outer, real *inward)
{
    const real speed = 0.5 * maximum(inner->sound_speed, outer->sound_speed);
    real change[SF_SPECIES];
    mask bounded = no_lanes();
    UNROLL
    for (int s = 0; s < SF_SPECIES; s++) {
        const real allowed = clamp_to(inward[s], -speed * maximum(inner->u[s], splat(0.0)),
                                      speed * maximum(outer->u[s], splat(0.0)));
        change[s] = allowed - inward[s];
        bounded |= change[s] != 0.0;
        inward[s] = allowed;
    }
    if (any(bounded)) {
        const real temperature = 0.5 * (inner->temperature + outer->temperature);
        const real enthalpy =
            mixture_caloric(change, temperature).energy + pressure_of(change, temperature);
        inward[ENERGY] = select(bounded, inward[ENERGY] + enthalpy, inward[ENERGY]);
    }
}

/* The mean of the two sides' viscous fluxes, each along its own outward normal. */
INLINE void average_viscous_flux(GLOBAL const double *side_fluxes, GLOBAL const int *connectivity,
                                 int tile, int point, mask interior, real *inward)
{
    GLOBAL const real *own = &AT(const_tile_of(side_fluxes, tile, FACE_ROWS), point);
    GLOBAL const int *across =
        connectivity_row(connectivity, tile, SF_ACROSS_FLUXES(FACE_POINTS) + point);
    UNROLL
    for (int v = 0; v < VARIABLES; v++) {
        const real inner = AT(own, v * FACE_POINTS);
        const real outer = gather(side_fluxes + (long)v * FACE_POINTS * SF_LANES, across);
        inward[v] = select(interior, 0.5 * (inner - outer), inner);
    }
}

INLINE void store_scaled(GLOBAL real *rows, int point, real scale, const real *values)
{
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        AT(&AT(rows, (long)point * VARIABLES), v) = scale * values[v];
}

/* total[node][variable] += sign * lift(flux). */
INLINE void add_lifted(GLOBAL const real *flux, double sign, GLOBAL real *total)
{
    multiply(OPERATOR(lift), by_point(flux, VARIABLES), 1, sign, total);
}

/* The arrays of a launch, and the tile at hand. */
struct face_work {
    GLOBAL const double *states, *side_fluxes;
    GLOBAL const int *connectivity;
    GLOBAL const real *state, *geometry;
    GLOBAL real *diffusion, *work;
    int tile, touches_boundary;
};

/* A face point on its way to its flux. */
struct meeting {
    real outer[VARIABLES];
    struct riemann_side in, out;
    mask wall;
    struct riemann_flux solved;
};

/* Brings the two sides together, and does all but the collocated convective flux. */
INLINE void meet(const struct face_work *on, int point, struct meeting *meeting)
{
    const struct vector normal = outward_normal(on->geometry, point);
    struct gas inner, outer;
    prefetch_connectivity(on->connectivity, on->tile + 2 * SF_SLICES, point);
    load_gas(on->state, point_node[point], &inner);
    gather_gas(on->states, on->connectivity, on->tile, point, &outer);
    mask interior = mask_not(no_lanes());
    meeting->wall = no_lanes();
    if (on->touches_boundary) {
        const real kind = boundary_kind(on->connectivity, on->tile, point_face[point]);
        interior = is_kind(kind, SF_INTERIOR);
        meeting->wall = is_wall(kind);
        outer_gas(kind, &inner, normal, &outer);
    }
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        meeting->outer[v] = outer.u[v];
    meeting->in = riemann_side_of(&inner, normal);
    meeting->out = riemann_side_of(&outer, normal);

    if (OVER_INTEGRATED)
        keep_face_point(&AT(on->work, FACE_FINE), point, &inner, &outer, normal,
                        face_area(on->geometry, point));
    if (SENSING)
        sense_face_point(&inner, &outer, normal, &AT(on->work, FACE_SENSOR + point * READINGS));
    if (VISCOUS) {
        real flux[VARIABLES];
        prefetch_share(const_tile_of(on->side_fluxes, on->tile + 2 * SF_SLICES, FACE_ROWS),
                       FACE_ROWS, point, FACE_POINTS);
        prefetch_share(on->diffusion, NODAL_ROWS, point, FACE_POINTS);
        average_viscous_flux(on->side_fluxes, on->connectivity, on->tile, point, interior, flux);
        if (POSITIVITY_LIMITER && SF_SPECIES > 1)
            bound_diffusion(&inner, &outer, flux);
        store_scaled(&AT(on->work, FACE_DIFFUSION), point, face_area(on->geometry, point), flux);
    }
}

INLINE void face_fluxes(const struct face_work *on, int first, GLOBAL const real *start,
                        GLOBAL const real *next)
{
    struct meeting at[FACE_BATCH];
    for (int k = 0; k < FACE_BATCH; k++) {
        prefetch_share(next, STATE_ROWS, first + k, FACE_POINTS);
        meet(on, first + k, &at[k]);
    }
    if (OVER_INTEGRATED)
        return;
    for (int k = 0; k < FACE_BATCH; k++) {
        prefetch_share(start, NODAL_ROWS, first + k, FACE_POINTS);
        at[k].solved =
            solve_hllc(&at[k].in, &at[k].out, at[k].wall, face_area(on->geometry, first + k));
    }
    for (int k = 0; k < FACE_BATCH; k++) {
        real inner[VARIABLES], flux[VARIABLES];
        load_point(conserved(on->state), point_node[first + k], inner);
        expand_flux(&at[k].solved, inner, at[k].outer, outward_normal(on->geometry, first + k),
                    flux);
        store_point(&AT(on->work, FACE_FLUX), first + k, flux);
    }
}

/* Completes the residual and its sensor rows. With viscous terms it also completes `diffusions`,
 * from the `side_fluxes` of sf_gradient; otherwise it touches neither. `starts` and `nexts`, which
 * may be null, are only fetched into the cache for sf_update. */
KERNEL sf_face(struct sf_launch launch, GLOBAL const double *states,
               GLOBAL const double *geometries, GLOBAL const int *connectivity,
               GLOBAL const double *side_fluxes, GLOBAL double *diffusions,
               GLOBAL double *residuals, GLOBAL double *scratch, GLOBAL const double *starts,
               GLOBAL const double *nexts)
{
    GLOBAL real *work = team_rows(scratch, WORK_ROWS);
    FOR_TILES (tile, launch) {
        const struct face_work on = {states,
                                     side_fluxes,
                                     connectivity,
                                     const_tile_of(states, tile, STATE_ROWS),
                                     const_tile_of(geometries, tile, GEOMETRY_ROWS),
                                     tile_of(diffusions, VISCOUS ? tile : 0, NODAL_ROWS),
                                     work,
                                     tile,
                                     touches_boundary(connectivity, tile)};
        GLOBAL const real *start = const_tile_of(starts ? starts : states, tile, STATE_ROWS);
        GLOBAL const real *next = const_tile_of(nexts ? nexts : states, tile, STATE_ROWS);
        GLOBAL real *residual = residual_tile(residuals, tile, launch);
        FOR_ITEMS (batch, FACE_POINTS / FACE_BATCH)
            face_fluxes(&on, batch * FACE_BATCH, start, next);
        SYNC();
        if (OVER_INTEGRATED)
            over_integrate_faces(connectivity, tile, &AT(work, FACE_FINE), &AT(work, FACE_FLUX));

        add_lifted(&AT(work, FACE_FLUX), -1.0, residual);
        if (VISCOUS)
            add_lifted(&AT(work, FACE_DIFFUSION), 1.0, on.diffusion);
        FOR_ITEMS (only, SENSING)
            sense_element(&AT(work, FACE_SENSOR), &AT(residual, NODAL_ROWS));
        SYNC();
    }
}

#endif
