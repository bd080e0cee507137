/* SIGUSR1 asks a run for a checkpoint; SIGINT and SIGTERM also ask it to stop.
 *
 * Handlers would not do: METIS and OpenCL drivers replace them with their own. So the run gets a
 * thread in which these signals are blocked, and the main thread waits for them. */
#ifndef SF_CLI_SIGNALS_H
#define SF_CLI_SIGNALS_H

#include "run/run.h"

/* For the main thread, before MPI starts others. From here on the signals wait for the run. */
void sf_hold_signals(void);

/* sf_run_tuned, for the main thread. A second SIGINT ends the program at once. */
sf_status sf_run_with_signals(const sf_run_options *options, const sf_run_tuning *tuning,
                              sf_error *error);

#endif
