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

INLINE struct number load_number(int parts, GLOBAL const real *matrix, long entry)
{
    const struct number x = {ROW(matrix, parts * entry), ROW(matrix, parts * entry + parts - 1)};
    return x;
}

INLINE void store_number(int parts, GLOBAL real *matrix, long entry, struct number x)
{
    ROW(matrix, parts * entry) = x.re;
    if (parts == 2)
        ROW(matrix, 2 * entry + 1) = x.im;
}

INLINE struct number load_item(int parts, const real *re, const real *im, long i)
{
    struct number x = {re[i], re[i]};
    if (parts == 2)
        x.im = im[i];
    return x;
}

INLINE void store_item(int parts, real *re, real *im, long i, struct number x)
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

/* The last rows of a sparse matrix are nearly full. They are eliminated in panels. */
#if SF_DENSE
#define PANEL 1
#define SINGLE_ROWS ORDER
#else
#define PANEL SF_PANEL_ROWS
#define SINGLE_ROWS (ORDER - SF_PANELS * PANEL)
#endif

/* Rows being eliminated, as [row][column]; each has a slot. */
struct panel {
    real re[ORDER * PANEL], im[ORDER * PANEL];
};

INLINE struct number panel_item(int parts, const struct panel *rows, int slot, int column)
{
    return load_item(parts, rows->re, rows->im, (long)slot * ORDER + column);
}

INLINE void set_panel_item(int parts, struct panel *rows, int slot, int column, struct number x)
{
    store_item(parts, rows->re, rows->im, (long)slot * ORDER + column, x);
}

INLINE void load_row(int parts, GLOBAL const real *J, struct number shift, int row, int slot,
                     struct panel *rows)
{
    FOR_PLACES (place, 0, ROW_LENGTH(row)) {
        const struct number own = {-ROW(J, ENTRY(row, place)), splat(-0.0)};
        set_panel_item(parts, rows, slot, COLUMN(row, place), own);
    }
    shift.re -= ROW(J, ENTRY(row, DIAGONAL(row)));
    if (row < SF_UNKNOWNS)
        set_panel_item(parts, rows, slot, row, shift);
}

/* Applies the pivots from `first` on to a row, and stores it. Returns where its own is negative. */
INLINE mask finish_row(int parts, int row, int slot, int first, struct panel *rows,
                       GLOBAL real *factors)
{
    FOR_PLACES (place, 0, DIAGONAL(row)) {
        const int pivot = COLUMN(row, place);
        const struct number multiple = panel_item(parts, rows, slot, pivot);
        store_number(parts, factors, ENTRY(row, place), multiple);
        if (pivot < first)
            continue;
        FOR_PLACES (above, DIAGONAL(pivot) + 1, ROW_LENGTH(pivot)) {
            const int column = COLUMN(pivot, above);
            set_panel_item(parts, rows, slot, column,
                           less_product(parts, panel_item(parts, rows, slot, column), multiple,
                                        load_number(parts, factors, ENTRY(pivot, above))));
        }
    }
    const struct number own = panel_item(parts, rows, slot, row), inverse = inverted(parts, own);
    store_number(parts, factors, ENTRY(row, DIAGONAL(row)), inverse);
    FOR_PLACES (place, DIAGONAL(row) + 1, ROW_LENGTH(row))
        store_number(parts, factors, ENTRY(row, place),
                     times(parts, inverse, panel_item(parts, rows, slot, COLUMN(row, place))));
    return own.re < 0.0;
}

#if !SF_DENSE
/* Applies all pivots before `first` to a panel, column by column. This multiplies some zeros, but
 * the sums stay in registers, and a store costs more than the arithmetic. */
