/* A prepared mesh keeps a few numbers for each block in memory, and the rest in its file. Checksums
 * catch damage; every index is checked too, since anyone can write a checksum. */
#include "base/append.h"
#include "mesh/prepared.h"

#include <limits.h>

typedef struct {
    sf_prepared_file file;
    int64_t rows[SF_TABLES];
    const sf_block_row *blocks;
    sf_contact *contacts;
    int64_t (*first)[SF_TABLES]; /* [block + 1] its first row in each table that has one */
} prepared;

static sf_status damaged(const sf_mesh *mesh, const char *part, sf_error *error)
{
    return SF_FAIL_AT(error, mesh->path, 0,
                      "this prepared mesh is damaged, in its %s; prepare it again", part);
}

static sf_status keep_blocks(sf_mesh *mesh, int block_elements, sf_error *error)
{
    (void)mesh, (void)block_elements, (void)error;
    return SF_OK;
}

static int stored_elements(const sf_mesh *mesh, int block, sf_shape *shape)
{
    const prepared *p = mesh->data;
    *shape = (sf_shape)p->blocks[block].shape;
    return (int)p->blocks[block].elements;
}

static sf_status stored_contacts(const sf_mesh *mesh, int block, sf_contacts *contacts,
                                 sf_arena *arena, sf_error *error)
{
    const prepared *p = mesh->data;
    for (int64_t i = p->first[block][SF_TABLE_CONTACTS]; i < p->first[block + 1][SF_TABLE_CONTACTS];
         i++)
        SF_TRY(sf_contacts_add(contacts, p->contacts[i], arena, error));
    return SF_OK;
}

static bool is_valid_side(const sf_mesh *mesh, int block, int face, const sf_side *side)
{
    const sf_block_row *blocks = ((const prepared *)mesh->data)->blocks;
    if (side->element < 0 || side->block < SF_NO_BLOCK || side->block >= mesh->info.blocks)
        return false;
    if (side->block == SF_NO_BLOCK)
        return side->element < mesh->info.boundary_count;
    const sf_topology *shape = mesh->map[blocks[block].shape].topology->face[face].topology;
    const sf_topology *other = mesh->map[blocks[side->block].shape].topology;
    return side->element < (side->block == block ? blocks[block].elements : mesh->info.elements) &&
           side->face >= 0 && side->face < other->faces &&
           other->face[side->face].topology == shape &&
           sf_faces_oppose(shape->vertices, face, side->face, side->turn);
}

static sf_status read_piece(const sf_mesh *mesh, int block, sf_piece *piece, sf_arena *scratch,
                            sf_error *error)
{
    const prepared *p = mesh->data;
    int64_t checksum;
    if (!sf_piece_transfer(&p->file, mesh, false, p->first[block], piece, &checksum) ||
        checksum != p->blocks[block].checksum)
        return damaged(mesh, "elements", error);
    sf_contacts found = {0};
    const sf_side *side = piece->sides;
    for (int e = 0; e < piece->elements; e++)
        for (int f = 0; f < mesh->map[piece->shape].topology->faces; f++, side++) {
            if (piece->id[e] < 0 || piece->id[e] >= mesh->info.elements ||
                !is_valid_side(mesh, block, f, side))
                return damaged(mesh, "elements", error);
            SF_TRY(sf_contacts_count(&found, block, piece->shape, f, side->block, scratch, error));
        }
    const sf_contact *stored = p->contacts + p->first[block][SF_TABLE_CONTACTS];
    if (found.count != p->blocks[block].contacts ||
        (found.count > 0 && memcmp(found.items, stored, (size_t)found.count * sizeof *stored) != 0))
        return damaged(mesh, "contacts", error);
    return SF_OK;
}

static void close_file(sf_mesh *mesh)
{
    sf_prepared_close(&((prepared *)mesh->data)->file);
}

static sf_status read_tables(sf_mesh *mesh, void *data[SF_TABLES], sf_error *error)
{
    prepared *p = mesh->data;
    for (sf_table_id t = 0; t < SF_TABLES; t++) {
        p->rows[t] = sf_prepared_rows(&p->file, t);
        if (p->rows[t] < 0)
            return damaged(mesh, "tables", error);
        if (t > SF_TABLE_CHECKSUM)
            continue;
        data[t] = sf_arena_alloc(&mesh->arena, (size_t)p->rows[t] + 1, sf_prepared_row_bytes(t));
        if (!data[t])
            return SF_OUT_OF_MEMORY(error);
        if (!sf_prepared_transfer(&p->file, t, false, 0, p->rows[t], data[t]))
            return damaged(mesh, "tables", error);
    }
    if (p->rows[SF_TABLE_SHAPES] != SF_SHAPES || p->rows[SF_TABLE_EXTENT] != 3 ||
        p->rows[SF_TABLE_BLOCKS] < 1 || p->rows[SF_TABLE_BLOCKS] >= INT_MAX ||
        p->rows[SF_TABLE_NAMES] >= INT_MAX ||
        *(const uint64_t *)data[SF_TABLE_CHECKSUM] != sf_prepared_checksum(p->rows, data))
        return damaged(mesh, "tables", error);
    return SF_OK;
}

