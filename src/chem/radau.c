/* On the unit interval, let M be the monic polynomial whose s roots are the right Radau points.
 * U(x; z), the sum of M's m-th derivatives over z^(m+1), satisfies U' - z U = -M. So it is an
 * eigenvector of the collocation derivative for each z that makes U(0; z) vanish. */
#include "chem/radau.h"

#include "chem/source.h"
#include "kernels/layout.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#define STAGES (SF_MAX_ODE_DEGREE + 1)

typedef long double complex number;

typedef struct {
    int degree;
    long double a[STAGES + 1]; /* by rising power */
} polynomial;

typedef struct {
    double eigenvalue[STAGES][STAGES], modulus[STAGES];
    double to_stage[STAGES][STAGES][STAGES], from_stage[STAGES][STAGES][STAGES];
    double slope[STAGES][STAGES], lower_slope[STAGES][STAGES];
} tables;

static number value_at(const polynomial *p, number x)
{
    number sum = 0;
    for (int k = p->degree; k >= 0; k--)
        sum = sum * x + p->a[k];
    return sum;
}

static polynomial derivative(polynomial p)
{
    for (int k = 0; k < p.degree; k++)
        p.a[k] = (k + 1) * p.a[k + 1];
    p.degree--;
    return p;
}

static polynomial radau_polynomial(int s)
{
    polynomial m = {.degree = s};
    m.a[s] = 1;
    for (int k = s; k > 0; k--)
        m.a[k - 1] = -m.a[k] * k * k / ((long double)(s - k + 1) * (s + k - 1));
    return m;
}

static int by_falling_imaginary_part(const void *left, const void *right)
{
    const long double a = cimagl(*(const number *)left), b = cimagl(*(const number *)right);
    return (a < b) - (a > b);
}

static int by_rising_real_part(const void *left, const void *right)
{
    const long double a = creall(*(const number *)left), b = creall(*(const number *)right);
    return (a > b) - (a < b);
}

/* The Durand-Kerner iteration. */
static void find_roots(const polynomial *p, int (*order)(const void *, const void *), number *root)
{
    for (int i = 0; i < p->degree; i++)
        root[i] = (i ? root[i - 1] : 1) * (0.4L + 0.9L * I);
    for (int iteration = 0; iteration < 100; iteration++)
        for (int i = 0; i < p->degree; i++) {
            number others = p->a[p->degree];
            for (int j = 0; j < p->degree; j++)
                others *= j == i ? 1 : root[i] - root[j];
            root[i] -= value_at(p, root[i]) / others;
        }
    qsort(root, (size_t)p->degree, sizeof *root, order);
}

/* Gauss-Jordan elimination of the left half against the right. */
static void invert(int s, long double matrix[STAGES][2 * STAGES])
{
    for (int column = 0; column < s; column++) {
        int best = column;
        for (int row = column; row < s; row++)
            if (fabsl(matrix[row][column]) > fabsl(matrix[best][column]))
                best = row;
        const long double pivot = matrix[best][column];
        for (int k = 0; k < 2 * STAGES; k++) {
            const long double scaled = matrix[best][k] / pivot;
            matrix[best][k] = matrix[column][k];
            matrix[column][k] = scaled;
        }
        for (int row = 0; row < s; row++) {
            const long double multiple = row == column ? 0 : matrix[row][column];
            for (int k = 0; k < 2 * STAGES; k++)
                matrix[row][k] -= multiple * matrix[column][k];
        }
    }
}

static number eigenvector_at(polynomial m, number z, number x)
{
    number sum = 0;
    for (number power = 1 / z; m.degree >= 0; power /= z, m = derivative(m))
        sum += value_at(&m, x) * power;
    return sum;
}

static void fill_degree(int degree, tables *out)
{
    const int s = degree + 1;
    const polynomial m = radau_polynomial(s);
    polynomial characteristic = {.degree = s}, derived = m; /* z^(s+1) U(0; z) */
    for (int k = s; k >= 0; k--, derived = derivative(derived))
        characteristic.a[k] = derived.a[0];
    derived = derivative(characteristic);
    number point[STAGES], eigenvalue[STAGES];
    find_roots(&m, by_rising_real_part, point);
    find_roots(&characteristic, by_falling_imaginary_part, eigenvalue);
    out->modulus[degree] = (double)cabsl(eigenvalue[0]);

    long double matrix[STAGES][2 * STAGES] = {{0}};
    for (int mode = 0; mode < s; mode++) {
        /* Scaled so that a rate that is the same at all stages is 1 in each complex mode. A pair
         * adds twice its real part, in which the mode's imaginary part has the factor i. */
        const number z = eigenvalue[mode / 2];
        number scale = -1 / value_at(&derived, z);
        for (int k = 0; k < s; k++)
            scale *= z;
        if (mode / 2 < s / 2)
            scale *= mode % 2 ? 2 * I : 2;
        const number slope = -scale * m.a[0];
        const number leading_term = s * scale / z * radau_polynomial(degree).a[0];
        out->eigenvalue[degree][mode] = (double)(mode % 2 ? cimagl(z) : creall(z));
        out->slope[degree][mode] = (double)creall(slope);
        out->lower_slope[degree][mode] = (double)creall(slope - leading_term);
        for (int stage = 0; stage < s; stage++) {
            matrix[stage][mode] = creall(scale * eigenvector_at(m, z, creall(point[stage])));
            out->to_stage[degree][stage][mode] = (double)matrix[stage][mode];
        }
        matrix[mode][STAGES + mode] = 1;
    }
    invert(s, matrix);
    for (int mode = 0; mode < s; mode++)
        for (int stage = 0; stage < s; stage++)
            out->from_stage[degree][mode][stage] = (double)matrix[mode][STAGES + stage];
}

sf_status sf_radau_source(sf_buffer *source, sf_error *error)
{
    tables all = {0};
    for (int degree = 0; degree < STAGES; degree++)
        fill_degree(degree, &all);
    const int rows = STAGES * STAGES;
    sf_source_doubles(source, "radau_modulus", all.modulus, STAGES, 0);
    sf_source_doubles(source, "radau_eigenvalue", (const double *)all.eigenvalue, STAGES, STAGES);
    sf_source_doubles(source, "radau_to_stage", (const double *)all.to_stage, rows, STAGES);
    sf_source_doubles(source, "radau_from_stage", (const double *)all.from_stage, rows, STAGES);
    sf_source_doubles(source, "radau_slope", (const double *)all.slope, STAGES, STAGES);
    sf_source_doubles(source, "radau_lower_slope", (const double *)all.lower_slope, STAGES, STAGES);
    return sf_buffer_check(source, error);
}
