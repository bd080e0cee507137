/* A run with the options that only the command offers. They follow the solver's inner workings, so
 * the public header does not promise them. */
#ifndef SF_RUN_RUN_H
#define SF_RUN_RUN_H

#include "starflame/run.h"

/* Zero means the default. */
typedef struct {
    const char *fuse;            /* "steps", "stages" or "none" */
    int block_size;              /* elements */
    int trace_from, trace_steps; /* counted from the start of this run */
    bool cost_log;
} sf_run_tuning;

/* The place of an option's value among `names`, which | separates; 0 for a null word. */
sf_status sf_option_choice(const char *option, const char *word, const char *names, int *choice,
                           sf_error *error);

/* As sf_run. */
sf_status sf_run_tuned(const sf_run_options *options, const sf_run_tuning *tuning, sf_error *error);

#endif
