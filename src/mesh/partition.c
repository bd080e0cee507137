/* Cuts an unstructured mesh into blocks, and hands them out. */
#include "kernels/layout.h"
#include "mesh/order.h"
#include "mesh/unstructured.h"

#include <metis.h>

enum {
    SMALLEST_METIS_PART = 32, /* below it METIS leaves parts empty, and says so on stdout */
    FEW_PARTS = 8             /* up to here bisection is cheap, and balances better */
};

typedef struct {
    sf_mesh *mesh;
    sf_unstructured *grid;
    sf_spot *centres; /* [cell] */
    int parts;        /* so far; grid->block_of holds parts until they are put in order */
    sf_arena *scratch;
    sf_error *error;
} cutter;

static void find_centres(const cutter *c)
{
    for (int i = 0; i < c->grid->cell_count; i++) {
        const sf_cell *cell = &c->grid->cells[i];
        const sf_map *map = &c->mesh->map[cell->shape];
        c->centres[i].id = i;
        for (int v = 0; v < map->topology->vertices; v++)
            for (int axis = 0; axis < 3; axis++)
                c->centres[i].x[axis] +=
                    c->grid->x[cell->nodes[map->vertex_node[v]]][axis] / map->topology->vertices;
    }
}

static void split_by_place(const cutter *c, sf_spot *cells, int count, int parts)
{
    const int run = count / parts >= SF_LANES ? SF_LANES : 1, runs = (count + run - 1) / run;
    if (parts > 1)
        sf_order_spots(cells, count, run);
    for (int i = 0; i < count; i++)
        c->grid->block_of[cells[i].id] = c->parts + (int)((int64_t)(i / run) * parts / runs);
}

/* Lists once each the neighbours of a cell that have its shape, and returns how many there are. */
static int list_neighbours(const sf_unstructured *grid, int cell, idx_t *list)
{
    const sf_shape shape = grid->cells[cell].shape;
    int count = 0;
    for (int f = 0; f < sf_topology_of(shape)->faces; f++) {
        const int other = grid->cells[cell].joins[f].cell;
        bool wanted = other >= 0 && other != cell && grid->cells[other].shape == shape;
        for (int k = 0; wanted && k < count; k++)
            wanted = list[k] != grid->place[other];
        if (wanted)
            list[count++] = grid->place[other];
    }
    return count;
}

static sf_status split_by_graph(const cutter *c, sf_spot *cells, int count, int parts)
{
    idx_t *start, *neighbours, *part;
    SF_NEW(c->scratch, start, count + 1, c->error);
    SF_NEW(c->scratch, neighbours, (size_t)count * SF_MAX_FACES, c->error);
    SF_NEW(c->scratch, part, count, c->error);
    for (int i = 0; i < count; i++)
        c->grid->place[cells[i].id] = i;
    for (int i = 0; i < count; i++)
        start[i + 1] = start[i] + list_neighbours(c->grid, (int)cells[i].id, neighbours + start[i]);
    /* Cells scattered among those of another shape have too few neighbours to go by. */
    if (start[count] < 2 * count) {
        split_by_place(c, cells, count, parts);
        return SF_OK;
    }
    idx_t options[METIS_NOPTIONS], vertices = count, constraints = 1, wanted = parts, cut;
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    const int outcome = (parts <= FEW_PARTS ? METIS_PartGraphRecursive : METIS_PartGraphKway)(
        &vertices, &constraints, start, neighbours, NULL, NULL, NULL, &wanted, NULL, NULL, options,
        &cut, part);
    if (outcome != METIS_OK)
        return SF_FAIL(c->error, SF_ERR_SYSTEM, "METIS could not cut the mesh into %d blocks%s",
                       parts, outcome == METIS_ERROR_MEMORY ? ": out of memory" : "");
    for (int i = 0; i < count; i++)
        c->grid->block_of[cells[i].id] = c->parts + (int)part[i];
    return SF_OK;
}

static sf_status split_shape(cutter *c, sf_shape shape, int block_elements)
{
    sf_spot *cells;
    SF_NEW(c->scratch, cells, c->mesh->info.shape_elements[shape], c->error);
    int count = 0;
    for (int i = 0; i < c->grid->cell_count; i++)
        if (c->grid->cells[i].shape == shape)
            cells[count++] = c->centres[i];
    const int parts = (int)sf_block_count(count, block_elements);
    if (parts == 1 || shape == SF_LINE || count / parts < SMALLEST_METIS_PART)
        split_by_place(c, cells, count, parts);
    else
        SF_TRY(split_by_graph(c, cells, count, parts));
    c->parts += parts;
    return SF_OK;
}

