/* One stage of a strong-stability-preserving Runge-Kutta step, with shock capturing. */
#ifndef SF_KERNELS_UPDATE_H
#define SF_KERNELS_UPDATE_H

#include "kernels/artificial_viscosity.h"
#include "kernels/limiter_entropy.h"
#include "kernels/limiter_positivity.h"
#include "kernels/over_integration.h"

enum {
    SMOOTHING = DEGREE > 0 && ARTIFICIAL_VISCOSITY,
    LIMITING = DEGREE > 0 && POSITIVITY_LIMITER,
    BOUNDING_ENTROPY = DEGREE > 0 && ENTROPY_LIMITER,
    UPDATE_SPARE = EXTRA_POINTS * VARIABLES
};
FITS_WORK(smoothing, VISCOSITY_ROWS);
FITS_WORK(limiting, 2 * UPDATE_SPARE);

/* next = start + weight (stage - start + step du/dt), a form whose weights add to 1 exactly. The
 * `diffusion` is left out of the elements that are `troubled`. */
INLINE void combine(GLOBAL const real *start, GLOBAL const real *stage, GLOBAL const real *geometry,
                    GLOBAL const real *residual, GLOBAL const real *diffusion, mask troubled,
                    double step, double weight, GLOBAL real *next)
{
    FOR_ITEMS (node, NODES) {
        const real scale = step * inverse_jacobian(geometry, node);
        UNROLL
        for (int v = 0; v < VARIABLES; v++) {
            real rate = AT(residual, node * VARIABLES + v);
            if (VISCOUS)
                rate = select(troubled, rate, rate + AT(diffusion, node * VARIABLES + v));
            const real origin = STATE(start, v, node);
            STATE(next, v, node) =
                origin + weight * (STATE(stage, v, node) - origin + scale * rate);
        }
        STATE(next, TEMPERATURE, node) = STATE(stage, TEMPERATURE, node);
    }
    SYNC();
}

INLINE void add_diffusion(GLOBAL const real *geometry, GLOBAL const real *diffusion, mask where,
                          double step, GLOBAL real *next)
{
    FOR_ITEMS (node, any(where) ? NODES : 0) {
        const real scale = step * inverse_jacobian(geometry, node);
        for (int v = 0; v < VARIABLES; v++) {
            GLOBAL real *value = &STATE(next, v, node);
            *value = select(where, *value + scale * AT(diffusion, node * VARIABLES + v), *value);
        }
    }
    SYNC();
}

/* Applies the limiters to the elements `where`, and the entropy bound to the `troubled` ones.
 * Returns, to one member of the team, where they acted. */
FUNCTION mask limit_elements(GLOBAL real *next, GLOBAL const real *geometry, GLOBAL real *work,
                             mask where, mask troubled, real bound)
{
    struct polynomial element;
    element.state = next;
    element.extra = work;
    average_polynomial(&element, geometry);
    mask limited = limit_positivity(&element, where);
    if (BOUNDING_ENTROPY && any(troubled))
        limited |= limit_entropy(&element, troubled, bound);
    return limited;
}

INLINE mask limit(GLOBAL real *next, GLOBAL const real *geometry, GLOBAL real *work, mask where,
                  mask troubled, real bound)
{
    if (OVER_INTEGRATED)
        refine(conserved(next), &AT(work, UPDATE_SPARE), work);
    mask limited = no_lanes();
    FOR_ITEMS (only, any(where) ? 1 : 0)
        limited = limit_elements(next, geometry, work, where, troubled, bound);
    SYNC();
    return limited;
}

/* number: the step size and the stage's weight. integer: the block's element count, and whether
 * `starts` differs from `stages`. `nexts` may be `starts`, but not `stages`; its temperature is
 * set to a guess. */
KERNEL sf_update(struct sf_launch launch, GLOBAL const double *starts, GLOBAL const double *stages,
                 GLOBAL const double *geometries, GLOBAL const int *connectivity,
                 GLOBAL const double *diffusions, GLOBAL double *residuals, GLOBAL double *nexts,
                 GLOBAL double *report, GLOBAL double *scratch)
{
    const double step = launch.number[0], weight = launch.number[1];
    GLOBAL real *work = team_rows(scratch, WORK_ROWS);
    real count = splat(0.0);
    FOR_TILES (tile, launch) {
        GLOBAL const real *start = const_tile_of(starts, tile, STATE_ROWS);
        GLOBAL const real *stage = const_tile_of(stages, tile, STATE_ROWS);
        GLOBAL const real *geometry = const_tile_of(geometries, tile, GEOMETRY_ROWS);
        GLOBAL const real *diffusion = const_tile_of(diffusions, VISCOUS ? tile : 0, NODAL_ROWS);
        GLOBAL real *residual = residual_tile(residuals, tile, launch);
        GLOBAL real *next = tile_of(nexts, tile, STATE_ROWS);

        const mask troubled =
            BOUNDING_ENTROPY ? AT(residual, NODAL_ROWS + SF_SENSOR_TROUBLED) > 0.0 : no_lanes();
        real bound = splat(0.0);
        FOR_ITEMS (only, any(troubled) ? 1 : 0) {
            bound = least_entropy_around(stages, connectivity, tile);
            if (launch.integer[1])
                bound = minimum(bound, least_nodal_entropy(start));
        }
        SYNC();
        if (SMOOTHING)
            add_artificial_viscosity(stage, geometry, step, work, residual);
        combine(start, stage, geometry, residual, diffusion, troubled, step, weight, next);
        if (!LIMITING)
            continue;

        /* Conduction may lower the entropy, so it comes after the bound. */
        mask limited = limit(next, geometry, work, mask_not(no_lanes()), troubled, bound);
        if (VISCOUS && BOUNDING_ENTROPY) {
            add_diffusion(geometry, diffusion, troubled, weight * step, next);
            limited |= limit(next, geometry, work, troubled, no_lanes(), bound);
        }
        limited &= element_numbers(tile) < (double)launch.integer[0];
        count += select(limited, splat(1.0), splat(0.0));
    }
    shared_add(&report[SF_FLOW_LIMITED], count);
}

#endif
