/* Solves (shift - J) x = b for a real or a complex shift, in a fixed order of elimination.
 *
 * There is no pivoting, which lanes could not share. A poor pivot makes a sub-step fail, and the
 * shorter one that follows has a larger shift. `parts` is 1 for real numbers and 2 for complex
 * ones, which take two rows each; it is a constant wherever these functions are inlined. */
#ifndef SF_KERNELS_LINEAR_SOLVE_H
#define SF_KERNELS_LINEAR_SOLVE_H

#include "kernels/jacobian.h"

struct number {
    real re, im;
};

INLINE struct number load_number(int parts, GLOBAL const real *matrix, int entry)
{
    const struct number x = {ROW(matrix, parts * entry), ROW(matrix, parts * entry + parts - 1)};
    return x;
}

INLINE void store_number(int parts, GLOBAL real *matrix, int entry, struct number x)
{
    ROW(matrix, parts * entry) = x.re;
    if (parts == 2)
        ROW(matrix, 2 * entry + 1) = x.im;
}

INLINE struct number load_item(int parts, const real *re, const real *im, int i)
{
    struct number x = {re[i], re[i]};
    if (parts == 2)
        x.im = im[i];
    return x;
}

INLINE void store_item(int parts, real *re, real *im, int i, struct number x)
{
    re[i] = x.re;
    if (parts == 2)
        im[i] = x.im;
}

INLINE struct number times(int parts, struct number a, struct number b)
{
    struct number product = {a.re * b.re, a.re * b.im + a.im * b.re};
    if (parts == 2)
        product.re -= a.im * b.im;
    return product;
}

/* sum - a b */
INLINE struct number less_product(int parts, struct number sum, struct number a, struct number b)
{
    sum.re -= a.re * b.re;
    if (parts == 2) {
        sum.re += a.im * b.im;
        sum.im = (sum.im - a.re * b.im) - a.im * b.re;
    }
    return sum;
}

INLINE struct number inverted(int parts, struct number a)
{
    if (parts == 1) {
        a.re = reciprocal(a.re);
        return a;
    }
    const real inverse_square = reciprocal(a.re * a.re + a.im * a.im);
    const struct number inverse = {a.re * inverse_square, -a.im * inverse_square};
    return inverse;
}

/* Stores L with its diagonal inverted, and a U whose diagonal is 1 (Crout's form). Returns where
 * a real determinant is negative. */
INLINE mask factorise(int parts, GLOBAL const real *RESTRICT J, struct number shift,
                      GLOBAL real *RESTRICT factors)
{
    real re[ORDER], im[ORDER];
    mask negative = no_lanes();
    UNROLL_UNKNOWNS
    for (int row = 0; row < ORDER; row++) {
        UNROLL_UNKNOWNS
        for (int entry = ROW_START(row); entry < ROW_START(row + 1); entry++) {
            const struct number own = {-ROW(J, entry), splat(0)};
            store_item(parts, re, im, COLUMN(entry), own);
        }
        if (row < SF_UNKNOWNS) {
            const struct number own = {shift.re + re[row], shift.im};
            store_item(parts, re, im, row, own);
        }
        UNROLL_UNKNOWNS
        for (int entry = ROW_START(row); entry < DIAGONAL(row); entry++) {
            const int pivot = COLUMN(entry), end = ROW_START(pivot + 1);
            const struct number multiple = load_item(parts, re, im, pivot);
            store_number(parts, factors, entry, multiple);
            UNROLL_UNKNOWNS
            for (int above = DIAGONAL(pivot) + 1; above < end; above++) {
                const int column = COLUMN(above);
                store_item(parts, re, im, column,
                           less_product(parts, load_item(parts, re, im, column), multiple,
                                        load_number(parts, factors, above)));
            }
        }
        negative = negative ^ (re[row] < 0.0);
        const struct number inverse = inverted(parts, load_item(parts, re, im, row));
        store_number(parts, factors, DIAGONAL(row), inverse);
        UNROLL_UNKNOWNS
        for (int entry = DIAGONAL(row) + 1; entry < ROW_START(row + 1); entry++)
            store_number(parts, factors, entry,
                         times(parts, inverse, load_item(parts, re, im, COLUMN(entry))));
    }
    return negative;
}

/* In place, on arrays of ORDER items of which SF_UNKNOWNS are given. */
INLINE void substitute(int parts, GLOBAL const real *RESTRICT factors, real *re, real *im)
{
    const struct number zero = {splat(0), splat(0)};
    for (int row = SF_UNKNOWNS; row < ORDER; row++)
        store_item(parts, re, im, row, zero);
    UNROLL_UNKNOWNS
    for (int row = 0; row < ORDER; row++) {
        struct number sum = load_item(parts, re, im, row);
        UNROLL_UNKNOWNS
        for (int entry = ROW_START(row); entry < DIAGONAL(row); entry++)
            sum = less_product(parts, sum, load_number(parts, factors, entry),
                               load_item(parts, re, im, COLUMN(entry)));
        store_item(parts, re, im, row,
                   times(parts, sum, load_number(parts, factors, DIAGONAL(row))));
    }
    UNROLL_UNKNOWNS
    for (int row = ORDER - 2; row >= 0; row--) {
        struct number sum = load_item(parts, re, im, row);
        UNROLL_UNKNOWNS
        for (int entry = ROW_START(row + 1) - 1; entry > DIAGONAL(row); entry--)
            sum = less_product(parts, sum, load_number(parts, factors, entry),
                               load_item(parts, re, im, COLUMN(entry)));
        store_item(parts, re, im, row, sum);
    }
}

FUNCTION mask factorise_real(GLOBAL const real *RESTRICT J, real shift,
                             GLOBAL real *RESTRICT factors)
{
    const struct number number = {shift, shift};
    return factorise(1, J, number, factors);
}

FUNCTION void factorise_complex(GLOBAL const real *RESTRICT J, real re, real im,
                                GLOBAL real *RESTRICT factors)
{
    const struct number shift = {re, im};
    factorise(2, J, shift, factors);
}

FUNCTION void solve_real(GLOBAL const real *RESTRICT factors, real *RESTRICT x)
{
    substitute(1, factors, x, x);
}

FUNCTION void solve_complex(GLOBAL const real *RESTRICT factors, real *RESTRICT re,
                            real *RESTRICT im)
{
    substitute(2, factors, re, im);
}

#endif
