/* The HDF5 calls behind prepared meshes. */
#include "base/hash.h"
#include "mesh/prepared.h"

#include <pthread.h>

typedef enum {
    BYTE,
    INT32,
    INT64,
    REAL,
    SIDE
} value_kind;

static const struct {
    const char *name;
    value_kind kind;
    int columns;
} tables[SF_TABLES] = {{"shapes", INT64, 3},   {"extent", REAL, 3},  {"hash", INT64, 1},
                       {"names", BYTE, 1},     {"blocks", INT64, 4}, {"contacts", INT32, 3},
                       {"checksum", INT64, 1}, {"ids", INT64, 1},    {"nodes", REAL, 3},
                       {"sides", SIDE, 1}};

/* HDF5 is not thread-safe, and prints its own errors unless it is told not to. */
static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
static H5E_auto2_t reporter;
static void *reporter_data;

static void enter_hdf5(void)
{
    pthread_mutex_lock(&turn);
    H5Eget_auto2(H5E_DEFAULT, &reporter, &reporter_data);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

static void leave_hdf5(void)
{
    H5Eset_auto2(H5E_DEFAULT, reporter, reporter_data);
    pthread_mutex_unlock(&turn);
}

static bool release(hid_t id)
{
    return id <= 0 || H5Idec_ref(id) >= 0;
}

size_t sf_prepared_row_bytes(sf_table_id table)
{
    static const size_t bytes[] = {1, 4, 8, 8, sizeof(sf_side)};
    return bytes[tables[table].kind] * (size_t)tables[table].columns;
}

static hid_t type_of(const sf_prepared_file *file, sf_table_id table)
{
    const hid_t types[] = {H5T_NATIVE_UINT8, H5T_NATIVE_INT32, H5T_NATIVE_INT64, H5T_NATIVE_DOUBLE,
                           file->side_type};
    return types[tables[table].kind];
}

static bool describe_sides(sf_prepared_file *file)
{
    const hid_t type = file->side_type = H5Tcreate(H5T_COMPOUND, sizeof(sf_side));
    return H5Tinsert(type, "element", offsetof(sf_side, element), H5T_NATIVE_INT64) >= 0 &&
           H5Tinsert(type, "block", offsetof(sf_side, block), H5T_NATIVE_INT32) >= 0 &&
           H5Tinsert(type, "face", offsetof(sf_side, face), H5T_NATIVE_INT16) >= 0 &&
           H5Tinsert(type, "turn", offsetof(sf_side, turn), H5T_NATIVE_INT16) >= 0;
}

static bool create_tables(sf_prepared_file *file, const int64_t *rows)
{
    file->file = H5Fcreate(file->path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t scalar = H5Screate(H5S_SCALAR);
    const hid_t mark =
        H5Acreate2(file->file, SF_PREPARED_MARK, H5T_NATIVE_INT, scalar, H5P_DEFAULT, H5P_DEFAULT);
    bool done = H5Awrite(mark, H5T_NATIVE_INT, &(int){SF_PREPARED_VERSION}) >= 0;
    done = release(mark) && release(scalar) && done;
    for (sf_table_id t = 0; done && t < SF_TABLES; t++) {
        const hsize_t size[] = {(hsize_t)rows[t], (hsize_t)tables[t].columns};
        const hid_t space = H5Screate_simple(2, size, NULL);
        file->table[t] = H5Dcreate2(file->file, tables[t].name, type_of(file, t), space,
                                    H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
        done = release(space) && file->table[t] >= 0;
    }
    return done;
}

static sf_status open_tables(sf_prepared_file *file, sf_error *error)
{
    file->file = H5Fopen(file->path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file->file < 0)
        return SF_FAIL_AT(error, file->path, 0,
                          "this HDF5 file cannot be opened: it is truncated, damaged or in use");
    const hid_t mark = H5Aopen(file->file, SF_PREPARED_MARK, H5P_DEFAULT);
    const hid_t space = H5Aget_space(mark);
    int version = 0;
    const bool marked =
        H5Sget_simple_extent_npoints(space) == 1 && H5Aread(mark, H5T_NATIVE_INT, &version) >= 0;
    if (!release(space) || !release(mark) || !marked)
        return SF_FAIL_AT(error, file->path, 0, "this HDF5 file is not a prepared starflame mesh");
    if (version != SF_PREPARED_VERSION)
        return SF_FAIL_AT(error, file->path, 0,
                          "this prepared mesh has format version %d, not %d; prepare it again",
                          version, SF_PREPARED_VERSION);
    for (sf_table_id t = 0; t < SF_TABLES; t++) {
        file->table[t] = H5Dopen2(file->file, tables[t].name, H5P_DEFAULT);
        if (file->table[t] < 0)
            return SF_FAIL_AT(error, file->path, 0, "this prepared mesh is damaged: it has no '%s'",
                              tables[t].name);
    }
    return SF_OK;
}

sf_status sf_prepared_begin(sf_prepared_file *file, const char *path, const int64_t *rows,
                            sf_error *error)
{
    *file = (sf_prepared_file){.path = path};
    enter_hdf5();
    sf_status status = SF_OK;
    if (!describe_sides(file))
        status = SF_OUT_OF_MEMORY(error);
    else if (!rows)
        status = open_tables(file, error);
    else if (!create_tables(file, rows))
        status = SF_FAIL(error, SF_ERR_SYSTEM, "cannot create %s", path);
    leave_hdf5();
    return status;
}

bool sf_prepared_close(sf_prepared_file *file)
{
    enter_hdf5();
    bool done = release(file->side_type);
    for (sf_table_id t = 0; t < SF_TABLES; t++)
        done = release(file->table[t]) && done;
    done = release(file->file) && done;
    leave_hdf5();
    *file = (sf_prepared_file){0};
    return done;
}

int64_t sf_prepared_rows(const sf_prepared_file *file, sf_table_id table)
{
    enter_hdf5();
    const hid_t space = H5Dget_space(file->table[table]);
    hsize_t size[H5S_MAX_RANK], file_bytes = 0;
    bool valid = H5Sget_simple_extent_dims(space, size, NULL) == 2 &&
                 size[1] == (hsize_t)tables[table].columns &&
                 H5Fget_filesize(file->file, &file_bytes) >= 0;
    valid = release(space) && valid && size[0] <= file_bytes;
    leave_hdf5();
    return valid ? (int64_t)size[0] : -1;
}

bool sf_prepared_transfer(const sf_prepared_file *file, sf_table_id table, bool write,
                          int64_t first, int64_t count, void *rows)
{
    if (count == 0)
        return true;
    enter_hdf5();
    const hsize_t start[] = {(hsize_t)first, 0};
    const hsize_t size[] = {(hsize_t)count, (hsize_t)tables[table].columns};
    const hid_t set = file->table[table], type = type_of(file, table);
    const hid_t stored = H5Dget_space(set), held = H5Screate_simple(2, size, NULL);
    bool done = H5Sselect_hyperslab(stored, H5S_SELECT_SET, start, NULL, size, NULL) >= 0 &&
                (write ? H5Dwrite(set, type, held, stored, H5P_DEFAULT, rows)
                       : H5Dread(set, type, held, stored, H5P_DEFAULT, rows)) >= 0;
    done = release(stored) && release(held) && done;
    leave_hdf5();
    return done;
}

int64_t sf_piece_rows(const sf_mesh *mesh, sf_shape shape, int64_t elements, sf_table_id table)
{
    const sf_map *map = &mesh->map[shape];
    return elements * (table == SF_TABLE_NODES   ? map->nodes
                       : table == SF_TABLE_SIDES ? map->topology->faces
                                                 : 1);
}

bool sf_piece_transfer(const sf_prepared_file *file, const sf_mesh *mesh, bool write,
                       const int64_t first[SF_TABLES], const sf_piece *piece, int64_t *checksum)
{
    void *const data[SF_TABLES] = {[SF_TABLE_IDS] = piece->id, piece->nodes, piece->sides};
    uint64_t hash = 0;
    for (sf_table_id t = SF_TABLE_IDS; t < SF_TABLES; t++) {
        const int64_t rows = sf_piece_rows(mesh, piece->shape, piece->elements, t);
        if (!sf_prepared_transfer(file, t, write, first[t], rows, data[t]))
            return false;
        hash = sf_hash(hash, data[t], (size_t)rows * sf_prepared_row_bytes(t));
    }
    *checksum = (int64_t)hash;
    return true;
}

uint64_t sf_prepared_checksum(const int64_t *rows, void *const *data)
{
    uint64_t hash = 0;
    for (sf_table_id t = 0; t < SF_TABLE_CHECKSUM; t++)
        hash = sf_hash(hash, data[t], (size_t)rows[t] * sf_prepared_row_bytes(t));
    return hash;
}
