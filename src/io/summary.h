/* What a run came to: summary.json and report.html. For rank 0 alone. */
#ifndef SF_IO_SUMMARY_H
#define SF_IO_SUMMARY_H

#include "codelets/statistics.h"
#include "io/conservation.h"
#include "io/table.h"

#define SF_SUMMARY_VERSION 1

typedef struct {
    const char *folder, *title, *case_text;
    const char *status, *reason; /* the reason may be null */
    const sf_problem *problem;
    sf_timeline timeline;
    sf_run_totals totals;
    const sf_conservation *conservation;
    const uint64_t *state_hash; /* null if there is no last state */
    const sf_run_statistics *statistics;
    sf_table history;
} sf_summary;

/* The name of the front whose positions a column of the history holds, or null. */
const char *sf_summary_front(const sf_summary *summary, int column);

/* A front's position in the last row, and its speed over the last tenth of the history's time.
 * Either is not a number if it is not known. */
void sf_summary_front_motion(const sf_summary *summary, const char *name, double *position,
                             double *speed);

/* The least-squares slope through the points that are numbers; not a number for under two. */
double sf_slope(const double *x, const double *y, size_t count);

sf_status sf_summary_write(const sf_summary *summary, sf_error *error);
sf_status sf_report_write(const sf_summary *summary, sf_error *error);

#endif
