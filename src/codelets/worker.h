/* What belongs to one of StarPU's workers, and how it carries out a job. */
#ifndef SF_CODELETS_WORKER_H
#define SF_CODELETS_WORKER_H

#include "codelets/job.h"
#include "codelets/statistics.h"

typedef struct {
    int id;
    sf_device_kind device;
    struct starpu_vector_interface residual, scratch; /* in the worker's own memory */
    size_t chunk_bytes; /* of state that a CPU takes through a job's codelets at a time */

    int64_t tasks[SF_ROWS];
    double seconds[SF_ROWS];
    double last_end;
    sf_task_interval *intervals; /* filled while there is room; `codelet` is the row */
    size_t interval_count, interval_room;
} sf_worker;

/* Gives the worker scratch for any block of the mesh. Free it even after a failure. */
sf_status sf_worker_create(const sf_kernel_set *set, int id, size_t cache_bytes, sf_worker *worker,
                           sf_error *error);
void sf_worker_free(sf_worker *worker);

/* Runs the job's codelets; a device only queues them. Reading the clock costs as much as a very
 * small job, so the time counts `samples` times, and is not taken at all for 0. */
sf_status sf_worker_run(sf_worker *worker, sf_task *task, int samples);

/* Books the time of a job that a device was given at `start` and has just finished. */
void sf_worker_finished(sf_worker *worker, const sf_job *job, double start);

/* The row that most of a job's time belongs to. */
sf_table_row sf_job_row(const sf_job *job);

const char *sf_row_name(sf_table_row row);

#endif
