#include "base/append.h"
#include "base/buffer.h"
#include "mesh/prepared.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

typedef struct {
    const sf_mesh *mesh;
    const char *path;
    sf_buffer draft; /* the path that is written first */
    sf_prepared_file file;
    int64_t rows[SF_TABLES];
    sf_buffer names;
    sf_block_row *blocks;
    sf_contact *contacts;
    sf_arena arena;
    sf_error *error;
} writer;

static sf_status unwritable(const writer *w, int cause)
{
    return SF_FAIL(w->error, SF_ERR_SYSTEM, "cannot write %s: %s", w->path, strerror(cause));
}

static void append_names(sf_buffer *buffer, const char *const *names)
{
    for (; *names; names++)
        sf_buffer_append(buffer, *names, strlen(*names) + 1);
    sf_buffer_append(buffer, "", 1);
}

static sf_status plan(writer *w)
{
    const sf_mesh *mesh = w->mesh;
    append_names(&w->names, mesh->info.periodic_groups);
    for (int b = 0; b < mesh->info.boundary_count; b++)
        append_names(&w->names, mesh->info.boundary_groups[b]);
    SF_TRY(sf_buffer_check(&w->names, w->error));
    w->rows[SF_TABLE_SHAPES] = SF_SHAPES;
    w->rows[SF_TABLE_EXTENT] = 3;
    w->rows[SF_TABLE_HASH] = w->rows[SF_TABLE_CHECKSUM] = 1;
    w->rows[SF_TABLE_NAMES] = (int64_t)w->names.length;
    w->rows[SF_TABLE_BLOCKS] = mesh->info.blocks;
    SF_NEW(&w->arena, w->blocks, mesh->info.blocks, w->error);
    for (int b = 0; b < mesh->info.blocks; b++) {
        sf_shape shape;
        const int elements = mesh->source->elements(mesh, b, &shape);
        sf_contacts contacts = {0};
        SF_TRY(mesh->source->contacts(mesh, b, &contacts, &w->arena, w->error));
        w->blocks[b] = (sf_block_row){shape, elements, contacts.count, 0};
        for (int i = 0; i < contacts.count; i++)
            SF_APPEND(&w->arena, w->contacts, w->rows[SF_TABLE_CONTACTS], w->error,
                      contacts.items[i]);
        for (sf_table_id t = SF_TABLE_IDS; t < SF_TABLES; t++)
            w->rows[t] += sf_piece_rows(mesh, shape, elements, t);
    }
    return SF_OK;
}

/* HDF5 does not recover from a full disk, so find out first whether the file fits. */
static sf_status try_space(const writer *w)
{
    off_t bytes = 1 << 16;
    for (sf_table_id t = 0; t < SF_TABLES; t++)
        bytes += (off_t)((size_t)w->rows[t] * sf_prepared_row_bytes(t));
    const int descriptor = open(w->draft.text, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return unwritable(w, errno);
    const int cause = posix_fallocate(descriptor, 0, bytes);
    if (close(descriptor) != 0)
        return unwritable(w, errno);
    return cause == 0 || cause == EOPNOTSUPP ? SF_OK : unwritable(w, cause);
}

static sf_status write_pieces(writer *w)
{
    int64_t first[SF_TABLES] = {0};
    for (int b = 0; b < w->mesh->info.blocks; b++) {
        sf_arena arena = {0};
        sf_piece piece;
        sf_status status = sf_mesh_piece(w->mesh, b, &piece, &arena, &arena, w->error);
        if (status == SF_OK &&
            !sf_piece_transfer(&w->file, w->mesh, true, first, &piece, &w->blocks[b].checksum))
            status = unwritable(w, EIO);
        sf_arena_free(&arena);
        SF_TRY(status);
        for (sf_table_id t = SF_TABLE_IDS; t < SF_TABLES; t++)
            first[t] += sf_piece_rows(w->mesh, piece.shape, piece.elements, t);
    }
    return SF_OK;
}

static sf_status write_tables(const writer *w)
{
    const sf_mesh_info *info = &w->mesh->info;
    sf_shape_row shapes[SF_SHAPES] = {{0}};
    for (sf_shape s = 0; s < SF_SHAPES; s++)
        if (info->shape_elements[s] > 0)
            shapes[s] = (sf_shape_row){info->order[s], w->mesh->map[s].edges_only, info->affine[s]};
    double extent[3][3];
    memcpy(extent[0], info->lower, sizeof *extent);
    memcpy(extent[1], info->upper, sizeof *extent);
    memcpy(extent[2], w->mesh->spacing, sizeof *extent);
    uint64_t hash = info->hash, checksum = 0;
    void *const data[] = {shapes, extent, &hash, w->names.text, w->blocks, w->contacts, &checksum};
    checksum = sf_prepared_checksum(w->rows, data);
    for (sf_table_id t = 0; t <= SF_TABLE_CHECKSUM; t++)
        if (!sf_prepared_transfer(&w->file, t, true, 0, w->rows[t], data[t]))
            return unwritable(w, EIO);
    return SF_OK;
}

static sf_status put_in_place(const writer *w)
{
    const int descriptor = open(w->draft.text, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return unwritable(w, errno);
    const bool flushed = fsync(descriptor) == 0;
    if (close(descriptor) != 0 || !flushed || rename(w->draft.text, w->path) != 0)
        return unwritable(w, errno);
    return SF_OK;
}

static sf_status write_file(writer *w)
{
    sf_buffer_printf(&w->draft, "%s.%ld.part", w->path, (long)getpid());
    SF_TRY(sf_buffer_check(&w->draft, w->error));
    SF_TRY(plan(w));
    SF_TRY(try_space(w));
    SF_TRY(sf_prepared_begin(&w->file, w->draft.text, w->rows, w->error));
    SF_TRY(write_pieces(w));
    SF_TRY(write_tables(w));
    return sf_prepared_close(&w->file) ? put_in_place(w) : unwritable(w, EIO);
}

sf_status sf_mesh_save(const sf_mesh *mesh, const char *path, sf_error *error)
{
    if (mesh->info.blocks == 0)
        return SF_FAIL(error, SF_ERR_INPUT, "a mesh must be cut before it is saved");
    writer w = {.mesh = mesh, .path = path, .error = error};
    const sf_status status = write_file(&w);
    if (status != SF_OK && !w.draft.failed) {
        sf_prepared_close(&w.file);
        unlink(w.draft.text);
    }
    sf_buffer_free(&w.draft);
    sf_buffer_free(&w.names);
    sf_arena_free(&w.arena);
    return status;
}
