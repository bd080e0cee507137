#include "mesh/dense.h"

#include <math.h>
#include <string.h>

sf_dense sf_dense_zero(sf_arena *arena, int rows, int columns)
{
    const size_t count = (size_t)rows * (size_t)columns;
    return (sf_dense){rows, columns, sf_arena_alloc(arena, count, sizeof(long double))};
}

sf_dense sf_dense_identity(sf_arena *arena, int size)
{
    const sf_dense identity = sf_dense_zero(arena, size, size);
    for (int i = 0; identity.entries && i < size; i++)
        sf_dense_row(identity, i)[i] = 1;
    return identity;
}

sf_dense sf_dense_transpose(sf_arena *arena, sf_dense a)
{
    const sf_dense transpose = sf_dense_zero(arena, a.columns, a.rows);
    if (!a.entries || !transpose.entries)
        return (sf_dense){0};
    for (int i = 0; i < a.rows; i++)
        for (int j = 0; j < a.columns; j++)
            sf_dense_row(transpose, j)[i] = sf_dense_row(a, i)[j];
    return transpose;
}

sf_dense sf_dense_product(sf_arena *arena, sf_dense a, sf_dense b)
{
    const sf_dense product = sf_dense_zero(arena, a.rows, b.columns);
    if (!a.entries || !b.entries || !product.entries)
        return (sf_dense){0};
    for (int i = 0; i < a.rows; i++)
        for (int j = 0; j < b.columns; j++) {
            long double sum = 0;
            for (int k = 0; k < a.columns; k++)
                sum += sf_dense_row(a, i)[k] * sf_dense_row(b, k)[j];
            sf_dense_row(product, i)[j] = sum;
        }
    return product;
}

/* One Gauss-Jordan step on the columns from `first`; row `pivot` is swapped into row k first. */
static void eliminate(sf_dense a, int k, int pivot, const long double *column, int first)
{
    long double *row = sf_dense_row(a, k), *other = sf_dense_row(a, pivot);
    for (int j = first; j < a.columns; j++) {
        const long double value = other[j];
        other[j] = row[j];
        row[j] = value / column[pivot];
    }
    for (int i = 0; i < a.rows; i++)
        for (int j = first; i != k && j < a.columns; j++)
            sf_dense_row(a, i)[j] -= column[i == pivot ? k : i] * row[j];
}

sf_dense sf_dense_inverse(sf_arena *arena, sf_dense a)
{
    const int n = a.rows;
    const sf_dense work = sf_dense_zero(arena, n, n), inverse = sf_dense_identity(arena, n);
    long double *column = sf_dense_zero(arena, n, 1).entries;
    if (!a.entries || !work.entries || !inverse.entries || !column)
        return (sf_dense){0};
    memcpy(work.entries, a.entries, (size_t)n * (size_t)n * sizeof *a.entries);
    for (int k = 0; k < n; k++) {
        int pivot = k;
        for (int i = 0; i < n; i++) {
            column[i] = sf_dense_row(work, i)[k];
            if (i > k && fabsl(column[i]) > fabsl(column[pivot]))
                pivot = i;
        }
        eliminate(work, k, pivot, column, k);
        eliminate(inverse, k, pivot, column, 0);
    }
    return inverse;
}

sf_dense sf_dense_kronecker(sf_arena *arena, int factors, const sf_dense *factor)
{
    sf_dense fast = sf_dense_identity(arena, 1);
    for (int f = 0; f < factors; f++) {
        const sf_dense slow = factor[f];
        const sf_dense both =
            sf_dense_zero(arena, fast.rows * slow.rows, fast.columns * slow.columns);
        if (!fast.entries || !slow.entries || !both.entries)
            return (sf_dense){0};
        for (int i = 0; i < both.rows; i++) {
            const long double *a = sf_dense_row(fast, i % fast.rows);
            const long double *b = sf_dense_row(slow, i / fast.rows);
            long double *entry = sf_dense_row(both, i);
            for (int j = 0; j < slow.columns; j++)
                for (int k = 0; k < fast.columns; k++)
                    *entry++ = a[k] * b[j];
        }
        fast = both;
    }
    return fast;
}
