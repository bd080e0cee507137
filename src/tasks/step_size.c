#include "tasks/step_size.h"

#include <math.h>

/* Steps regain their size this fast after one was redone. */
#define GROWTH 1.1

/* The limit includes the CFL number, so this far beyond it the default is still stable. */
#define SAFE_EXCESS 1.5

sf_step sf_plan_step(const sf_problem *problem, const sf_timeline *before, double limit,
                     double landing)
{
    double planned = fmin(limit, problem->max_step);
    if (before->planned_step > 0)
        planned = fmin(planned, GROWTH * before->planned_step);

    /* Two even steps before a landing, so that none is a sliver. */
    const double left = landing - before->time;
    const bool lands = left <= planned * (1 + 1e-9);
    const double size = lands ? left : fmin(planned, 0.5 * left);
    const double half = problem->reactions ? 0.5 * size : 0;
    return (sf_step){.start = before->time,
                     .size = size,
                     .chemistry = before->chemistry_owed + half,
                     .after = {.time = lands ? landing : before->time + size,
                               .step = before->step + 1,
                               .last_step = size,
                               .planned_step = planned,
                               .chemistry_owed = half}};
}

bool sf_step_is_safe(const sf_step *step, double limit)
{
    return step->size <= SAFE_EXCESS * limit;
}

void sf_accept_step(sf_timeline *timeline, const sf_step *step, double limit)
{
    sf_timeline after = step->after;
    for (int k = 1; k < SF_STEP_LAG; k++)
        after.limit[k - 1] = timeline->limit[k];
    after.limit[SF_STEP_LAG - 1] = limit;
    *timeline = after;
}

void sf_shorten_steps(sf_timeline *timeline, double size)
{
    timeline->planned_step = size / GROWTH;
    for (int k = 0; k < SF_STEP_LAG; k++)
        timeline->limit[k] = fmin(timeline->limit[k], size);
}
