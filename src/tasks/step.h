/* The time step as a graph of tasks. These calls only submit work; every rank makes them. */
#ifndef SF_TASKS_STEP_H
#define SF_TASKS_STEP_H

#include "tasks/domain.h"
#include "tasks/ledger.h"
#include "tasks/step_size.h"

/* The reports of `slot` must have been collected. */
void sf_submit_step(sf_domain *domain, const sf_ledger *ledger, const sf_step *step, int slot);

/* Completes a state that came from outside, and reports its stability limit in slot 0. */
void sf_submit_survey(sf_domain *domain, double time);

/* Publishes the solution's traces, as a step expects them. */
void sf_submit_traces(sf_domain *domain);

/* Copies the solution to one of the two kept states, or back. */
void sf_submit_keep(sf_domain *domain, int kept);
void sf_submit_restore(sf_domain *domain, int kept);

/* Makes a kept state the solution with its last Strang half-step done, and finds its heat release.
 * Reports in slot 0. */
void sf_submit_finish(sf_domain *domain, const sf_ledger *ledger, double owed, int kept);

#endif
