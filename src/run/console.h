/* What a run prints on standard error: its set-up, its progress, and where the time went. */
#ifndef SF_RUN_CONSOLE_H
#define SF_RUN_CONSOLE_H

#include "tasks/simulation.h"

typedef struct {
    double end_time; /* infinite if only the steps are limited */
    int64_t end_step;
    double printed_at, printed_share; /* wall time and share done, of the last line */
    double seconds_per_share;         /* smoothed */
    bool terminal, line_open;
} sf_progress;

/* For a prepared simulation. */
void sf_print_setup(const char *title, const sf_simulation *simulation);

sf_progress sf_progress_start(const sf_timeline *timeline, double end_time, int64_t end_step);

/* Prints now and then; `now` is from sf_seconds. */
void sf_progress_update(sf_progress *progress, const sf_timeline *timeline, double now);

/* Clears the line, so that something else can be printed. */
void sf_progress_clear(sf_progress *progress);

void sf_print_usage(const sf_run_statistics *statistics, const sf_problem *problem, int64_t steps);

#endif
