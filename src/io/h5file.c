#include "io/h5file.h"

#include "base/append.h"
#include "base/hash.h"
#include "base/ranks.h"

#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

/* Room for a file's groups and attributes, beyond what the caller counts. */
#define METADATA_BYTES 65536

static hid_t native(sf_h5_type type)
{
    const hid_t types[] = {[SF_H5_DOUBLE] = H5T_NATIVE_DOUBLE,
                           [SF_H5_INT64] = H5T_NATIVE_INT64,
                           [SF_H5_UINT64] = H5T_NATIVE_UINT64,
                           [SF_H5_BYTE] = H5T_NATIVE_UINT8};
    return types[type];
}

static size_t item_size(sf_h5_type type)
{
    return type == SF_H5_BYTE ? 1 : 8;
}

void sf_h5_fail(sf_h5_file *file, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!file->failure[0])
        vsnprintf(file->failure, sizeof file->failure, format, arguments);
    va_end(arguments);
}

/* The innermost entry of HDF5's error stack, which comes first, is the cause. */
static herr_t note_cause(unsigned depth, const H5E_error2_t *entry, void *file)
{
    (void)depth;
    static const char marker[] = "errno = ";
    const char *text = entry->desc ? entry->desc : "", *number = strstr(text, marker);
    sf_h5_fail(file, "%s",
               number ? strerror((int)strtol(number + strlen(marker), NULL, 10)) : text);
    return 0;
}

static hid_t checked(sf_h5_file *file, hid_t result)
{
    if (result < 0) {
        H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_cause, file);
        sf_h5_fail(file, "HDF5 gave no reason");
    }
    return result;
}

static sf_status keep_open(sf_h5_file *file, hid_t table, sf_error *error)
{
    SF_APPEND(&file->arena, file->tables, file->table_count, error, table);
    return SF_OK;
}

static hid_t kept(sf_h5_file *file, hid_t table)
{
    sf_error error;
    if (checked(file, table) >= 0 && keep_open(file, table, &error) != SF_OK)
        sf_h5_fail(file, "%s", error.message);
    return table;
}

static hid_t access_list(sf_h5_file *file, const char *path)
{
    H5dont_atexit(); /* as in sf_ranks_start, which export does not call */
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    *file = (sf_h5_file){.id = -1, .path = sf_path_in("", path)};
    const hid_t list = checked(file, H5Pcreate(H5P_FILE_ACCESS));
    /* Files get their names only when complete, and many cluster file systems have no locks. */
#if H5_VERSION_GE(1, 10, 7)
    checked(file, H5Pset_file_locking(list, false, true));
#endif
    checked(file, H5Pset_sieve_buf_size(list, 0));
    return list;
}

void sf_h5_close(sf_h5_file *file)
{
    for (int i = 0; i < file->table_count; i++)
        checked(file, H5Dclose(file->tables[i]));
    if (file->id > 0)
        checked(file, H5Fclose(file->id));
    file->id = -1;
    file->table_count = 0;
    sf_arena_free(&file->arena);
}

sf_status sf_h5_create(const char *path, uint64_t bytes, sf_h5_file *file, sf_error *error)
{
    SF_TRY_ALL(sf_rank() ? SF_OK : sf_file_check_room(path, bytes + METADATA_BYTES, error), error);
    const hid_t list = access_list(file, path);
    /* From the 1.8 format on, HDF5 keeps checksums of its metadata, attributes included. */
    checked(file, H5Pset_libver_bounds(list, H5F_LIBVER_V18, H5F_LIBVER_V18));
    if (sf_rank_count() > 1)
        checked(file, H5Pset_fapl_mpio(list, MPI_COMM_WORLD, MPI_INFO_NULL));
    const sf_path partial = sf_path_partial(path);
    file->id = checked(file, H5Fcreate(partial.text, H5F_ACC_TRUNC, H5P_DEFAULT, list));
    H5Pclose(list);
    uint64_t failed = file->id < 0;
    sf_ranks_reduce_counts(&failed, 1, SF_RANKS_MAX);
    if (!failed)
        return SF_OK;
    file->id = -1; /* closing is collective, and not all ranks can take part */
    return sf_h5_commit(file, false, error);
}

