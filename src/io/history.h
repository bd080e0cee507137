/* history.csv: a row of figures about the whole solution, now and then. */
#ifndef SF_IO_HISTORY_H
#define SF_IO_HISTORY_H

#include "io/conservation.h"
#include "io/files.h"

#include <stdio.h>

/* Starts as {0}. */
typedef struct {
    const sf_variables *variables;
    const sf_conservation *conservation;
    sf_monitors monitors;
    struct sf_probe_place *places;
    int64_t step; /* of the latest row, or -1 */

    int columns;
    char **names; /* on a restart, those that only the earlier run had come last */
    double *row, *quantities, *probed;
    FILE *file; /* on rank 0 */
    sf_path path;
    sf_arena arena;
} sf_history;

/* Collective. Finds the probes, and writes nothing. Keeps the pointers that it is given. */
sf_status sf_history_prepare(const sf_monitors *monitors, const sf_variables *variables,
                             const sf_conservation *conservation, const sf_solution *solution,
                             sf_history *history, sf_error *error);

/* Collective. Starts the file, keeping the rows up to `step` of any that is there. */
sf_status sf_history_open(sf_history *history, const char *path, int64_t step, sf_error *error);

/* Collective. The conserved totals must be up to date. */
sf_status sf_history_append(sf_history *history, const sf_solution *solution, sf_error *error);

void sf_history_free(sf_history *history);

#endif
