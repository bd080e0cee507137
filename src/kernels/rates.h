/* Net production rates. The unknowns are the species that some reaction makes or uses up, in the
 * order of elimination; unknown u is species unknown_species[u]. */
#ifndef SF_KERNELS_RATES_H
#define SF_KERNELS_RATES_H

#include "kernels/rate_laws.h"

#include "generated/rates.h"

#if SF_DENSE
#define UNROLL_UNKNOWNS UNROLL
#else
#define UNROLL_UNKNOWNS
#endif

#define FOR_UNKNOWNS(u)                                                                            \
    UNROLL_UNKNOWNS                                                                                \
    for (int u = 0; (u) < SF_UNKNOWNS; (u)++)

/* A `trace` that leaves every concentration of physical meaning to its exact power. */
#define NO_TRACE 1e-40

/* rate[SF_UNKNOWNS], in kmol/m3/s. */
FUNCTION void production_rates(const real *RESTRICT C, real T, real trace, real *RESTRICT rate)
{
    struct conditions at;
    set_conditions(&at, C, T, trace, 0);
    if (!SF_WRITES_ALL)
        FOR_UNKNOWNS (u)
            rate[u] = splat(0);
    all_rates(&at, C, rate);
}

#endif
