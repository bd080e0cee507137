/* The nodes of a block, for kernels that treat each on its own. Launches are as
 * kernels/chemistry_layout.h says. */
#ifndef SF_KERNELS_BLOCK_NODES_H
#define SF_KERNELS_BLOCK_NODES_H

#include "kernels/chemistry_layout.h"
#include "kernels/thermo.h"

/* Items are (tile, node) pairs, dealt out to all threads of the launch. */
#define NODE_ITEMS(launch) ((launch).count * (launch).integer[SF_CHEMISTRY_NODES] * THREAD_SLICES)
#define FOR_NODES(item, launch)                                                                    \
    for (int item = TEAM_INDEX * TEAM_SIZE + MEMBER_INDEX; (item) < NODE_ITEMS(launch);            \
         (item) += TEAM_COUNT * TEAM_SIZE)

/* The tiles of a group that one thread has. */
#define THREAD_SLICES (SF_VECTOR == 1 ? 1 : SF_SLICES)

struct node_place {
    int tile, node;
};

INLINE struct node_place place_of(const struct sf_launch *launch, int item)
{
    const int nodes = launch->integer[SF_CHEMISTRY_NODES];
    const struct node_place place = {launch->first * SF_SLICES + FIRST_SLICE +
                                         item / nodes * (SF_SLICES / THREAD_SLICES),
                                     item % nodes};
    return place;
}

/* Where a field of those nodes starts in an array of `fields` fields, in scalars. */
INLINE long field_offset(const struct sf_launch *launch, struct node_place place, int fields,
                         int field)
{
    const int nodes = launch->integer[SF_CHEMISTRY_NODES];
    return tile_offset(place.tile, fields * nodes) + ((long)field * nodes + place.node) * SF_LANES;
}

#define FIELD(array, launch, place, fields, field)                                                 \
    (*(GLOBAL real *)((array) + field_offset(launch, place, fields, field)))

#define STATE_FIELD(state, launch, place, field)                                                   \
    FIELD(state, launch, place, (launch)->integer[SF_CHEMISTRY_FIELDS], field)

INLINE int temperature_field(const struct sf_launch *launch)
{
    return SF_FIELD_TEMPERATURE(SF_SPECIES, launch->integer[SF_CHEMISTRY_DIMENSION]);
}

/* Reads the concentrations, raised to `least`, and returns the temperature. NaN stays NaN. */
INLINE real load_gas(const struct sf_launch *launch, GLOBAL const double *state,
                     struct node_place place, double least, real *C)
{
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++)
        C[i] = maximum(splat(least), STATE_FIELD(state, launch, place, i));
    return STATE_FIELD(state, launch, place, temperature_field(launch));
}

#endif
