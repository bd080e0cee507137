/* Moves face values between a block's arrays and the traces that blocks exchange, as mesh/block.h
 * lays them out. A launch's groups are chunks here. integer[0] and integer[1] are the array's
 * fields and its points to an element. */
#ifndef SF_KERNELS_HALO_H
#define SF_KERNELS_HALO_H

#include "kernels/device.h"

/* integer[2]: where the list of points to send starts in `connectivity`. */
KERNEL sf_pack(struct sf_launch launch, GLOBAL const double *array, GLOBAL const int *connectivity,
               GLOBAL double *traces)
{
    const int fields = launch.integer[0];
    const long stride = (long)launch.integer[1] * SF_LANES;
    FOR_TILES (tile, launch) {
        GLOBAL const int *sent = connectivity + launch.integer[2] + tile_offset(tile, 1);
        GLOBAL real *trace = tile_of(traces, tile, fields);
        FOR_ITEMS (field, fields)
            AT(trace, field) = gather(array + field * stride, sent);
    }
}

/* integer[2]: the chunk that the launch's first one becomes, counted from the array's start. */
KERNEL sf_unpack(struct sf_launch launch, GLOBAL const double *traces, GLOBAL double *array)
{
    const int fields = launch.integer[0], points = launch.integer[1];
    FOR_TILES (tile, launch) {
        const int chunk = tile / SF_SLICES - launch.first + launch.integer[2];
        GLOBAL const real *trace = const_tile_of(traces, tile, fields);
        GLOBAL real *ghost =
            tile_of(array, chunk / points * SF_SLICES + tile % SF_SLICES, fields * points);
        FOR_ITEMS (field, fields)
            AT(ghost, field * points + chunk % points) = AT(trace, field);
    }
}

/* Copies whole groups, of integer[0] rows each. */
KERNEL sf_copy(struct sf_launch launch, GLOBAL const double *from, GLOBAL double *to)
{
    const int rows = launch.integer[0];
    FOR_TILES (tile, launch) {
        GLOBAL const real *source = const_tile_of(from, tile, rows);
        GLOBAL real *target = tile_of(to, tile, rows);
        FOR_ITEMS (row, rows)
            AT(target, row) = AT(source, row);
    }
}

#endif
