/* Reading snapshots back, for the report. Nothing is collective. */
#ifndef SF_IO_SNAPSHOT_READ_H
#define SF_IO_SNAPSHOT_READ_H

#include "io/h5file.h"
#include "io/snapshot.h"

typedef struct {
    sf_h5_file file;
    double time;
    sf_h5_table points, offsets, types;
} sf_snapshot;

/* Close its file even after a failure. */
sf_status sf_snapshot_open(const char *path, sf_snapshot *snapshot, sf_error *error);

/* One component of an array, whose name comes in two parts as for sf_snapshot_array. */
typedef struct {
    const char *prefix, *name;
    int components, component;
} sf_snapshot_field;

/* The points of a 1D snapshot, from left to right. */
typedef struct {
    size_t count;
    double *x;
    size_t *point; /* where each is in the file */
} sf_profile_points;

sf_status sf_snapshot_line(sf_snapshot *snapshot, sf_arena *arena, sf_profile_points *line,
                           sf_error *error);

/* Sets *values to null if the snapshot has no such field. */
sf_status sf_snapshot_profile(sf_snapshot *snapshot, const sf_profile_points *line,
                              const sf_snapshot_field *field, sf_arena *arena, double **values,
                              sf_error *error);

/* A rectangle of pixels across axes[0] and axes[1]; in 3D it lies at `depth` along axes[2]. */
typedef struct {
    int axes[3];
    double lower[2], upper[2], depth;
    int size[2];
} sf_slice;

#define SF_MAX_SLICE_FIELDS 8

/* Fills pixels[field][row][column] with the values at the pixels' centres, linear between a cell's
 * points, and not a number outside the mesh. Memory does not grow with the mesh. */
sf_status sf_snapshot_slice(sf_snapshot *snapshot, const sf_slice *slice, int field_count,
                            const sf_snapshot_field *fields, double *pixels, sf_error *error);

#endif
