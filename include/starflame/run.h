/* Running a case file, as `starflame run` does. */
#ifndef STARFLAME_RUN_H
#define STARFLAME_RUN_H

#include "starflame/status.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Only `path` is required. Start from {0} or a designated initialiser: later releases may add
 * members, and zero will always mean the default. Names are those of `starflame run --help`. */
typedef struct {
    const char *path;            /* a case file, or a folder that holds case.yaml */
    const char *variant;         /* one of the case's variants */
    const char *const *settings; /* overrides such as "scheme.degree=2" */
    int setting_count;

    const char *output;  /* the folder for the results; by default output/ and the case's name */
    const char *restart; /* a checkpoint, or a folder that holds one */
    bool force;          /* replace another run's results */
    bool quiet;          /* print warnings only */

    int workers;           /* CPU workers of this rank; negative for none */
    const char *device;    /* "cpu", "opencl", "cuda" or "all" */
    const char *scheduler; /* a StarPU policy, or "static" */
    const char *balance;   /* "degree", "time" or "none" */
    bool trace;            /* record the first steps with StarPU's tracing */
} sf_run_options;

/* Runs the case to its end. Under an MPI launcher every rank calls it, after MPI_Init_thread with
 * MPI_THREAD_MULTIPLE, and all get the same status. One run at a time in a process. A run that was
 * stopped early returns SF_ERR_SYSTEM, and can be restarted from its folder. */
sf_status sf_run(const sf_run_options *options, sf_error *error);

/* Asks the run in progress to write a checkpoint and then stop, or carry on. A signal handler may
 * call it, on any one rank. */
void sf_run_interrupt(bool stop);

#ifdef __cplusplus
}
#endif

#endif
