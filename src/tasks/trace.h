/* The window of steps in which StarPU's trace and the workers' own intervals are recorded. */
#ifndef SF_TASKS_TRACE_H
#define SF_TASKS_TRACE_H

#include "codelets/crew.h"

/* Collective, with no step in flight. Repeating either call does nothing. */
sf_status sf_trace_begin(sf_crew *crew, sf_error *error);
void sf_trace_end(sf_crew *crew);

/* Marks where a step is submitted, and numbers the tasks that follow, inside the window. */
void sf_trace_step(const sf_crew *crew, int64_t step);

#endif