sf_status sf_h5_commit(sf_h5_file *file, bool durable, sf_error *error)
{
    if (durable && file->id > 0)
        checked(file, H5Fflush(file->id, H5F_SCOPE_GLOBAL));
    sf_h5_close(file);
    const char *path = file->path.text;
    sf_status status = SF_OK;
    if (file->failure[0])
        status = SF_FAIL(error, SF_ERR_SYSTEM,
                         "cannot write %s: %s; the files written so far are intact", path,
                         file->failure);
    status = sf_ranks_agree(status, error);
    if (sf_rank() == 0 && status == SF_OK) {
        status = sf_file_complete(path, durable, error);
    } else if (sf_rank() == 0) {
        const sf_path partial = sf_path_partial(path);
        unlink(partial.text);
    }
    return sf_ranks_agree(status, error);
}

void sf_h5_group(sf_h5_file *file, const char *name)
{
    const hid_t group = H5Gcreate2(file->id, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    if (checked(file, group) >= 0)
        checked(file, H5Gclose(group));
}

void sf_h5_link(sf_h5_file *file, const char *existing, const char *name)
{
    checked(file, H5Lcreate_hard(file->id, existing, file->id, name, H5P_DEFAULT, H5P_DEFAULT));
}

static void set_attribute(sf_h5_file *file, const char *object, const char *name, hid_t type,
                          hsize_t count, const void *values)
{
    const hid_t space = count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &count, NULL);
    const hid_t attribute = H5Acreate_by_name(file->id, object, name, type, space, H5P_DEFAULT,
                                              H5P_DEFAULT, H5P_DEFAULT);
    if (checked(file, attribute) >= 0) {
        checked(file, H5Awrite(attribute, type, values));
        checked(file, H5Aclose(attribute));
    }
    H5Sclose(space);
}

void sf_h5_set(sf_h5_file *file, const char *object, const char *name, sf_h5_type type, int count,
               const void *values)
{
    set_attribute(file, object, name, native(type), (hsize_t)count, values);
}

void sf_h5_set_text(sf_h5_file *file, const char *object, const char *name, const char *text)
{
    const hid_t type = checked(file, H5Tcopy(H5T_C_S1));
    checked(file, H5Tset_size(type, strlen(text)));
    checked(file, H5Tset_strpad(type, H5T_STR_NULLPAD));
    set_attribute(file, object, name, type, 1, text);
    H5Tclose(type);
}

static hid_t table_space(uint64_t rows, uint64_t columns)
{
    const hsize_t size[2] = {rows, columns};
    return H5Screate_simple(columns == 1 ? 1 : 2, size, NULL);
}

sf_h5_table sf_h5_define(sf_h5_file *file, const char *name, sf_h5_type type, uint64_t rows,
                         uint64_t columns)
{
    const hid_t space = checked(file, table_space(rows, columns));
    const hid_t list = checked(file, H5Pcreate(H5P_DATASET_CREATE));
    checked(file, H5Pset_fill_time(list, H5D_FILL_TIME_NEVER));
    const hid_t id =
        kept(file, H5Dcreate2(file->id, name, native(type), space, H5P_DEFAULT, list, H5P_DEFAULT));
    H5Pclose(list);
    H5Sclose(space);
    return (sf_h5_table){id, type, rows, columns};
}

/* Writes `source` if it is given, and otherwise reads into `destination`. */
static void transfer(sf_h5_file *file, const sf_h5_table *table, uint64_t first, uint64_t rows,
                     const void *source, void *destination)
{
    if (first > table->rows || rows > table->rows - first)
        sf_h5_fail(file, "a table is too short");
    if (rows == 0 || file->failure[0])
        return;
    const hsize_t start[2] = {first, 0}, count[2] = {rows, table->columns};
    const hid_t memory = table_space(rows, table->columns), stored = H5Dget_space(table->id);
    const hid_t type = native(table->type);
    if (checked(file, H5Sselect_hyperslab(stored, H5S_SELECT_SET, start, NULL, count, NULL)) >= 0)
        checked(file, source ? H5Dwrite(table->id, type, memory, stored, H5P_DEFAULT, source)
                             : H5Dread(table->id, type, memory, stored, H5P_DEFAULT, destination));
    H5Sclose(stored);
    H5Sclose(memory);
}

void sf_h5_write(sf_h5_file *file, const sf_h5_table *table, uint64_t first, uint64_t rows,
                 const void *values)
{
    transfer(file, table, first, rows, values, NULL);
}

