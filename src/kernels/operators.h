/* The linear operators of the reference element, and the fields that they act on. */
#ifndef SF_KERNELS_OPERATORS_H
#define SF_KERNELS_OPERATORS_H

#include "kernels/element.h"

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

/* sum[field] += sign (one row of the operator times that field). */
INLINE void add_row(struct sparse matrix, int row, struct fields fields, double sign, real *sum)
{
    UNROLL_FULLY
    for (int k = 0; k < matrix.width; k++) {
        const int entry = row * matrix.width + k;
        const double weight = sign * matrix.value[entry];
        GLOBAL const real *point =
            &AT(fields.rows, (long)matrix.column[entry] * fields.point_stride);
        UNROLL
        for (int f = 0; f < fields.count; f++)
            sum[f] += weight * AT(point, f * fields.field_stride);
    }
}

/* result[field] = one row of the operator times that field. */
INLINE void apply_row(struct sparse matrix, int row, struct fields fields, real *result)
{
    UNROLL
    for (int f = 0; f < fields.count; f++)
        result[f] = splat(-0.0);
    add_row(matrix, row, fields, 1.0, result);
}

INLINE void multiply_row(struct sparse matrix, int row, struct fields fields, int kept, double sign,
                         GLOBAL real *result)
{
    real sum[VARIABLES];
    UNROLL
    for (int f = 0; f < fields.count; f++)
        sum[f] = kept ? AT(result, f) : splat(-0.0);
    add_row(matrix, row, fields, sign, sum);
    UNROLL
    for (int f = 0; f < fields.count; f++)
        AT(result, f) = sum[f];
}

INLINE void store_point(GLOBAL real *rows, int point, const real *values)
{
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        AT(&AT(rows, (long)point * VARIABLES), v) = values[v];
}

INLINE void load_point(struct fields fields, int point, real *values)
{
    UNROLL
    for (int f = 0; f < fields.count; f++)
        values[f] =
            AT(&AT(fields.rows, (long)point * fields.point_stride), f * fields.field_stride);
}

/* Up to this many entries, a CPU gets an operator as straight lines of code for one field. Then it
 * looks up no columns, and a value that it has loaded serves all rows. */
#define MOST_STRAIGHT_ENTRIES (SF_VECTOR > 1 ? 1024 : 0)

/* result[row][field] = kept result[row][field] + sign (the operator times that field), where `kept`
 * is 0 or 1. The team's results are not yet visible to one another. */
INLINE void multiply(struct sparse matrix, struct fields fields, int kept, double sign,
                     GLOBAL real *RESTRICT result)
{
    const int rows = matrix.rows;
    if (rows * matrix.width > MOST_STRAIGHT_ENTRIES) {
        FOR_ITEMS (row, rows)
            multiply_row(matrix, row, fields, kept, sign, &AT(result, row * VARIABLES));
        return;
    }
    KEEP_LOOP
    for (int f = 0; f < fields.count; f++) {
        const struct fields field = {&AT(fields.rows, f * fields.field_stride), 1, 0,
                                     fields.point_stride};
        GLOBAL real *column = &AT(result, f);
        UNROLL_FULLY
        for (int row = 0; row < rows; row++)
            multiply_row(matrix, row, field, kept, sign, &AT(column, row * VARIABLES));
    }
}

/* The team applies an operator to all variables; the result is [point][variable]. */
INLINE void apply(struct sparse matrix, struct fields fields, GLOBAL real *result)
{
    multiply(matrix, fields, 0, 1.0, result);
    SYNC();
}

/* gradient[field] += the gradient at a node, whose derivatives along the reference axes are the
 * rows `node` of the operator's DIMENSION parts. */
INLINE void add_gradient(struct sparse matrix, struct fields fields, GLOBAL const real *geometry,
                         int node, struct vector *gradient)
{
    const real scale = inverse_jacobian(geometry, node);
    UNROLL
    for (int i = 0; i < DIMENSION; i++) {
        real slope[VARIABLES];
        apply_row(matrix, i * NODES + node, fields, slope);
        const struct vector direction = metric(geometry, node, i);
        UNROLL
        for (int k = 0; k < DIMENSION; k++) {
            const real factor = scale * direction.x[k];
            UNROLL
            for (int f = 0; f < fields.count; f++)
                gradient[f].x[k] += factor * slope[f];
        }
    }
}

/* The gradient of each field of the element's own polynomial, at a node. */
INLINE void local_gradient(struct fields fields, GLOBAL const real *geometry, int node,
                           struct vector *gradient)
{
    UNROLL
    for (int f = 0; f < fields.count; f++)
        UNROLL
    for (int k = 0; k < DIMENSION; k++)
        gradient[f].x[k] = splat(-0.0);
    add_gradient(OPERATOR(derivative), fields, geometry, node, gradient);
}

#endif
