/* From the options of a run to a loaded case with its kernels compiled. Collective. */
#ifndef SF_RUN_LAUNCH_H
#define SF_RUN_LAUNCH_H

#include "io/case.h"
#include "run/run.h"
#include "run/scratch.h"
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
sf_status sf_launch_case(const sf_run_options *options, const sf_run_tuning *tuning,
                         sf_launched *launched, sf_error *error);

/* The memory that the fields take on all ranks together. Not collective. */
double sf_field_bytes(const sf_kernel_set *set);

/* Fails if the fields exceed the memory of the ranks' nodes. The system would grant them all the
 * same, and kill some process once they were filled. */
sf_status sf_launched_fits(const sf_launched *launched, sf_error *error);

/* Call it once the output folder is known to be this run's; until then nothing is left there. */
sf_status sf_launched_settle(sf_launched *launched, sf_error *error);

/* Returns `status`, with its message, unless that is SF_OK and something now fails. */
sf_status sf_launched_free(sf_launched *launched, sf_status status, sf_error *error);

#endif
