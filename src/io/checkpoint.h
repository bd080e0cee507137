/* Restarting from a checkpoint, and exporting its state. sf_output_checkpoint writes them. */
#ifndef SF_IO_CHECKPOINT_H
#define SF_IO_CHECKPOINT_H

#include "codelets/solution.h"

/* What the output of a restarted run carries on from. */
typedef struct sf_restart sf_restart;

/* Collective. `path` is a checkpoint, or a folder that holds one. Give a solution with its problem
 * and this rank's blocks, however the mesh was cut; the call fills their states and records,
 * padding lanes included, the timeline and the totals.
 *
 * If the mechanism, scheme or physics differ from those of the checkpoint, its finished state is
 * converted: nothing is then owed, the timeline's limits are zero, the temperature is a guess and
 * the sound speed is not set. Free the result even after a failure. */
sf_status sf_checkpoint_read(const char *path, sf_solution *solution, sf_restart **restart,
                             sf_error *error);
void sf_restart_free(sf_restart *restart);

/* Writes the finished state as CSV, a row to a node; "-" is standard output. Not collective. */
sf_status sf_checkpoint_export(const char *path, const char *csv_path, sf_error *error);

#endif
