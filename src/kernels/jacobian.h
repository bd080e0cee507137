/* The Jacobian of the production rates at constant energy, and the matrices that are made of it.
 *
 * Temperature and the total concentration couple all species. A small mechanism has a dense matrix
 * with that coupling folded in. A large one keeps its sparsity through a border: two more unknowns,
 * the changes of the total and of ln T, whose rows are algebraic. */
#ifndef SF_KERNELS_JACOBIAN_H
#define SF_KERNELS_JACOBIAN_H

#include "kernels/rates.h"

/* A row of a thread's workspace. On a GPU, the lanes of a group lie side by side. */
#define WORK_STRIDE (SF_VECTOR == 1 ? SF_LANES : 1)
#define ROW(work, row) ((work)[(long)(row)*WORK_STRIDE])

/* The rates, and their derivatives by ln T and by the total concentration. */
struct rate_derivatives {
    real rate[SF_UNKNOWNS], by_log_T[SF_UNKNOWNS], by_total[SF_UNKNOWNS];
};

#include "generated/jacobian.h"

/* Entries are stored by rows, with rising columns and room for the fill of the elimination. An
 * entry's place counts from the start of its row. */
#if SF_DENSE
#define ORDER SF_UNKNOWNS
#define ROW_LENGTH(row) ORDER
#define ENTRY(row, place) ((row)*ORDER + (place))
#define DIAGONAL(row) (row)
#define COLUMN(row, place) (place)
#else
#define ORDER (SF_UNKNOWNS + 2)
#define ROW_LENGTH(row) (row_start[(row) + 1] - row_start[row])
#define ENTRY(row, place) ((long)row_start[row] + (place))
#define DIAGONAL(row) diagonal_place[row]
#define COLUMN(row, place) entry_column[ENTRY(row, place)]
#endif

/* The place where the species' columns of a row end. */
#define SPECIES_END(row) (ROW_LENGTH(row) - (ORDER - SF_UNKNOWNS))

#define FOR_PLACES(place, first, end)                                                              \
    UNROLL_UNKNOWNS                                                                                \
    for (int place = (first), place##_end = (end); (place) < place##_end; (place)++)

struct linearisation {
    struct rate_derivatives of;
    real warming[SF_UNKNOWNS]; /* d ln T / dC */
    real energy;               /* J/m3; the enthalpy at constant pressure */
};

/* At constant pressure the unknowns are amounts in what is now a unit volume, which grows with
 * their total and with T. This leaves out that inert colliders are diluted too, a term that is
 * proportional to the net rates and so does not hinder Newton's method. */
FUNCTION void add_expansion(const real *C, GLOBAL const real *J, struct rate_derivatives *of)
{
    const real total = total_concentration(C), inverse_total = reciprocal(total);
    for (int u = 0; u < SF_UNKNOWNS; u++) {
        real by_log_volume = of->rate[u] - of->by_total[u] * total;
        for (int place = 0; place < SPECIES_END(u); place++)
            by_log_volume -= ROW(J, ENTRY(u, place)) * C[unknown_species[COLUMN(u, place)]];
        of->by_total[u] += by_log_volume * inverse_total;
        of->by_log_T[u] += by_log_volume;
    }
}

INLINE void add_coupling(const struct linearisation *about, GLOBAL real *RESTRICT J)
{
#if SF_DENSE
    FOR_UNKNOWNS (u)
        FOR_UNKNOWNS (v)
            ROW(J, ENTRY(u, v)) +=
                about->of.by_total[u] + about->of.by_log_T[u] * about->warming[v];
#else
    FOR_UNKNOWNS (u) {
        ROW(J, ENTRY(u, SPECIES_END(u))) = about->of.by_total[u];
        ROW(J, ENTRY(u, SPECIES_END(u) + 1)) = about->of.by_log_T[u];
        ROW(J, ENTRY(SF_UNKNOWNS, u)) = splat(1);
        ROW(J, ENTRY(SF_UNKNOWNS + 1, u)) = about->warming[u];
    }
    for (int row = SF_UNKNOWNS; row < ORDER; row++)
        for (int column = SF_UNKNOWNS; column < ORDER; column++)
            ROW(J, ENTRY(row, column)) = splat(row == column ? -1 : 0);
#endif
}

/* Fills SF_ENTRIES rows of J. */
FUNCTION void linearise(const real *RESTRICT C, real T, real trace, int isobaric,
                        struct linearisation *RESTRICT about, GLOBAL real *RESTRICT J)
{
    struct conditions at;
    set_conditions(&at, C, T, trace, 1);

    real energy[SF_SPECIES];
    const double work = isobaric ? SF_GAS_CONSTANT : 0;
    const struct caloric mixture = mixture_caloric(C, T);
    species_energies(T, work * T, energy);
    about->energy = mixture.energy + work * at.total * T;
    const real cooling = -reciprocal((mixture.heat_capacity + work * at.total) * T);
    FOR_UNKNOWNS (u)
        about->warming[u] = energy[unknown_species[u]] * cooling;
    if (!SF_WRITES_ALL) {
        FOR_UNKNOWNS (u)
            about->of.rate[u] = about->of.by_log_T[u] = about->of.by_total[u] = splat(0);
        for (int entry = 0; entry < SF_ENTRIES; entry++)
            ROW(J, entry) = splat(0);
    }
    all_derivatives(&at, C, &about->of, J);
    if (any(T < SF_COLDEST_RATES))
        FOR_UNKNOWNS (u)
            about->of.by_log_T[u] = select(T < SF_COLDEST_RATES, splat(0), about->of.by_log_T[u]);
    if (isobaric)
        add_expansion(C, J, &about->of);
    add_coupling(about, J);
}

#endif
