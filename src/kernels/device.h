/* The few names that let one kernel source serve C, OpenCL C and CUDA.
 *
 * A `real` holds SF_VECTOR lanes: a vector on a CPU, one double on a GPU. A tile is the part of a
 * group that one `real` spans. A team works on one group at a time: on a CPU it is one thread, on
 * a GPU a work-group of SF_LANES by some number of threads, which share out FOR_ITEMS loops.
 *
 * Comparisons of reals give a `mask`, which combines with & and |, and is negated by mask_not.
 * A lane's result must not depend on the other lanes: any() may only skip work whose result
 * select() would discard. SYNC() must never stand under a condition that depends on data. */
#ifndef SF_KERNELS_DEVICE_H
#define SF_KERNELS_DEVICE_H

#include "kernels/layout.h"

#if defined(__OPENCL_VERSION__) || defined(__CUDACC_RTC__)
#include "kernels/device_gpu.h"
#else
#include "kernels/device_cpu.h"
#endif

#define SF_SLICES (SF_LANES / SF_VECTOR)

/* Row `row` of a tile's data. */
#define AT(tile_data, row) ((tile_data)[(long)(row)*SF_SLICES])

/* Every tile of the launch's groups that falls to this thread. */
#define FOR_TILES(tile, launch)                                                                    \
    for (int tile = ((launch).first + TEAM_INDEX) * SF_SLICES + FIRST_SLICE;                       \
         (tile) < ((launch).first + (launch).count) * SF_SLICES; (tile) += TILE_STRIDE)

/* Independent pieces of a tile's work. SYNC() makes their results visible to the team. */
#define FOR_ITEMS(item, count) for (int item = MEMBER_INDEX; (item) < (count); (item) += TEAM_SIZE)

/* Where a tile starts in an array of `rows` rows per group, in scalars. */
INLINE long tile_offset(int tile, int rows)
{
    return (long)(tile / SF_SLICES) * rows * SF_LANES + (long)(tile % SF_SLICES) * SF_VECTOR;
}

INLINE GLOBAL real *tile_of(GLOBAL double *array, int tile, int rows)
{
    return (GLOBAL real *)(array + tile_offset(tile, rows));
}

INLINE GLOBAL const real *const_tile_of(GLOBAL const double *array, int tile, int rows)
{
    return (GLOBAL const real *)(array + tile_offset(tile, rows));
}

/* This team's part of a scratch buffer of `rows` rows per team; index it with AT. */
INLINE GLOBAL real *team_rows(GLOBAL double *scratch, int rows)
{
    return tile_of(scratch, TEAM_INDEX * SF_SLICES + FIRST_SLICE, rows);
}

INLINE real clamp_to(real x, real low, real high)
{
    return minimum(maximum(x, low), high);
}

INLINE mask is_finite(real x)
{
    return absolute(x) <= 1.7976931348623157e308;
}

#endif
