/* The element that the kernels are specialised for: its sizes and geometry. */
#ifndef SF_KERNELS_ELEMENT_H
#define SF_KERNELS_ELEMENT_H

#include "kernels/device.h"
#include "kernels/flow_layout.h"
#include "kernels/thermo.h"

#include "generated/element.h"

enum {
    MOMENTUM = SF_FIELD_MOMENTUM(SF_SPECIES),
    ENERGY = SF_FIELD_ENERGY(SF_SPECIES, DIMENSION),
    VARIABLES = ENERGY + 1,
    TEMPERATURE = SF_FIELD_TEMPERATURE(SF_SPECIES, DIMENSION),
    SOUND_SPEED = SF_FIELD_SOUND_SPEED(SF_SPECIES, DIMENSION),
    STATE_ROWS = SF_STATE_FIELDS(SF_SPECIES, DIMENSION) * NODES,
    NODAL_ROWS = VARIABLES * NODES,
    FACE_ROWS = VARIABLES * FACE_POINTS,
    RESIDUAL_ROWS = NODAL_ROWS + SF_SENSOR_ROWS,
    CONNECTIVITY_ROWS = SF_CONNECTIVITY_ROWS(FACE_POINTS, FACES)
};

/* Stops the compilation if a kernel lays out more scratch rows than the host provides. */
#define FITS_WORK(name, rows)                                                                      \
    typedef char name##_fits_its_scratch[(int)(rows) <= WORK_ROWS ? 1 : -1]

/* A long chain of dependent operations leaves a CPU idle, unless several items take each link of it
 * in turn. This is how many: a divisor of `count`. A GPU has other threads for that. */
#define BATCH_OF(count)                                                                            \
    (SF_VECTOR == 1     ? 1                                                                        \
     : (count) % 8 == 0 ? 8                                                                        \
     : (count) % 7 == 0 ? 7                                                                        \
     : (count) % 6 == 0 ? 6                                                                        \
     : (count) % 5 == 0 ? 5                                                                        \
     : (count) % 4 == 0 ? 4                                                                        \
     : (count) % 3 == 0 ? 3                                                                        \
                        : 2 - (count) % 2)

/* Asks for part `share` of `shares` of a tile's rows, so that memory works while the core does. */
INLINE void prefetch_share(GLOBAL const real *tile, int rows, int share, int shares)
{
    const int each = (rows + shares - 1) / shares;
    UNROLL
    for (int row = 0; row < each; row++)
        PREFETCH(&AT(tile, share * each + row));
}

#define STATE(state, field, node) AT(&AT(state, node), (field)*NODES)

/* A residual holds only the groups of one launch. */
INLINE GLOBAL real *residual_tile(GLOBAL double *residual, int tile, struct sf_launch launch)
{
    return tile_of(residual, tile - launch.first * SF_SLICES, RESIDUAL_ROWS);
}

/* The place of each lane's element in its block. */
INLINE real element_numbers(int tile)
{
    return lane_numbers() + (double)(tile * SF_VECTOR);
}

INLINE GLOBAL const int *connectivity_row(GLOBAL const int *connectivity, int tile, int row)
{
    return connectivity + tile_offset(tile, CONNECTIVITY_ROWS) + (long)row * SF_LANES;
}

/* A face point's share of a tile's rows. */
INLINE void prefetch_connectivity(GLOBAL const int *connectivity, int tile, int point)
{
    PREFETCH(connectivity_row(connectivity, tile, SF_ACROSS_NODES + point));
    PREFETCH(
        connectivity_row(connectivity, tile, SF_BOUNDARY_KINDS(FACE_POINTS) + point_face[point]));
    if (VISCOUS)
        PREFETCH(connectivity_row(connectivity, tile, SF_ACROSS_FLUXES(FACE_POINTS) + point));
}

INLINE real boundary_kind(GLOBAL const int *connectivity, int tile, int face)
{
    return load_integers(
        connectivity_row(connectivity, tile, SF_BOUNDARY_KINDS(FACE_POINTS) + face));
}

/* Most tiles have no boundary, and need not ask again at each point. */
INLINE int touches_boundary(GLOBAL const int *connectivity, int tile)
{
    mask touches = no_lanes();
    UNROLL
    for (int face = 0; face < FACES; face++)
        touches |= boundary_kind(connectivity, tile, face) != (double)SF_INTERIOR;
    return any(touches);
}

struct vector {
    real x[DIMENSION];
};

INLINE real dot(struct vector a, struct vector b)
{
    real sum = a.x[0] * b.x[0];
    UNROLL
    for (int k = 1; k < DIMENSION; k++)
        sum += a.x[k] * b.x[k];
    return sum;
}

INLINE struct vector load_vector(GLOBAL const real *rows, int first)
{
    struct vector v;
    UNROLL
    for (int k = 0; k < DIMENSION; k++)
        v.x[k] = AT(&AT(rows, first), k);
    return v;
}

INLINE struct vector unit_vector(int axis)
{
    struct vector v;
    UNROLL
    for (int k = 0; k < DIMENSION; k++)
        v.x[k] = splat(k == axis ? 1.0 : 0.0);
    return v;
}

/* J times the gradient of reference coordinate i. */
INLINE struct vector metric(GLOBAL const real *geometry, int node, int i)
{
    return load_vector(geometry, METRIC_ROW + ((AFFINE ? 0 : node) * DIMENSION + i) * DIMENSION);
}

INLINE real inverse_jacobian(GLOBAL const real *geometry, int node)
{
    return AT(geometry, INVERSE_JACOBIAN_ROW + (AFFINE ? 0 : node));
}

INLINE struct vector outward_normal(GLOBAL const real *geometry, int point)
{
    return load_vector(geometry, NORMAL_ROW + (AFFINE ? point_face[point] : point) * DIMENSION);
}

INLINE real face_area(GLOBAL const real *geometry, int point)
{
    return AT(geometry, AREA_ROW + (AFFINE ? point_face[point] : point));
}

#endif
