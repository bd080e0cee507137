/* Lists a block's nodes so that neighbouring threads of a GPU get nodes of one degree. A part of
 * kernels/chemistry.h. The order changes no node's result. */
#ifndef SF_KERNELS_CHEMISTRY_ORDER_H
#define SF_KERNELS_CHEMISTRY_ORDER_H

#include "kernels/block_nodes.h"

/* The highest degree comes first, and frozen nodes last. */
enum {
    FROZEN_CLASS = SF_MAX_ODE_DEGREE + 1,
    NODE_CLASSES
};

/* A team's threads for each of its members. */
#define TEAM_WIDTH (SF_SLICES / THREAD_SLICES)

/* Nodes are numbered as [group of the launch][node][lane]. */
INLINE int node_class(const struct sf_launch *launch, GLOBAL const double *record, int number)
{
    const int nodes = launch->integer[SF_CHEMISTRY_NODES], row = number / SF_LANES;
    const struct node_place place = {(launch->first + row / nodes) * SF_SLICES, row % nodes};
    record += number % SF_LANES;
    if (!(record[field_offset(launch, place, SF_RECORD_FIELDS, SF_RECORD_ODE_STEP)] > 0))
        return FROZEN_CLASS;
    const double degree =
        record[field_offset(launch, place, SF_RECORD_FIELDS, SF_RECORD_ODE_DEGREE)];
    return degree >= 0 && degree <= SF_MAX_ODE_DEGREE ? SF_MAX_ODE_DEGREE - (int)degree : 0;
}

/* Each team sorts a stretch of the nodes by counting, and each thread a run of that. The sort is
 * stable, so nodes that lie side by side in memory mostly stay so. `tallies` has NODE_CLASSES
 * integers to a thread. */
KERNEL sf_order_nodes(struct sf_launch launch, GLOBAL const double *record, GLOBAL int *order,
                      GLOBAL int *tallies)
{
    const int nodes = launch.count * launch.integer[SF_CHEMISTRY_NODES] * SF_LANES;
    const int threads = TEAM_SIZE * TEAM_WIDTH, own = MEMBER_INDEX * TEAM_WIDTH + FIRST_SLICE;
    const int run = (nodes + TEAM_COUNT * threads - 1) / (TEAM_COUNT * threads);
    const int first = (TEAM_INDEX * threads + own) * run;
    const int end = first + run < nodes ? first + run : nodes;
    tallies += (long)TEAM_INDEX * threads * NODE_CLASSES;

    int next[NODE_CLASSES] = {0};
    for (int number = first; number < end; number++)
        next[node_class(&launch, record, number)]++;
    for (int kind = 0; kind < NODE_CLASSES; kind++)
        tallies[kind * threads + own] = next[kind];
    SYNC();

    int before = TEAM_INDEX * threads * run;
    for (int kind = 0; kind < NODE_CLASSES; kind++) {
        for (int thread = 0; thread < threads; thread++) {
            if (thread == own)
                next[kind] = before;
            before += tallies[kind * threads + thread];
        }
    }
    for (int number = first; number < end; number++)
        order[next[node_class(&launch, record, number)]++] = number;
}

/* The node that a thread of a GPU takes as this item. */
INLINE struct node_place ordered_place(const struct sf_launch *launch, GLOBAL const int *order,
                                       int item)
{
    const int number = order[item * SF_LANES + FIRST_SLICE];
    struct node_place place = place_of(launch, number / SF_LANES);
    place.tile += number % SF_LANES - FIRST_SLICE;
    return place;
}

#endif
