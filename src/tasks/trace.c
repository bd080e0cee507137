#include "tasks/trace.h"

#include <stdio.h>

enum {
    MOST_INTERVALS = 20000 /* of a worker; more would not show in a chart */
};

sf_status sf_trace_begin(sf_crew *crew, sf_error *error)
{
    if (crew->tracing)
        return SF_OK;
    starpu_task_wait_for_all();
    for (sf_worker *worker = crew->workers; worker < crew->workers + crew->worker_count; worker++) {
        if (!worker->intervals)
            worker->intervals = calloc(MOST_INTERVALS, sizeof *worker->intervals);
        if (!worker->intervals)
            return SF_OUT_OF_MEMORY(error);
        worker->interval_room = MOST_INTERVALS;
    }
    starpu_fxt_start_profiling();
    starpu_iteration_push(0);
    crew->tracing = true;
    return SF_OK;
}

void sf_trace_end(sf_crew *crew)
{
    if (crew->tracing) {
        starpu_task_wait_for_all();
        starpu_iteration_pop();
    }
    starpu_fxt_stop_profiling();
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