INLINE void reduce_panel(int parts, int first, GLOBAL const real *factors, struct panel *rows)
{
    for (int column = 0; column < ORDER; column++) {
        struct number sum[PANEL];
        UNROLL
        for (int slot = 0; slot < PANEL; slot++)
            sum[slot] = panel_item(parts, rows, slot, column);
        for (int k = upper_start[column]; upper_row[k] < first; k++) {
            const struct number above = load_number(parts, factors, upper_entry[k]);
            UNROLL
            for (int slot = 0; slot < PANEL; slot++)
                sum[slot] = less_product(parts, sum[slot],
                                         panel_item(parts, rows, slot, upper_row[k]), above);
        }
        UNROLL
        for (int slot = 0; slot < PANEL; slot++)
            set_panel_item(parts, rows, slot, column, sum[slot]);
    }
}
#endif

/* Stores L with its diagonal inverted, and a U whose diagonal is 1 (Crout's form). Returns where
 * a real determinant is negative. */
INLINE mask factorise(int parts, GLOBAL const real *RESTRICT J, struct number shift,
                      GLOBAL real *RESTRICT factors)
{
    struct panel rows;
    mask negative = no_lanes();
    FOR_PLACES (row, 0, SINGLE_ROWS) {
        load_row(parts, J, shift, row, 0, &rows);
        negative = negative ^ finish_row(parts, row, 0, 0, &rows, factors);
    }
#if !SF_DENSE
    const struct number zero = {splat(0), splat(0)};
    for (int first = SINGLE_ROWS; first < ORDER; first += PANEL) {
        for (int i = 0; i < ORDER * PANEL; i++)
            store_item(parts, rows.re, rows.im, i, zero);
        for (int slot = 0; slot < PANEL; slot++)
            load_row(parts, J, shift, first + slot, slot, &rows);
        reduce_panel(parts, first, factors, &rows);
        for (int slot = 0; slot < PANEL; slot++)
            negative = negative ^ finish_row(parts, first + slot, slot, first, &rows, factors);
    }
#endif
    return negative;
}

/* An item less `count` entries of its row times their items, from a place on in a direction. The
 * long sums of a sparse matrix run as two chains. */
INLINE struct number reduce_row(int parts, GLOBAL const real *factors, int row, int place,
                                int direction, int count, const real *re, const real *im)
{
    const int chains = SF_DENSE ? 1 : 2;
    struct number sum[2] = {load_item(parts, re, im, row), {splat(0), splat(0)}};
    FOR_PLACES (turn, 0, (count + chains - 1) / chains) {
        UNROLL
        for (int chain = 0; chain < chains; chain++, place += direction)
            if (chain == 0 || turn * chains + chain < count)
                sum[chain] =
                    less_product(parts, sum[chain], load_number(parts, factors, ENTRY(row, place)),
                                 load_item(parts, re, im, COLUMN(row, place)));
    }
    if (chains == 2) {
        sum[0].re += sum[1].re;
        sum[0].im += sum[1].im;
    }
    return sum[0];
}

/* In place, on arrays of ORDER items of which SF_UNKNOWNS are given. Each sum takes the item that
 * was found last at its end, so that rows overlap in time. */
INLINE void substitute(int parts, GLOBAL const real *RESTRICT factors, real *re, real *im)
{
    const struct number zero = {splat(0), splat(0)};
    for (int row = SF_UNKNOWNS; row < ORDER; row++)
        store_item(parts, re, im, row, zero);
    FOR_PLACES (row, 0, ORDER) {
        const struct number sum = reduce_row(parts, factors, row, 0, 1, DIAGONAL(row), re, im);
        const struct number inverse = load_number(parts, factors, ENTRY(row, DIAGONAL(row)));
        store_item(parts, re, im, row, times(parts, sum, inverse));
    }
    FOR_PLACES (from_last, 1, ORDER) {
        const int row = ORDER - 1 - from_last, last = ROW_LENGTH(row) - 1;
        store_item(parts, re, im, row,
                   reduce_row(parts, factors, row, last, -1, last - DIAGONAL(row), re, im));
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
