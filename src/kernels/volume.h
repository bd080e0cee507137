/* The volume integral of the convective flux. */
#ifndef SF_KERNELS_VOLUME_H
#define SF_KERNELS_VOLUME_H

#include "kernels/over_integration.h"

enum {
    VOLUME_FLUX = 0,
    VOLUME_FINE = VOLUME_FLUX + DIMENSION * NODAL_ROWS
};
FITS_WORK(volume, VOLUME_FINE + (OVER_INTEGRATED ? FINE_VOLUME_ROWS : 0));

/* Sets flux[i][node][variable] = metric_i . F. */
INLINE void collocate_volume(GLOBAL const real *state, GLOBAL const real *geometry,
                             GLOBAL const real *coming, GLOBAL real *flux)
{
    FOR_ITEMS (node, NODES) {
        prefetch_share(coming, STATE_ROWS, node, NODES);
        struct gas gas;
        load_gas(state, node, &gas);
        UNROLL
        for (int i = 0; i < DIMENSION; i++) {
            real along_metric[VARIABLES];
            convective_flux(&gas, metric(geometry, node, i), along_metric);
            store_point(flux, i * NODES + node, along_metric);
        }
    }
    SYNC();
}

/* Starts the residual. integer[0]: how many groups ahead to fetch the state into the cache. */
KERNEL sf_volume(struct sf_launch launch, GLOBAL const double *states,
                 GLOBAL const double *geometries, GLOBAL double *residuals, GLOBAL double *scratch)
{
    GLOBAL real *work = team_rows(scratch, WORK_ROWS);
    GLOBAL real *flux = &AT(work, VOLUME_FLUX);
    FOR_TILES (tile, launch) {
        GLOBAL const real *state = const_tile_of(states, tile, STATE_ROWS);
        GLOBAL const real *geometry = const_tile_of(geometries, tile, GEOMETRY_ROWS);
        prefetch_share(&AT(geometry, (long)launch.integer[0] * GEOMETRY_ROWS),
                       AFFINE ? GEOMETRY_ROWS : 0, 0, 1);
        if (OVER_INTEGRATED)
            over_integrate_volume(state, geometry, &AT(work, VOLUME_FINE), flux);
        else
            collocate_volume(state, geometry, &AT(state, (long)launch.integer[0] * STATE_ROWS),
                             flux);
        apply(OPERATOR(weak), by_point(flux, VARIABLES), residual_tile(residuals, tile, launch));
    }
}

#endif
