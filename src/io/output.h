/* A run's output folder.
 *
 * Every call is collective, is made from the main thread, and returns the same status and message
 * on all ranks. Ranks may have no block, and blocks may move between calls. Unless a call says
 * otherwise it takes the finished state, in which no chemistry is owed. A second history row or
 * snapshot of the same step is left out, across restarts too, so callers need not keep track. */
#ifndef SF_IO_OUTPUT_H
#define SF_IO_OUTPUT_H

#include "codelets/statistics.h"
#include "io/checkpoint.h"
#include "io/monitors.h"

typedef struct sf_output sf_output;

/* What the pointers lead to must outlive the output, the restart aside. */
typedef struct {
    const char *folder;    /* made if need be, with its parents */
    const char *title;     /* the case's name or path */
    const char *case_text; /* the resolved case, for the checkpoint and the report */
    sf_monitors monitors;
    bool force;                /* replace another run's results */
    const sf_restart *restart; /* null for a fresh start */
} sf_output_options;

/* Checks the probes and the folder before it writes anything. `start` is the initial or restarted
 * state; only its conserved variables are read. Free the result even after a failure. */
sf_status sf_output_open(const sf_output_options *options, const sf_solution *start,
                         sf_output **output, sf_error *error);

/* Not collective. */
void sf_output_free(sf_output *output);

/* These three refuse a state that is not finite with SF_ERR_NUMERICAL, and write nothing. */
sf_status sf_output_history(sf_output *output, const sf_solution *solution, sf_error *error);
sf_status sf_output_snapshot(sf_output *output, const sf_solution *solution, sf_error *error);

/* `standing` is the state as the time loop has it, with the timeline to restart from. `finished`
 * has the same blocks in the same order; it is the same pointer when nothing is owed. */
sf_status sf_output_checkpoint(sf_output *output, const sf_solution *standing,
                               const sf_solution *finished, sf_error *error);

typedef enum {
    SF_RUN_COMPLETE, /* "ok": time.end or time.steps was reached */
    SF_RUN_STOPPED,  /* "stopped": by a signal or the wall-time limit */
    SF_RUN_FAILED    /* "failed" */
} sf_run_outcome;

typedef struct {
    sf_run_outcome outcome;
    const char *reason;                  /* why it stopped or failed, or null */
    const sf_run_statistics *statistics; /* read on rank 0 only */
} sf_run_ending;

/* Writes summary.json, and report.html from the history and snapshots in the folder. After a
 * failure `last` is the last good state; if there is none, give it no blocks. */
sf_status sf_output_finish(sf_output *output, const sf_solution *last, const sf_run_ending *ending,
                           sf_error *error);

#endif
