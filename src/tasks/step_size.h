/* The size of each step. It depends on the timeline alone, never on when results arrive. */
#ifndef SF_TASKS_STEP_SIZE_H
#define SF_TASKS_STEP_SIZE_H

#include "codelets/solution.h"

typedef struct {
    double start, size; /* s */
    double chemistry;   /* s; this step's first Strang half and the previous step's second */
    sf_timeline after;  /* its limits are not set */
} sf_step;

/* The step after `before`, within the stability `limit`, that does not pass the time `landing`. */
sf_step sf_plan_step(const sf_problem *problem, const sf_timeline *before, double limit,
                     double landing);

/* Whether a step, planned from an older limit, is safe under the one that it then reported. */
bool sf_step_is_safe(const sf_step *step, double limit);

/* Moves the timeline over a step that held, and queues its limit. */
void sf_accept_step(sf_timeline *timeline, const sf_step *step, double limit);

/* Makes the next steps no longer than `size`. */
void sf_shorten_steps(sf_timeline *timeline, double size);

#endif
