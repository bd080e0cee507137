#include "mesh/spectrum.h"

#include <math.h>

enum {
    ITERATIONS = 200
};

/* Returns the length of the result. */
static double multiply(const sf_sparse *matrix, const double *x, double scale, double *result)
{
    double square = 0;
    for (int row = 0; row < matrix->rows; row++) {
        double sum = 0;
        for (int k = row * matrix->width; k < (row + 1) * matrix->width; k++)
            sum += matrix->value[k] * x[matrix->column[k]];
        result[row] = scale * sum;
        square += result[row] * result[row];
    }
    return sqrt(square);
}

/* Power iteration on second * first, from a vector that is rough on entries `low` to `high` - 1.
 * It is used in place of LAPACK because the result enters the kernels, and so must have the same
 * bits with every BLAS. */
static sf_status largest_eigenvalue(const sf_sparse *first, const sf_sparse *second, int low,
                                    int high, double *eigenvalue, sf_error *error)
{
    sf_arena arena = {0};
    double *x;
    SF_NEW(&arena, x, 2 * first->rows, error);
    double *between = x + first->rows;
    for (int k = low; k < high; k++)
        x[k] = 1 + (k * k * 7 + k * 3) % 11;
    *eigenvalue = 1;
    for (int iteration = 0; iteration<ITERATIONS && * eigenvalue> 0; iteration++) {
        multiply(first, x, 1, between);
        *eigenvalue = multiply(second, between, 1 / *eigenvalue, x);
    }
    sf_arena_free(&arena);
    return SF_OK;
}

sf_status sf_derivative_norm(const sf_reference *reference, int i, double *norm, sf_error *error)
{
    return largest_eigenvalue(&reference->derivative[i], &reference->weak[i], 0, reference->nodes,
                              norm, error);
}

sf_status sf_lifting_norm(const sf_reference *reference, int face, double *norm, sf_error *error)
{
    SF_TRY(largest_eigenvalue(&reference->own_lift, &reference->own_lift,
                              reference->face_start[face], reference->face_start[face + 1], norm,
                              error));
    *norm = sqrt(*norm);
    return SF_OK;
}
