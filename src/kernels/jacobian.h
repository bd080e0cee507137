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

/* Entries are stored by rows, with rising columns and room for the fill of the elimination. */
#if SF_DENSE
#define ORDER SF_UNKNOWNS
#define ROW_START(row) ((row)*ORDER)
#define DIAGONAL(row) ((row) * (ORDER + 1))
#define COLUMN(entry) ((entry) % ORDER)
#else
#define ORDER (SF_UNKNOWNS + 2)
#define ROW_START(row) row_start[row]
#define DIAGONAL(row) diagonal_entry[row]
#define COLUMN(entry) entry_column[entry]
#endif

/* Where the species' columns of a row end. */
#define SPECIES_END(row) (ROW_START((row) + 1) - (ORDER - SF_UNKNOWNS))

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
        for (int entry = ROW_START(u); entry < SPECIES_END(u); entry++)
            by_log_volume -= ROW(J, entry) * C[unknown_species[COLUMN(entry)]];
        of->by_total[u] += by_log_volume * inverse_total;
        of->by_log_T[u] += by_log_volume;
    }
}

INLINE void add_coupling(const struct linearisation *about, GLOBAL real *RESTRICT J)
{
#if SF_DENSE
    FOR_UNKNOWNS (u)
        FOR_UNKNOWNS (v)
            ROW(J, ROW_START(u) + v) +=
                about->of.by_total[u] + about->of.by_log_T[u] * about->warming[v];
#else
    FOR_UNKNOWNS (u) {
        ROW(J, SPECIES_END(u)) = about->of.by_total[u];
        ROW(J, SPECIES_END(u) + 1) = about->of.by_log_T[u];
        ROW(J, ROW_START(SF_UNKNOWNS) + u) = splat(1);
        ROW(J, ROW_START(SF_UNKNOWNS + 1) + u) = about->warming[u];
    }
    ROW(J, DIAGONAL(SF_UNKNOWNS)) = ROW(J, DIAGONAL(SF_UNKNOWNS + 1)) = splat(-1);
#endif
}

/* Fills SF_ENTRIES rows of J. */
FUNCTION void linearise(const real *RESTRICT C, real T, real trace, int isobaric,
                        struct linearisation *RESTRICT about, GLOBAL real *RESTRICT J)
{
    struct conditions at;
    set_conditions(&at, C, T, trace);

    real energy[SF_SPECIES];
    const double work = isobaric ? SF_GAS_CONSTANT : 0;
    const struct caloric mixture = mixture_caloric(C, T);
    species_energies(T, work * T, energy);
    about->energy = mixture.energy + work * at.total * T;
    const real cooling = -reciprocal((mixture.heat_capacity + work * at.total) * T);
    FOR_UNKNOWNS (u) {
        about->warming[u] = energy[unknown_species[u]] * cooling;
        about->of.rate[u] = about->of.by_log_T[u] = about->of.by_total[u] = splat(0);
        UNROLL_UNKNOWNS
        for (int entry = ROW_START(u); entry < SPECIES_END(u); entry++)
            ROW(J, entry) = splat(0);
    }
#if !SF_DENSE
    ROW(J, DIAGONAL(SF_UNKNOWNS) + 1) = ROW(J, DIAGONAL(SF_UNKNOWNS + 1) - 1) = splat(0);
#endif

    all_derivatives(&at, C, &about->of, J);
    if (any(T < SF_COLDEST_RATES))
        FOR_UNKNOWNS (u)
            about->of.by_log_T[u] = select(T < SF_COLDEST_RATES, splat(0), about->of.by_log_T[u]);
    if (isobaric)
        add_expansion(C, J, &about->of);
    add_coupling(about, J);
}

#endif