static sf_status take_shapes(sf_mesh *mesh, const sf_shape_row *shapes, sf_error *error)
{
    sf_mesh_info *info = &mesh->info;
    for (sf_shape s = 0; s < SF_SHAPES; s++) {
        if (shapes[s].order == 0)
            continue;
        if (shapes[s].order < 0 || shapes[s].order > SF_MAX_MAP_ORDER ||
            (info->dimension && info->dimension != sf_shape_dimension(s)))
            return damaged(mesh, "shapes", error);
        info->dimension = sf_shape_dimension(s);
        info->order[s] = (int)shapes[s].order;
        info->affine[s] = shapes[s].affine;
        sf_map_init(&mesh->map[s], s, info->order[s], shapes[s].edges_only);
    }
    return SF_OK;
}

/* Lists of terminated names, each list ended by an empty name: first the periodic groups, then each
 * boundary's. */
static sf_status take_names(sf_mesh *mesh, const char *text, const char *end, sf_error *error)
{
    sf_mesh_info *info = &mesh->info;
    const char **next, **names;
    const char *const **groups;
    SF_NEW(&mesh->arena, next, end - text + 1, error);
    SF_NEW(&mesh->arena, names, (end - text) / 2 + 1, error);
    SF_NEW(&mesh->arena, groups, (end - text) / 2 + 1, error);
    info->periodic_groups = next;
    info->boundary_names = names;
    info->boundary_groups = groups;
    for (; text < end; text++, next++) {
        if (next > info->periodic_groups) {
            if (!*text)
                return damaged(mesh, "names", error);
            names[info->boundary_count] = text;
            groups[info->boundary_count++] = next;
        }
        for (; text < end && *text; text += strlen(text) + 1)
            *next++ = text;
        if (text >= end)
            return damaged(mesh, "names", error);
    }
    return SF_OK;
}

static sf_status take_blocks(sf_mesh *mesh, sf_error *error)
{
    prepared *p = mesh->data;
    const int count = (int)p->rows[SF_TABLE_BLOCKS];
    SF_NEW(&mesh->arena, p->first, count + 1, error);
    for (int b = 0; b < count; b++) {
        const sf_block_row *row = &p->blocks[b];
        if (row->shape < 0 || row->shape >= SF_SHAPES || mesh->info.order[row->shape] == 0 ||
            row->elements < 1 || row->elements > SF_MAX_BLOCK_ELEMENTS || row->contacts < 0 ||
            row->contacts >= count)
            return damaged(mesh, "blocks", error);
        mesh->info.elements += row->elements;
        mesh->info.shape_elements[row->shape] += row->elements;
        p->first[b + 1][SF_TABLE_CONTACTS] = p->first[b][SF_TABLE_CONTACTS] + row->contacts;
        for (sf_table_id t = SF_TABLE_IDS; t < SF_TABLES; t++)
            p->first[b + 1][t] =
                p->first[b][t] + sf_piece_rows(mesh, (sf_shape)row->shape, row->elements, t);
    }
    for (sf_table_id t = SF_TABLE_CONTACTS; t < SF_TABLES; t++)
        if (t != SF_TABLE_CHECKSUM && p->first[count][t] != p->rows[t])
            return damaged(mesh, "blocks", error);
    mesh->info.blocks = count;
    return SF_OK;
}

/* Whether the other block counts the same faces. */
static bool is_mutual(const sf_mesh *mesh, int block, sf_contact contact)
{
    const prepared *p = mesh->data;
    if (contact.block < 0 || contact.block >= mesh->info.blocks || contact.quads < 0 ||
        contact.quads > contact.faces || contact.faces > SF_MAX_FACES * p->blocks[block].elements)
        return false;
    const sf_contact *other = p->contacts + p->first[contact.block][SF_TABLE_CONTACTS];
    for (int64_t i = 0; i < p->blocks[contact.block].contacts; i++)
        if (other[i].block == block)
            return other[i].faces == contact.faces && other[i].quads == contact.quads;
    return false;
}

sf_status sf_prepared_open(sf_mesh *mesh, sf_error *error)
{
    static const sf_mesh_source source = {keep_blocks, stored_elements, read_piece, stored_contacts,
                                          close_file};
    prepared *p;
    SF_NEW(&mesh->arena, p, 1, error);
    mesh->data = p;
    mesh->source = &source;
    SF_TRY(sf_prepared_begin(&p->file, mesh->path, NULL, error));
    void *data[SF_TABLES];
    SF_TRY(read_tables(mesh, data, error));
    p->blocks = data[SF_TABLE_BLOCKS];
    p->contacts = data[SF_TABLE_CONTACTS];
    const double(*extent)[3] = data[SF_TABLE_EXTENT];
    memcpy(mesh->info.lower, extent[0], sizeof *extent);
    memcpy(mesh->info.upper, extent[1], sizeof *extent);
    memcpy(mesh->spacing, extent[2], sizeof *extent);
    mesh->info.hash = *(const uint64_t *)data[SF_TABLE_HASH];
    const char *names = data[SF_TABLE_NAMES];
    SF_TRY(take_names(mesh, names, names + p->rows[SF_TABLE_NAMES], error));
    SF_TRY(take_shapes(mesh, data[SF_TABLE_SHAPES], error));
    SF_TRY(take_blocks(mesh, error));
    for (int b = 0; b < mesh->info.blocks; b++)
        for (int64_t i = p->first[b][SF_TABLE_CONTACTS]; i < p->first[b + 1][SF_TABLE_CONTACTS];
             i++)
            if (!is_mutual(mesh, b, p->contacts[i]))
                return damaged(mesh, "contacts", error);
    return SF_OK;
}
