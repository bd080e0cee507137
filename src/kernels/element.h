/* The element that the kernels are specialised for: its sizes, geometry and operators. */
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

#define STATE(state, field, node) AT(state, (field)*NODES + (node))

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

INLINE real boundary_kind(GLOBAL const int *connectivity, int tile, int face)
{
    return load_integers(
        connectivity_row(connectivity, tile, SF_BOUNDARY_KINDS(FACE_POINTS) + face));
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
        v.x[k] = AT(rows, first + k);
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

/* An operator of the reference element, with `width` entries in each row. */
struct sparse {
    CONSTANT int *column;
    CONSTANT double *value;
    int rows, width;
};

INLINE struct sparse make_sparse(CONSTANT int *column, CONSTANT double *value, int rows, int width)
{
    const struct sparse matrix = {column, value, rows, width};
    return matrix;
}

#define OPERATOR(name) make_sparse(name##_column, name##_value, name##_rows, name##_width)

/* Rows that hold several fields at several points. */
struct fields {
    GLOBAL const real *rows;
    int count, field_stride, point_stride;
};

/* As scratch is laid out: [point][field]. */
INLINE struct fields by_point(GLOBAL const real *rows, int count)
{
    const struct fields fields = {rows, count, 1, count};
    return fields;
}

/* The conserved variables of a state. */
INLINE struct fields conserved(GLOBAL const real *state)
{
    const struct fields fields = {state, VARIABLES, NODES, 1};
    return fields;
}

/* result[field] = one row of the operator times that field. */
INLINE void apply_row(struct sparse matrix, int row, struct fields fields, real *result)
{
    UNROLL
    for (int f = 0; f < fields.count; f++)
        result[f] = splat(0.0);
    UNROLL
    for (int k = 0; k < matrix.width; k++) {
        const int entry = row * matrix.width + k;
        const double weight = matrix.value[entry];
        GLOBAL const real *point = &AT(fields.rows, matrix.column[entry] * fields.point_stride);
        UNROLL
        for (int f = 0; f < fields.count; f++)
            result[f] += weight * AT(point, f * fields.field_stride);
    }
}

INLINE void store_point(GLOBAL real *rows, int point, const real *values)
{
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        AT(rows, point * VARIABLES + v) = values[v];
}

INLINE void load_point(struct fields fields, int point, real *values)
{
    UNROLL
    for (int f = 0; f < fields.count; f++)
        values[f] = AT(fields.rows, f * fields.field_stride + point * fields.point_stride);
}

/* The team applies an operator to all variables; the result is [point][variable]. */
INLINE void apply(struct sparse matrix, struct fields fields, GLOBAL real *result)
{
    FOR_ITEMS (row, matrix.rows) {
        real values[VARIABLES];
        apply_row(matrix, row, fields, values);
        store_point(result, row, values);
    }
    SYNC();
}

/* The gradient of each field of the element's own polynomial, at a node. */
INLINE void local_gradient(struct fields fields, GLOBAL const real *geometry, int node,
                           struct vector *gradient)
{
    const real scale = inverse_jacobian(geometry, node);
    UNROLL
    for (int i = 0; i < DIMENSION; i++) {
        real slope[VARIABLES];
        apply_row(OPERATOR(derivative), i * NODES + node, fields, slope);
        const struct vector direction = metric(geometry, node, i);
        UNROLL
        for (int k = 0; k < DIMENSION; k++) {
            const real factor = scale * direction.x[k];
            UNROLL
            for (int f = 0; f < fields.count; f++)
                gradient[f].x[k] = i ? gradient[f].x[k] + factor * slope[f] : factor * slope[f];
        }
    }
}

#endif
