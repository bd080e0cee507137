/* Properties of states, for the host. Launches are as kernels/chemistry_layout.h says. */
#ifndef SF_KERNELS_GAS_H
#define SF_KERNELS_GAS_H

#include "kernels/block_nodes.h"
#include "kernels/rates.h"

/* Fields: energy, heat capacity and entropy per volume, then each species' molar enthalpy. */
KERNEL sf_thermodynamics(struct sf_launch launch, GLOBAL const double *state,
                         GLOBAL double *properties)
{
    FOR_NODES (item, launch) {
        const struct node_place place = place_of(&launch, item);
        real C[SF_SPECIES], values[3 + SF_SPECIES];
        const real T = load_gas(&launch, state, place, -LARGEST_REAL, C);
        const struct caloric mixture = mixture_caloric(C, T);
        values[0] = mixture.energy;
        values[1] = mixture.heat_capacity;
        values[2] = mixture_entropy(C, T);
        species_enthalpies(T, values + 3);
        for (int field = 0; field < 3 + SF_SPECIES; field++)
            FIELD(properties, &launch, place, 3 + SF_SPECIES, field) = values[field];
    }
}

/* Fields: each species' net production rate. Those of inert species are left as they are. */
KERNEL sf_production_rates(struct sf_launch launch, GLOBAL const double *state,
                           GLOBAL double *rates)
{
    FOR_NODES (item, launch) {
        const struct node_place place = place_of(&launch, item);
        real C[SF_SPECIES], rate[SF_UNKNOWNS];
        const real T = load_gas(&launch, state, place, 0, C);
        production_rates(C, T, splat(NO_TRACE), rate);
        FOR_UNKNOWNS (u)
            FIELD(rates, &launch, place, SF_SPECIES, unknown_species[u]) = rate[u];
    }
}

#endif
