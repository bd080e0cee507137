#include "mesh/source.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    MAX_GMSH_GIB = 16
};

static sf_status unreadable(const sf_mesh_options *options, const char *reason, sf_error *error)
{
    return SF_FAIL_AT(error, options->source, options->line, "cannot read the mesh %s: %s",
                      options->path, reason);
}

static sf_status read_file(const sf_mesh_options *options, FILE *file, size_t length, sf_mesh *mesh,
                           sf_arena *scratch, sf_error *error)
{
    static const char hdf5[8] = "\211HDF\r\n\032\n";
    char start[sizeof hdf5];
    if (fread(start, sizeof start, 1, file) == 1 && memcmp(start, hdf5, sizeof hdf5) == 0) {
        if (options->scale != 1 || options->pair_count > 0)
            return SF_FAIL_AT(error, options->source, options->line,
                              "%s is a prepared mesh, whose scale and periodic pairs are fixed",
                              options->path);
        return sf_prepared_open(mesh, error);
    }
    if (length >> 30 >= MAX_GMSH_GIB)
        return SF_FAIL_AT(error, options->path, 0, "the file is beyond the limit of %d GiB",
                          MAX_GMSH_GIB);
    char *bytes;
    SF_NEW(scratch, bytes, length + 1, error);
    if (fseek(file, 0, SEEK_SET) != 0 || fread(bytes, 1, length, file) != length)
        return unreadable(options, ferror(file) ? strerror(errno) : "it is being changed", error);
    return sf_unstructured_create(options, bytes, length, mesh, error);
}

static sf_status create(const sf_mesh_options *options, sf_mesh *mesh, sf_error *error)
{
    if (!options->path)
        return sf_box_create(options, mesh, error);
    if (!(options->scale >= 1e-30 && options->scale <= 1e30))
        return SF_FAIL_AT(error, options->source, options->line,
                          "the mesh's scale must be positive, from 1e-30 to 1e30");
    mesh->path = sf_arena_text(&mesh->arena, options->path, strlen(options->path));
    if (!mesh->path)
        return SF_OUT_OF_MEMORY(error);
    struct stat about;
    if (stat(options->path, &about) != 0)
        return unreadable(options, strerror(errno), error);
    if (!S_ISREG(about.st_mode))
        return unreadable(options, "it is not a file", error);
    FILE *file = fopen(options->path, "rbe");
    if (!file)
        return unreadable(options, strerror(errno), error);
    sf_arena scratch = {0};
    const sf_status status = read_file(options, file, (size_t)about.st_size, mesh, &scratch, error);
    sf_arena_free(&scratch);
    fclose(file);
    return status;
}

sf_status sf_mesh_create(const sf_mesh_options *options, sf_mesh **mesh, sf_error *error)
{
    *mesh = calloc(1, sizeof **mesh);
    if (!*mesh)
        return SF_OUT_OF_MEMORY(error);
    const sf_status status = create(options, *mesh, error);
    if (status != SF_OK) {
        sf_mesh_free(*mesh);
        *mesh = NULL;
    }
    return status;
}

void sf_mesh_free(sf_mesh *mesh)
{
    if (!mesh)
        return;
    if (mesh->source && mesh->source->release)
        mesh->source->release(mesh);
    sf_arena_free(&mesh->arena);
    free(mesh);
}

const sf_mesh_info *sf_mesh_describe(const sf_mesh *mesh)
{
    return &mesh->info;
}

sf_status sf_mesh_cut(sf_mesh *mesh, int block_elements, sf_error *error)
{
    if (block_elements < 1)
        return SF_FAIL(error, SF_ERR_INPUT, "a block needs at least one element");
    /* Blocks can come out larger than asked for. */
    const int largest = SF_MAX_BLOCK_ELEMENTS / 4;
    return mesh->source->cut(mesh, block_elements < largest ? block_elements : largest, error);
}

sf_shape sf_mesh_block_shape(const sf_mesh *mesh, int block)
{
    sf_shape shape;
    mesh->source->elements(mesh, block, &shape);
    return shape;
}

int sf_mesh_block_elements(const sf_mesh *mesh, int block)
{
    sf_shape shape;
    return mesh->source->elements(mesh, block, &shape);
}

sf_status sf_mesh_piece(const sf_mesh *mesh, int block, sf_piece *piece, sf_arena *arena,
                        sf_arena *scratch, sf_error *error)
{
    if (block < 0 || block >= mesh->info.blocks)
        return SF_FAIL(error, SF_ERR_INPUT, "the mesh has no block %d", block);
    piece->elements = mesh->source->elements(mesh, block, &piece->shape);
    const sf_map *map = &mesh->map[piece->shape];
    SF_NEW(arena, piece->id, piece->elements, error);
    SF_NEW(arena, piece->nodes, piece->elements * map->nodes, error);
    SF_NEW(scratch, piece->sides, piece->elements * map->topology->faces, error);
    return mesh->source->fill(mesh, block, piece, scratch, error);
}

sf_status sf_contacts_add(sf_contacts *contacts, sf_contact contact, sf_arena *arena,
                          sf_error *error)
{
    int at = 0;
    while (at < contacts->count && contacts->items[at].block < contact.block)
        at++;
    if (at < contacts->count && contacts->items[at].block == contact.block) {
        contacts->items[at].faces += contact.faces;
        contacts->items[at].quads += contact.quads;
        return SF_OK;
    }
    if (contacts->count == contacts->capacity) {
        const sf_contact *old = contacts->items;
        contacts->capacity = 2 * contacts->count + 8;
        SF_NEW(arena, contacts->items, contacts->capacity, error);
        for (int i = 0; i < contacts->count; i++)
            contacts->items[i] = old[i];
    }
    memmove(contacts->items + at + 1, contacts->items + at,
            (size_t)(contacts->count++ - at) * sizeof contact);
    contacts->items[at] = contact;
    return SF_OK;
}

sf_status sf_contacts_count(sf_contacts *contacts, int block, sf_shape shape, int face, int beyond,
                            sf_arena *arena, sf_error *error)
{
    if (beyond == block || beyond == SF_NO_BLOCK)
        return SF_OK;
    const bool quad = sf_topology_of(shape)->face[face].topology->vertices == 4;
    return sf_contacts_add(contacts, (sf_contact){beyond, 1, quad}, arena, error);
}
