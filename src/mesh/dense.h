/* Small matrices in long double, so that operators built from them are right to the last bit of a
 * double. LAPACK has no such precision.
 *
 * A failed allocation gives a matrix with null entries, and so does any operation on one: check
 * only the last result. */
#ifndef SF_MESH_DENSE_H
#define SF_MESH_DENSE_H

#include "base/arena.h"

typedef struct {
    int rows, columns;
    long double *entries; /* [row][column] */
} sf_dense;

static inline long double *sf_dense_row(sf_dense a, int row)
{
    return a.entries + (size_t)row * (size_t)a.columns;
}

sf_dense sf_dense_zero(sf_arena *arena, int rows, int columns);
sf_dense sf_dense_identity(sf_arena *arena, int size);
sf_dense sf_dense_transpose(sf_arena *arena, sf_dense a);
sf_dense sf_dense_product(sf_arena *arena, sf_dense a, sf_dense b);
sf_dense sf_dense_inverse(sf_arena *arena, sf_dense a);

/* The Kronecker product; the indices of factor[0] run fastest. */
sf_dense sf_dense_kronecker(sf_arena *arena, int factors, const sf_dense *factor);

#endif
