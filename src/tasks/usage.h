/* How a simulation has used the machine. */
#ifndef SF_TASKS_USAGE_H
#define SF_TASKS_USAGE_H

#include "tasks/simulation.h"

/* Collective. Sets all but the set-up time; the intervals come from `arena`. */
sf_status sf_simulation_statistics(const sf_simulation *simulation, sf_arena *arena,
                                   sf_run_statistics *statistics, sf_error *error);

#endif
