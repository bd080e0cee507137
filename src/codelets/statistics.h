/* How a run used the machine. Counts and seconds are summed over all ranks. */
#ifndef SF_CODELETS_STATISTICS_H
#define SF_CODELETS_STATISTICS_H

#include <stddef.h>
#include <stdint.h>

#define SF_MAX_CODELETS 16

enum {
    SF_ON_CPU,
    SF_ON_OPENCL,
    SF_ON_CUDA,
    SF_WORKER_KINDS
};

typedef struct {
    const char *name;
    int64_t tasks[SF_WORKER_KINDS]; /* a fused task counts under each codelet that it ran */
    double seconds;                 /* summed over workers */
} sf_codelet_statistics;

typedef struct {
    int rank, worker;
    int codelet;       /* index into `codelets` */
    double start, end; /* s, from any moment that all ranks share */
} sf_task_interval;

typedef struct {
    double setup_seconds, loop_seconds; /* wall time */
    int codelet_count;
    sf_codelet_statistics codelets[SF_MAX_CODELETS];
    double idle_share; /* of the workers' time in the loop, 0 to 1 */
    double
        imbalance; /* the busiest rank's busy time over the mean, in the last half of the steps */
    int64_t migrations;
    int ranks, blocks;
    int workers[SF_WORKER_KINDS];
    const char *scheduler, *instruction_set;
    int64_t bytes_moved; /* between host and devices in the time loop, output aside */

    size_t interval_count; /* 0 unless the run was traced */
    const sf_task_interval *intervals;
} sf_run_statistics;

#endif
