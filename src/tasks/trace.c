#include "tasks/trace.h"

#include "base/ranks.h"

#include <starpu_mpi.h>
#include <stdio.h>

enum {
    MOST_INTERVALS = 20000 /* of a worker; more would not show in a chart */
};

/* A message with only one end inside the window would make the Paje file invalid. */
static void wait_for_all_ranks(void)
{
    if (sf_rank_count() > 1)
        starpu_mpi_wait_for_all(MPI_COMM_WORLD);
    starpu_task_wait_for_all();
}

static sf_status make_room(sf_crew *crew, sf_error *error)
{
    for (sf_worker *worker = crew->workers; worker < crew->workers + crew->worker_count; worker++) {
        if (!worker->intervals)
            worker->intervals = calloc(MOST_INTERVALS, sizeof *worker->intervals);
        if (!worker->intervals)
            return SF_OUT_OF_MEMORY(error);
        worker->interval_room = MOST_INTERVALS;
    }
    return SF_OK;
}

sf_status sf_trace_begin(sf_crew *crew, sf_error *error)
{
    if (crew->tracing)
        return SF_OK;
    wait_for_all_ranks();
    starpu_fxt_start_profiling();
    SF_TRY_ALL(make_room(crew, error), error); /* no rank sends before all record */
    starpu_iteration_push(0);
    crew->tracing = true;
    return SF_OK;
}

void sf_trace_end(sf_crew *crew)
{
    if (crew->tracing) {
        wait_for_all_ranks();
        starpu_iteration_pop();
    }
    starpu_fxt_stop_profiling();
    if (crew->tracing)
        wait_for_all_ranks();
    for (sf_worker *worker = crew->workers; worker < crew->workers + crew->worker_count; worker++)
        worker->interval_room = 0;
    crew->tracing = false;
}

void sf_trace_step(const sf_crew *crew, int64_t step)
{
    if (!crew->tracing)
        return;
    char marker[32];
    snprintf(marker, sizeof marker, "step_%lld", (long long)step);
    starpu_fxt_trace_user_event_string(marker);
    starpu_iteration_pop();
    starpu_iteration_push((unsigned long)step);
}
