/* The layout of a prepared mesh, which docs/meshes.md describes. */
#ifndef SF_MESH_PREPARED_H
#define SF_MESH_PREPARED_H

#include "mesh/source.h"

#include <hdf5.h>

#define SF_PREPARED_MARK "starflame_mesh_version"

enum {
    SF_PREPARED_VERSION = 1
};

/* The tables up to SF_TABLE_CHECKSUM are read whole, the rest block by block. */
typedef enum {
    SF_TABLE_SHAPES,
    SF_TABLE_EXTENT,
    SF_TABLE_HASH,
    SF_TABLE_NAMES,
    SF_TABLE_BLOCKS,
    SF_TABLE_CONTACTS,
    SF_TABLE_CHECKSUM,
    SF_TABLE_IDS,
    SF_TABLE_NODES,
    SF_TABLE_SIDES,
    SF_TABLES
} sf_table_id;

typedef struct {
    int64_t order, edges_only, affine;
} sf_shape_row;

typedef struct {
    int64_t shape, elements, contacts, checksum;
} sf_block_row;

/* An open file. Each table is a dataset of two dimensions. */
typedef struct {
    const char *path; /* for messages */
    hid_t file, side_type, table[SF_TABLES];
} sf_prepared_file;

/* Opens the file, or if `rows` is not null creates it with tables of those lengths. Close it even
 * after a failure. These functions take turns with HDF5, so threads may call them. */
sf_status sf_prepared_begin(sf_prepared_file *file, const char *path, const int64_t *rows,
                            sf_error *error);
bool sf_prepared_close(sf_prepared_file *file);

/* -1 for a table of the wrong form. */
int64_t sf_prepared_rows(const sf_prepared_file *file, sf_table_id table);
size_t sf_prepared_row_bytes(sf_table_id table);
bool sf_prepared_transfer(const sf_prepared_file *file, sf_table_id table, bool write,
                          int64_t first, int64_t count, void *rows);

/* A block's rows in the tables that are read block by block; their data; their checksum. */
int64_t sf_piece_rows(const sf_mesh *mesh, sf_shape shape, int64_t elements, sf_table_id table);
bool sf_piece_transfer(const sf_prepared_file *file, const sf_mesh *mesh, bool write,
                       const int64_t first[SF_TABLES], const sf_piece *piece, int64_t *checksum);

/* Of the tables before SF_TABLE_CHECKSUM. */
uint64_t sf_prepared_checksum(const int64_t *rows, void *const *data);

#endif
