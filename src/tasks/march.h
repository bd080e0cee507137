/* The time loop. It submits steps ahead of their verdicts, and goes back when one is bad.
 *
 * To go back it restores a kept state and repeats the good steps since, which gives the same bits.
 * So the result does not depend on when states were kept. All calls are collective. */
#ifndef SF_TASKS_MARCH_H
#define SF_TASKS_MARCH_H

#include "tasks/rebalance.h"
#include "tasks/step_size.h"
#include "tasks/verdict.h"

enum {
    SF_KEEP_INTERVAL = 64,
    SF_STEP_MEMORY = 4 * SF_KEEP_INTERVAL
};

/* Where sf_march stops. */
typedef struct {
    double landing; /* s; a step ends on this time exactly */
    double time;    /* s; stop at the first step that reaches this; at most `landing` */
    int64_t step;
    /* Called after each step, perhaps from a worker while the caller waits. If it returns true on
     * any rank, all stop within a few steps. */
    bool (*observe)(void *context, const sf_timeline *timeline);
    void *context;
} sf_goal;

typedef struct {
    sf_domain domain;
    sf_ledger ledger;
    sf_balancer balancer;
    sf_timeline timeline; /* after the last step that was found good */
    sf_run_totals totals; /* elements_limited and chemistry_repairs count this rank's alone */
    bool intact;          /* the solution is the one of `timeline` */

    sf_step steps[SF_STEP_MEMORY]; /* by the number of the step before, modulo the size */
    int64_t kept_step[2];
    int newest_kept, keep_interval;
    double latest_limit, longest_limit; /* s; stability limits */
} sf_marcher;

/* Readies the solution that the parts hold, at `timeline`. */
sf_status sf_march_start(sf_marcher *marcher, sf_error *error);

/* Returns with no step in flight. After SF_ERR_NUMERICAL the solution is the last good one. */
sf_status sf_march(sf_marcher *marcher, const sf_goal *goal, sf_error *error);

/* Does the chemistry that is owed, on the kept state that the loop does not need, and returns which
 * that is. It is valid until the next sf_march. */
sf_status sf_march_finish(sf_marcher *marcher, int *kept, sf_error *error);

#endif
