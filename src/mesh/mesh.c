#include "mesh/source.h"

#include <stdlib.h>
#include <string.h>

static sf_status create(const sf_mesh_options *options, sf_mesh *mesh, sf_error *error)
{
    if (!options->path)
        return sf_box_create(options, mesh, error);
    return SF_FAIL_AT(error, options->source, options->line, "mesh files cannot be read yet");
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
