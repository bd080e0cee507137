/* The message for a run that cannot go on. */
#ifndef SF_TASKS_FAULT_H
#define SF_TASKS_FAULT_H

#include "tasks/verdict.h"

/* Names the time, place, element and last good state, and for a failure of the chemistry over
 * `chemistry_step` the command that replays it. Collective; returns SF_ERR_NUMERICAL. */
sf_status sf_describe_fault(sf_domain *domain, const sf_verdict *verdict,
                            const sf_timeline *timeline, double chemistry_step, const char *reason,
                            sf_error *error);

#endif
