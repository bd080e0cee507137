/* HDF5 files of plain tables. A file remembers its first failure, and later calls still take part
 * in collective work, so callers check once, when they close it. */
#ifndef SF_IO_H5FILE_H
#define SF_IO_H5FILE_H

#include "base/arena.h"
#include "io/files.h"

#include <hdf5.h>

typedef enum {
    SF_H5_DOUBLE,
    SF_H5_INT64,
    SF_H5_UINT64,
    SF_H5_BYTE
} sf_h5_type;

/* Open until its file is closed. A table of one column is stored as a plain list. */
typedef struct {
    hid_t id;
    sf_h5_type type;
    uint64_t rows, columns;
} sf_h5_table;

typedef struct {
    hid_t id;
    sf_path path;
    char failure[256]; /* empty while all is well */
    int table_count;
    hid_t *tables;
    sf_arena arena; /* also for callers; lives until the file is closed */
} sf_h5_file;

void sf_h5_fail(sf_h5_file *file, const char *format, ...) SF_PRINTF(2);

/* Writing. All is collective, with equal arguments on all ranks, except sf_h5_write. */

/* Starts the partial file of `path`. `bytes` is at least the size of the tables to come. */
sf_status sf_h5_create(const char *path, uint64_t bytes, sf_h5_file *file, sf_error *error);
void sf_h5_group(sf_h5_file *file, const char *name);
void sf_h5_link(sf_h5_file *file, const char *existing, const char *name);
void sf_h5_set(sf_h5_file *file, const char *object, const char *name, sf_h5_type type, int count,
               const void *values);
void sf_h5_set_text(sf_h5_file *file, const char *object, const char *name, const char *text);
sf_h5_table sf_h5_define(sf_h5_file *file, const char *name, sf_h5_type type, uint64_t rows,
                         uint64_t columns);
void sf_h5_write(sf_h5_file *file, const sf_h5_table *table, uint64_t first, uint64_t rows,
                 const void *values);

/* A whole list, with a checksum that sf_h5_load verifies. */
void sf_h5_store(sf_h5_file *file, const char *name, sf_h5_type type, uint64_t count,
                 const void *values);

/* Closes the file and gives it its name or, after a failure on any rank, removes it. */
sf_status sf_h5_commit(sf_h5_file *file, bool durable, sf_error *error);

/* Reading. Nothing is collective. `kind` says in messages what the file should have been. */

sf_status sf_h5_open(const char *path, const char *kind, sf_h5_file *file, sf_error *error);
bool sf_h5_has(const sf_h5_file *file, const char *name);
bool sf_h5_has_attribute(const sf_h5_file *file, const char *object, const char *name);
void sf_h5_get(sf_h5_file *file, const char *object, const char *name, sf_h5_type type, int count,
               void *values);

/* It is a failure if the table has another number of columns. */
sf_h5_table sf_h5_find(sf_h5_file *file, const char *name, sf_h5_type type, uint64_t columns);
void sf_h5_read(sf_h5_file *file, const sf_h5_table *table, uint64_t first, uint64_t rows,
                void *values);

/* What sf_h5_store wrote, followed by a zero item; null after a failure. */
void *sf_h5_load(sf_h5_file *file, const char *name, sf_h5_type type, sf_arena *arena,
                 size_t *count);

/* SF_ERR_INPUT if anything read so far was damaged. */
sf_status sf_h5_check(const sf_h5_file *file, sf_error *error);
void sf_h5_close(sf_h5_file *file);

#endif
