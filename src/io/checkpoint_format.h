/* The layout of checkpoint.h5, for its writer and its readers; docs/output.md describes it. */
#ifndef SF_IO_CHECKPOINT_FORMAT_H
#define SF_IO_CHECKPOINT_FORMAT_H

#include "io/conservation.h"
#include "io/h5file.h"

#define SF_CHECKPOINT_VERSION 1
#define SF_CHECKPOINT_NAME "checkpoint.h5"

/* What a run's output has come to. */
typedef struct {
    uint64_t run_id;       /* shared by the files of one folder */
    int64_t snapshots;     /* how many there are, and so the number of the next */
    int64_t snapshot_step; /* of the latest, or -1 */
    sf_conservation conservation;
} sf_output_progress;

struct sf_restart {
    sf_output_progress progress;
    bool converted; /* the run differs from the checkpoint's in mechanism, scheme or physics */
    sf_arena arena;
};

typedef struct {
    int64_t dimension, degree, elements;
    uint64_t mesh_hash, mechanism_hash, settings_hash;
    sf_timeline timeline;
    sf_run_totals totals;
    sf_output_progress progress;
    sf_variables variables;
    const char **species_names;
    uint64_t *thermo_hash; /* [species] */
} sf_checkpoint_header;

/* Describes a solution; all but `progress` is set. */
sf_status sf_checkpoint_describe(const sf_solution *solution, sf_arena *arena,
                                 sf_checkpoint_header *header, sf_error *error);

/* The tables of one shape have a row to an element, in any order, and the same order in each. */
typedef enum {
    SF_PART_STANDING, /* [state field, then record field][node] */
    SF_PART_FINISHED, /* the same */
    SF_PART_GEOMETRY, /* [node][3] positions, then [node] volumes */
    SF_PARTS
} sf_checkpoint_part;

typedef struct {
    uint64_t element, checksum[SF_PARTS];
} sf_checkpoint_entry;

typedef struct {
    sf_h5_table index; /* of entries; it has no rows for a shape that is not there */
    sf_h5_table part[SF_PARTS];
} sf_checkpoint_tables;

/* How many rows of tables like these are read or written at once. */
size_t sf_checkpoint_batch(const sf_checkpoint_tables *tables);

uint64_t sf_checkpoint_checksum(const sf_h5_table *table, uint64_t element, const double *row);

/* Collective. Unless they `differ`, the standing and finished states share a table. */
sf_status sf_checkpoint_create(const char *path, const sf_checkpoint_header *header,
                               const char *case_text, const sf_mesh_info *mesh, bool differ,
                               sf_h5_file *file, sf_checkpoint_tables tables[SF_SHAPES],
                               sf_error *error);

/* Collective; sf_output_checkpoint describes the solutions. */
sf_status sf_checkpoint_write(const char *path, const char *case_text,
                              const sf_output_progress *progress, const sf_solution *standing,
                              const sf_solution *finished, sf_error *error);

/* A checkpoint that is open for reading. */
typedef struct {
    sf_h5_file file;
    sf_checkpoint_header header;
    sf_checkpoint_tables tables[SF_SHAPES];
} sf_checkpoint;

/* `path` may be the folder that holds it. The header's arrays live in the arena. Close the file
 * even after a failure. */
sf_status sf_checkpoint_open(const char *path, sf_arena *arena, sf_checkpoint *checkpoint,
                             sf_error *error);

/* Reads `count` consecutive rows, and verifies them against their entries. */
sf_status sf_checkpoint_rows(sf_checkpoint *checkpoint, sf_shape shape, sf_checkpoint_part part,
                             uint64_t first, size_t count, const sf_checkpoint_entry *entries,
                             double *rows, sf_error *error);

#endif
