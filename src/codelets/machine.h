/* This rank's share of its node, as hwloc sees it. Needs no StarPU. */
#ifndef SF_CODELETS_MACHINE_H
#define SF_CODELETS_MACHINE_H

#include "codelets/devices.h"

#include <sched.h>

typedef struct {
    int cores;        /* physical cores of this rank; at least 1 */
    bool exclusive;   /* no other rank, and no quota, takes part of them */
    int cores_unused; /* of the node, that the affinity of its ranks leaves out */
    int node_rank;    /* this rank's number among those of the node */
    int node_ranks;
    size_t core_cache;   /* bytes of level-2 cache to a core */
    size_t shared_cache; /* bytes of last-level cache to a core */
    double memory;       /* bytes: this rank's share of the node's, or of a lower limit */
    char cpu_name[128];
    cpu_set_t threads;                 /* the hardware threads of this rank's cores */
    short core_of_thread[CPU_SETSIZE]; /* for those: which of the cores, from 0 */
} sf_machine;

/* Collective. Ranks that have the same CPU affinity divide its cores into runs of neighbours. */
sf_status sf_machine_survey(sf_machine *machine, sf_error *error);

/* Collective. Keeps this rank's share of the devices, near its cores if it can. Ranks share a
 * device only when there are too few. */
sf_status sf_machine_share_devices(const sf_machine *machine, sf_device_list *list,
                                   sf_error *error);

/* The rule behind that: the bit mask of devices for `rank`, where near[r] is the mask of those
 * that are close to rank r. */
unsigned sf_devices_of_rank(int rank, int ranks, int devices, const unsigned *near);

#endif