/* Numbers the parts that have cells, by bisection of their centres. */
static sf_status number_blocks(const cutter *c, int *blocks)
{
    sf_unstructured *grid = c->grid;
    sf_spot *spots;
    int *size, *number;
    SF_NEW(c->scratch, spots, c->parts, c->error);
    SF_NEW(c->scratch, size, c->parts, c->error);
    SF_NEW(c->scratch, number, c->parts, c->error);
    for (int i = 0; i < grid->cell_count; i++)
        size[grid->block_of[i]]++;
    for (int i = 0; i < grid->cell_count; i++)
        for (int axis = 0; axis < 3; axis++)
            spots[grid->block_of[i]].x[axis] += c->centres[i].x[axis] / size[grid->block_of[i]];
    *blocks = 0;
    for (int part = 0; part < c->parts; part++) {
        spots[part].id = part;
        if (size[part] > 0)
            spots[(*blocks)++] = spots[part];
    }
    sf_order_spots(spots, *blocks, 1);
    SF_NEW(&grid->cut_arena, grid->block_start, *blocks + 1, c->error);
    for (int block = 0; block < *blocks; block++) {
        number[spots[block].id] = block;
        grid->block_start[block + 1] = grid->block_start[block] + size[spots[block].id];
    }
    for (int i = 0; i < grid->cell_count; i++)
        grid->block_of[i] = number[grid->block_of[i]];
    return SF_OK;
}

static sf_status order_members(const cutter *c, int blocks)
{
    const sf_unstructured *grid = c->grid;
    sf_spot *spots;
    int *filled;
    SF_NEW(c->scratch, spots, grid->cell_count, c->error);
    SF_NEW(c->scratch, filled, blocks, c->error);
    for (int i = 0; i < grid->cell_count; i++)
        spots[grid->block_start[grid->block_of[i]] + filled[grid->block_of[i]]++] = c->centres[i];
#pragma omp parallel for if (grid->cell_count > 100000)
    for (int block = 0; block < blocks; block++) {
        const int first = grid->block_start[block];
        sf_order_spots(spots + first, filled[block], SF_LANES);
        for (int i = 0; i < filled[block]; i++) {
            grid->members[first + i] = (int)spots[first + i].id;
            grid->place[spots[first + i].id] = i;
        }
    }
    return SF_OK;
}

static sf_status cut_with(cutter *c, int block_elements)
{
    sf_unstructured *grid = c->grid;
    SF_NEW(&grid->cut_arena, grid->members, grid->cell_count, c->error);
    SF_NEW(&grid->cut_arena, grid->block_of, grid->cell_count, c->error);
    SF_NEW(&grid->cut_arena, grid->place, grid->cell_count, c->error);
    SF_NEW(c->scratch, c->centres, grid->cell_count, c->error);
    find_centres(c);
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++)
        if (c->mesh->info.shape_elements[shape] > 0)
            SF_TRY(split_shape(c, shape, block_elements));
    int blocks;
    SF_TRY(number_blocks(c, &blocks));
    SF_TRY(order_members(c, blocks));
    c->mesh->info.blocks = blocks;
    return SF_OK;
}

static void forget_cut(sf_mesh *mesh)
{
    sf_unstructured *grid = mesh->data;
    sf_arena_free(&grid->cut_arena);
    mesh->info.blocks = 0;
}

static sf_status cut_grid(sf_mesh *mesh, int block_elements, sf_error *error)
{
    forget_cut(mesh);
    sf_arena scratch = {0};
    cutter c = {.mesh = mesh, .grid = mesh->data, .scratch = &scratch, .error = error};
    const sf_status status = cut_with(&c, block_elements);
    sf_arena_free(&scratch);
    return status;
}

static int count_members(const sf_mesh *mesh, int block, sf_shape *shape)
{
    const sf_unstructured *grid = mesh->data;
    *shape = grid->cells[grid->members[grid->block_start[block]]].shape;
    return grid->block_start[block + 1] - grid->block_start[block];
}

static int block_beyond(const sf_unstructured *grid, sf_join join)
{
    return join.cell < 0 ? SF_NO_BLOCK : grid->block_of[join.cell];
}

static sf_status fill_members(const sf_mesh *mesh, int block, sf_piece *piece, sf_arena *scratch,
                              sf_error *error)
{
    (void)scratch, (void)error;
    const sf_unstructured *grid = mesh->data;
    const sf_map *map = &mesh->map[piece->shape];
    sf_side *side = piece->sides;
    for (int e = 0; e < piece->elements; e++) {
        piece->id[e] = grid->members[grid->block_start[block] + e];
        const sf_cell *cell = &grid->cells[piece->id[e]];
        sf_cell_positions(mesh, cell, piece->nodes + e * map->nodes);
        for (int f = 0; f < map->topology->faces; f++, side++) {
            const sf_join join = cell->joins[f];
            *side = (sf_side){join.cell, block_beyond(grid, join), join.face, join.turn};
            if (side->block == SF_NO_BLOCK)
                side->element = -1 - join.cell;
            if (side->block == block)
                side->element = grid->place[join.cell];
        }
    }
    return SF_OK;
}

static sf_status find_contacts(const sf_mesh *mesh, int block, sf_contacts *contacts,
                               sf_arena *arena, sf_error *error)
{
    const sf_unstructured *grid = mesh->data;
    for (int i = grid->block_start[block]; i < grid->block_start[block + 1]; i++) {
        const sf_cell *cell = &grid->cells[grid->members[i]];
        for (int f = 0; f < mesh->map[cell->shape].topology->faces; f++)
            SF_TRY(sf_contacts_count(contacts, block, cell->shape, f,
                                     block_beyond(grid, cell->joins[f]), arena, error));
    }
    return SF_OK;
}

const sf_mesh_source sf_unstructured_source = {cut_grid, count_members, fill_members, find_contacts,
                                               forget_cut};
