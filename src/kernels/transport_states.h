/* Transport properties of states that belong to no mesh. */
#ifndef SF_KERNELS_TRANSPORT_STATES_H
#define SF_KERNELS_TRANSPORT_STATES_H

#include "kernels/transport.h"

/* The rows are those of codelets/transport.h. */
KERNEL transport_of_states(struct sf_launch launch, GLOBAL const double *states,
                           GLOBAL double *properties)
{
    FOR_TILES (tile, launch) {
        GLOBAL const real *in = const_tile_of(states, tile, SF_SPECIES + 1);
        GLOBAL real *out = tile_of(properties, tile, SF_SPECIES + 2);
        real concentration[SF_SPECIES], diffusivity[SF_SPECIES], viscosity, conductivity;
        UNROLL_SPECIES
        for (int i = 0; i < SF_SPECIES; i++)
            concentration[i] = AT(in, i);
        transport_properties(concentration, AT(in, SF_SPECIES), &viscosity, &conductivity,
                             diffusivity);
        UNROLL_SPECIES
        for (int i = 0; i < SF_SPECIES; i++)
            AT(out, i) = diffusivity[i];
        AT(out, SF_SPECIES) = viscosity;
        AT(out, SF_SPECIES + 1) = conductivity;
    }
}

#endif
