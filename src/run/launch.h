/* From the options of a run to a loaded case with its kernels compiled. Collective. */
#ifndef SF_RUN_LAUNCH_H
#define SF_RUN_LAUNCH_H

#include "io/case.h"
#include "run/scratch.h"
#include "starflame/run.h"
#include "tasks/simulation.h"

#include <limits.h>

typedef struct {
    sf_case *setup;
    sf_simulation simulation;
    char folder[PATH_MAX]; /* for the results */
    bool holds_folder;
    sf_scratch scratch;
    sf_path trace_folder, cost_log;
    sf_path shared_mesh; /* that rank 0 prepared for the others; else empty */
} sf_launched;

/* `launched` starts as {0}; free it even after a failure. */
sf_status sf_launch_case(const sf_run_options *options, sf_launched *launched, sf_error *error);

/* Call it once the output folder is known to be this run's; until then nothing is left there. */
sf_status sf_launched_settle(sf_launched *launched, sf_error *error);

/* Returns `status`, with its message, unless that is SF_OK and something now fails. */
sf_status sf_launched_free(sf_launched *launched, sf_status status, sf_error *error);

#endif
