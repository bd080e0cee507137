/* Snapshots: VTKHDF 1.0 unstructured grids of Lagrange cells, one time to a file. No two cells
 * share a point, and points are stored cell by cell. */
#ifndef SF_IO_SNAPSHOT_H
#define SF_IO_SNAPSHOT_H

#include "io/variables.h"

#define SF_SNAPSHOT_VERSION 1

/* Collective. */
sf_status sf_snapshot_write(const char *path, uint64_t run_id, const sf_variables *variables,
                            const sf_solution *solution, sf_error *error);

typedef struct {
    char text[512];
} sf_array_path;

/* Where a snapshot keeps the point values of that name, which comes in two parts. Characters that
 * HDF5 or VTK would take for more than text are written as in a URL. */
sf_array_path sf_snapshot_array(const char *prefix, const char *name);

#endif