void sf_h5_store(sf_h5_file *file, const char *name, sf_h5_type type, uint64_t count,
                 const void *values)
{
    const sf_h5_table table = sf_h5_define(file, name, type, count, 1);
    const uint64_t checksum = sf_hash(0, values, count * item_size(type));
    sf_h5_set(file, name, "checksum", SF_H5_UINT64, 1, &checksum);
    if (sf_rank() == 0)
        sf_h5_write(file, &table, 0, count, values);
}

sf_status sf_h5_open(const char *path, const char *kind, sf_h5_file *file, sf_error *error)
{
    const hid_t list = access_list(file, path);
    sf_status status = SF_OK;
    if (access(path, R_OK) != 0)
        status = SF_FAIL_AT(error, path, 0, "cannot read the %s: %s", kind, strerror(errno));
    else if (H5Fis_hdf5(path) <= 0)
        status = SF_FAIL_AT(error, path, 0, "not a starflame %s: it is not an HDF5 file", kind);
    else
        file->id = checked(file, H5Fopen(path, H5F_ACC_RDONLY, list));
    H5Pclose(list);
    return status == SF_OK ? sf_h5_check(file, error) : status;
}

sf_status sf_h5_check(const sf_h5_file *file, sf_error *error)
{
    if (file->failure[0])
        return SF_FAIL_AT(error, file->path.text, 0, "the file is damaged or cut short (%s)",
                          file->failure);
    return SF_OK;
}

bool sf_h5_has(const sf_h5_file *file, const char *name)
{
    return H5Lexists(file->id, name, H5P_DEFAULT) > 0;
}

bool sf_h5_has_attribute(const sf_h5_file *file, const char *object, const char *name)
{
    return H5Aexists_by_name(file->id, object, name, H5P_DEFAULT) > 0;
}

void sf_h5_get(sf_h5_file *file, const char *object, const char *name, sf_h5_type type, int count,
               void *values)
{
    if (file->failure[0])
        return;
    const hid_t attribute = H5Aopen_by_name(file->id, object, name, H5P_DEFAULT, H5P_DEFAULT);
    if (checked(file, attribute) < 0)
        return;
    const hid_t space = H5Aget_space(attribute);
    if (H5Sget_simple_extent_npoints(space) == count)
        checked(file, H5Aread(attribute, native(type), values));
    else
        sf_h5_fail(file, "'%s' has the wrong size", name);
    H5Sclose(space);
    H5Aclose(attribute);
}

sf_h5_table sf_h5_find(sf_h5_file *file, const char *name, sf_h5_type type, uint64_t columns)
{
    sf_h5_table table = {kept(file, H5Dopen2(file->id, name, H5P_DEFAULT)), type, 0, columns};
    if (table.id < 0)
        return table;
    const hid_t space = H5Dget_space(table.id);
    hsize_t size[H5S_MAX_RANK] = {0, 1}, file_size = 0;
    const int rank = H5Sget_simple_extent_dims(space, size, NULL);
    H5Sclose(space);
    checked(file, H5Fget_filesize(file->id, &file_size));
    if (rank < 1 || rank > 2 || size[1] != columns || size[0] > file_size)
        sf_h5_fail(file, "'%s' has the wrong size", name);
    else
        table.rows = size[0];
    return table;
}

void sf_h5_read(sf_h5_file *file, const sf_h5_table *table, uint64_t first, uint64_t rows,
                void *values)
{
    transfer(file, table, first, rows, NULL, values);
}

void *sf_h5_load(sf_h5_file *file, const char *name, sf_h5_type type, sf_arena *arena,
                 size_t *count)
{
    const sf_h5_table table = sf_h5_find(file, name, type, 1);
    void *values = sf_arena_alloc(arena, table.rows + 1, item_size(type));
    uint64_t checksum = 0;
    if (!values) {
        sf_h5_fail(file, "no memory for '%s'", name);
        return NULL;
    }
    sf_h5_read(file, &table, 0, table.rows, values);
    sf_h5_get(file, name, "checksum", SF_H5_UINT64, 1, &checksum);
    if (checksum != sf_hash(0, values, table.rows * item_size(type)))
        sf_h5_fail(file, "'%s' does not match its checksum", name);
    *count = table.rows;
    return file->failure[0] ? NULL : values;
}
