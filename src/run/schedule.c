#include "run/schedule.h"

#include <math.h>

enum {
    HISTORY_ROWS = 200 /* unless the case says how often */
};

/* The next multiple of a period, which may be infinite. */
static double next_multiple(double time, double period)
{
    return period > 0 && isfinite(period) ? (floor(time / period + 1e-9) + 1) * period : INFINITY;
}

sf_schedule sf_schedule_after(const sf_case *setup, const sf_timeline *timeline)
{
    const double time = timeline->time, end = setup->time.end;
    const bool chosen = isfinite(setup->output.history_every);
    const int64_t stride = setup->time.steps / HISTORY_ROWS + 1;
    sf_schedule schedule = {
        .snapshot = next_multiple(time, setup->output.every),
        .history = next_multiple(time, chosen ? setup->output.history_every : end / HISTORY_ROWS),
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
