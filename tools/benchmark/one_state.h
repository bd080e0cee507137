/* Kernels that give CVODE the solver's rates and Jacobian, for one state at a time.
 *
 * The unknowns are the concentrations of the species that react. `state` has all species, then the
 * temperature, which is kept as the next guess, and then the energy. */
#ifndef SF_BENCHMARK_ONE_STATE_H
#define SF_BENCHMARK_ONE_STATE_H

#include "kernels/jacobian.h"

enum {
    TEMPERATURE = SF_SPECIES,
    ENERGY
};

KERNEL list_unknowns(int *count, int *species)
{
    *count = SF_UNKNOWNS;
    FOR_UNKNOWNS (u)
        species[u] = unknown_species[u];
}

INLINE void load(const double *unknowns, const double *state, real *C)
{
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++)
        C[i] = splat(state[i]);
    FOR_UNKNOWNS (u)
        C[unknown_species[u]] = splat(unknowns[u]);
}

INLINE real settle(const real *C, double *state)
{
    const real T =
        temperature_from_energy(C, splat(state[ENERGY]), splat(state[TEMPERATURE])).temperature;
    state[TEMPERATURE] = LANE(T, 0);
    return T;
}

KERNEL find_energy(const double *unknowns, double *state)
{
    real C[SF_SPECIES];
    load(unknowns, state, C);
    state[ENERGY] = LANE(mixture_caloric(C, splat(state[TEMPERATURE])).energy, 0);
}

KERNEL find_temperature(const double *unknowns, double *state)
{
    real C[SF_SPECIES];
    load(unknowns, state, C);
    settle(C, state);
}

KERNEL find_rates(const double *unknowns, double *state, double *rates)
{
    real C[SF_SPECIES], rate[SF_UNKNOWNS];
    load(unknowns, state, C);
    production_rates(C, settle(C, state), splat(NO_TRACE), rate);
    FOR_UNKNOWNS (u)
        rates[u] = LANE(rate[u], 0);
}

/* Dense, by columns. The Jacobian of a large mechanism keeps its coupling in a border. */
KERNEL find_jacobian(const double *unknowns, double *state, double *columns)
{
    real C[SF_SPECIES], J[SF_ENTRIES];
    struct linearisation about;
    load(unknowns, state, C);
    linearise(C, settle(C, state), splat(NO_TRACE), 0, &about, J);
    for (int u = 0; u < SF_UNKNOWNS; u++) {
        const double by_total = LANE(about.of.by_total[u], 0);
        const double by_log_T = LANE(about.of.by_log_T[u], 0);
        for (int v = 0; v < SF_UNKNOWNS; v++)
            columns[v * SF_UNKNOWNS + u] =
                SF_DENSE ? 0 : by_total + by_log_T * LANE(about.warming[v], 0);
        for (int place = 0; place < SPECIES_END(u); place++)
            columns[COLUMN(u, place) * SF_UNKNOWNS + u] += LANE(J[ENTRY(u, place)], 0);
    }
}

#endif
