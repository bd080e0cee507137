#include "run/schedule.h"

#include <float.h>
#include <math.h>

enum {
    /* Unless the case says how often. A row costs about as much as a step. */
    HISTORY_ROWS = 200,
    FEWEST_STEPS_TO_A_ROW = 10
};

/* The next multiple of a period, which may be infinite. It is later than `time` even if the period
 * is lost in round-off. */
static double next_multiple(double time, double period)
{
    if (period <= 0 || !isfinite(period))
        return INFINITY;
    const double next = (floor(time / period + 1e-9) + 1) * period;
    const double soonest = fmax(nextafter(time, INFINITY), DBL_MIN); /* workers flush denormals */
    return isfinite(next) ? fmax(next, soonest) : soonest;
}

static double default_history_period(const sf_case *setup, const sf_timeline *timeline)
{
    const double step = fmin(timeline->limit[0], setup->problem.max_step);
    double period = setup->time.end / HISTORY_ROWS;
    while (period > 0 && period < FEWEST_STEPS_TO_A_ROW * step)
        period *= 2;
    return period;
}

sf_schedule sf_schedule_after(const sf_case *setup, const sf_timeline *timeline)
{
    const double time = timeline->time, end = setup->time.end;
    const bool chosen = isfinite(setup->output.history_every);
    const int64_t even = setup->time.steps / HISTORY_ROWS;
    const int64_t stride = even > FEWEST_STEPS_TO_A_ROW ? even : FEWEST_STEPS_TO_A_ROW;
    sf_schedule schedule = {
        .snapshot = next_multiple(time, setup->output.every),
        .history = next_multiple(time, chosen ? setup->output.history_every
                                              : default_history_period(setup, timeline)),
        .checkpoint = next_multiple(time, setup->output.checkpoint_every),
        .history_step = chosen ? INT64_MAX : (timeline->step / stride + 1) * stride};
    if (schedule.snapshot > end * (1 - 1e-9))
        schedule.snapshot = end;
    return schedule;
}

sf_goal sf_schedule_goal(const sf_case *setup, const sf_schedule *schedule)
{
    return (sf_goal){.landing = schedule->snapshot,
                     .time =
                         fmin(schedule->snapshot, fmin(schedule->history, schedule->checkpoint)),
                     .step = schedule->history_step < setup->time.steps ? schedule->history_step
                                                                        : setup->time.steps};
}

bool sf_case_is_over(const sf_case *setup, const sf_timeline *timeline)
{
    return timeline->time >= setup->time.end || timeline->step >= setup->time.steps;
}
