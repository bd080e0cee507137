/* What each block has cost, and is expected to cost next. It steers the schedule, never the result.
 */
#ifndef SF_TASKS_LEDGER_H
#define SF_TASKS_LEDGER_H

#include "codelets/cost.h"
#include "tasks/domain.h"

typedef struct {
    sf_counts latest;
    sf_counts summed; /* over the window */
    double seconds;   /* measured, over the window */
} sf_block_account;

enum {
    SF_BUSY_SAMPLES = 256
};

typedef struct {
    sf_prices prices[SF_ALL_DEVICES];
    sf_device_kind main_device; /* that does most of this rank's work */
    sf_block_account *accounts; /* [block of the mesh]; only this rank's are kept up */
    int window_steps;
    double step_cost; /* s; of this rank's blocks in the latest step, summed over workers */

    /* This rank's busy seconds, with the runtime's overhead, up to every `busy_stride`-th step. */
    int64_t steps, busy_stride;
    double busy, busy_at[SF_BUSY_SAMPLES];
    double booked; /* s; the time of the codelets alone */
    double busy_before_window;
} sf_ledger;

/* `ledger` starts as {0}; free it even after a failure. Freeing keeps the prices for later runs. */
sf_status sf_ledger_create(const sf_domain *domain, sf_ledger *ledger, sf_error *error);
void sf_ledger_free(const sf_domain *domain, sf_ledger *ledger);

/* Books one block's step, with the times in its report, and sets the priority of its tasks. */
void sf_ledger_book(sf_ledger *ledger, sf_part *part, const sf_counts *counts,
                    const sf_report *report);

/* After all blocks of a step. */
void sf_ledger_close_step(sf_ledger *ledger, const sf_domain *domain);

/* Sets the expected times of a chemistry job, and returns how many pieces to split it into. */
int sf_ledger_plan_chemistry(const sf_ledger *ledger, const sf_domain *domain, sf_job *job);

/* This rank's busy seconds in the last half of the steps. */
double sf_ledger_late_busy(const sf_ledger *ledger);

#endif
