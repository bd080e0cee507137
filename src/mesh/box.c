/* A box of equal cells, each divided in the same way. Nothing is stored per cell or per block. */
#include "base/hash.h"
#include "kernels/layout.h"
#include "mesh/order.h"
#include "mesh/source.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double max_elements = 1e10;

enum {
    MAX_PARTS = 6
};

/* The corners of the cell that are each element's vertices; bit i of a corner is its coordinate i.
 * All diagonals rise along every axis, so translates of a cell conform. */
static const struct {
    int parts, corner[MAX_PARTS][SF_MAX_VERTICES];
} divisions[SF_SHAPES] = {
    [SF_LINE] = {1, {{0, 1}}},
    [SF_TRI] = {2, {{0, 1, 3}, {3, 2, 0}}},
    [SF_QUAD] = {1, {{0, 1, 3, 2}}},
    [SF_TET] =
        {6, {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}}},
    [SF_HEX] = {1, {{0, 1, 3, 2, 4, 5, 7, 6}}},
    [SF_PRISM] = {2, {{0, 1, 3, 4, 5, 7}, {3, 2, 0, 7, 6, 4}}}};

/* The neighbour is `step` (-1, 0 or 1) cells along `axis`. */
typedef struct {
    int axis, step, part, face, turn;
} neighbour;

typedef struct {
    sf_shape shape;
    int parts;
    int64_t cells[3];
    int boundary[3][2]; /* of the lower and upper side; -1 if periodic */
    neighbour neighbours[MAX_PARTS][SF_MAX_FACES];
    sf_contact side_faces[3]; /* the faces on one side of a cell */
    const char *names[6], *groups[6][2], *periodic_groups[7];
    const char *const *group_lists[6];
} box;

/* A range of cells, and the blocks that it is cut into. */
typedef struct {
    int64_t lower[3], size[3];
    int first, blocks;
} region;

static int64_t cells_in(const region *r)
{
    return r->size[0] * r->size[1] * r->size[2];
}

static int64_t clamp(int64_t value, int64_t lowest, int64_t highest)
{
    return value < lowest ? lowest : value > highest ? highest : value;
}

static void bisect(const box *b, const region *whole, region half[2])
{
    int axis = 0;
    for (int i = 1; i < 3; i++)
        axis = whole->size[i] > whole->size[axis] ? i : axis;
    const int64_t length = whole->size[axis], layer = cells_in(whole) / length;
    const double per_block = (double)length / whole->blocks;
    const int wanted = whole->blocks / 2;
    const double ideal = per_block * wanted;

    /* Cut between whole groups of lanes where that costs less than padding would. */
    int64_t stride = 1;
    while (stride * layer * b->parts % SF_LANES != 0)
        stride *= 2;
    if ((double)stride > per_block || (stride - 1) * layer * b->parts >= 2 * SF_LANES)
        stride = 1;
    const int64_t cut = clamp(llround(ideal / (double)stride) * stride, 1, length - 1);

    int64_t blocks = clamp(llround((double)cut / per_block), 1, whole->blocks - 1);
    blocks = clamp(blocks, whole->blocks - (length - cut) * layer, cut * layer);
    half[0] = half[1] = *whole;
    half[0].size[axis] = cut;
    half[0].blocks = (int)blocks;
    half[1].lower[axis] += cut;
    half[1].size[axis] -= cut;
    half[1].first += (int)blocks;
    half[1].blocks -= (int)blocks;
}

static bool holds(const region *r, const int64_t cell[3])
{
    for (int axis = 0; axis < 3; axis++)
        if (cell[axis] < r->lower[axis] || cell[axis] >= r->lower[axis] + r->size[axis])
            return false;
    return true;
}

/* The region of the block that holds `cell`, or if that is null of `block`. */
static region find_region(const sf_mesh *mesh, const int64_t *cell, int block)
{
    const box *b = mesh->data;
    region r = {.size = {b->cells[0], b->cells[1], b->cells[2]}, .blocks = mesh->info.blocks};
    while (r.blocks > 1) {
        region half[2];
        bisect(b, &r, half);
        r = half[cell ? holds(&half[1], cell) : block >= half[1].first];
    }
    return r;
}

/* Cells of a region are counted with x fastest. */
static void cell_at(const region *r, int64_t index, int64_t cell[3])
{
    for (int axis = 0; axis < 3; axis++) {
        cell[axis] = r->lower[axis] + index % r->size[axis];
        index /= r->size[axis];
    }
}

static int64_t index_in(const region *r, const int64_t cell[3])
{
    int64_t index = 0;
    for (int axis = 2; axis >= 0; axis--)
        index = index * r->size[axis] + cell[axis] - r->lower[axis];
    return index;
}

/* Moves to the next cell and returns -1, or returns the boundary that is in the way. */
static int move(const box *b, int64_t cell[3], int axis, int step)
{
    cell[axis] += step;
    if (cell[axis] >= 0 && cell[axis] < b->cells[axis])
        return -1;
    cell[axis] -= step * b->cells[axis];
    return b->boundary[axis][step > 0];
}

static sf_status cut_box(sf_mesh *mesh, int block_elements, sf_error *error)
{
    const box *b = mesh->data;
    const int64_t blocks = clamp(sf_block_count(mesh->info.elements, block_elements), 1,
                                 mesh->info.elements / b->parts);
    if (blocks > INT_MAX)
        return SF_FAIL(error, SF_ERR_INPUT, "blocks of %d elements are too small for this mesh",
                       block_elements);
    mesh->info.blocks = (int)blocks;
    return SF_OK;
}

static int count_elements(const sf_mesh *mesh, int block, sf_shape *shape)
{
    const box *b = mesh->data;
    const region r = find_region(mesh, NULL, block);
    *shape = b->shape;
    return (int)cells_in(&r) * b->parts;
}

static void place_element(const sf_mesh *mesh, const int64_t cell[3], int part, double (*nodes)[3])
{
    const box *b = mesh->data;
    const sf_map *map = &mesh->map[b->shape];
    for (int v = 0; v < map->nodes; v++)
        for (int axis = 0; axis < 3; axis++) {
            const int64_t i = cell[axis] + (divisions[b->shape].corner[part][v] >> axis & 1);
            const long double share = (long double)i / b->cells[axis];
            nodes[map->vertex_node[v]][axis] =
                (double)((1 - share) * mesh->info.lower[axis] + share * mesh->info.upper[axis]);
        }
}

static sf_status fill_piece(const sf_mesh *mesh, int block, sf_piece *piece, sf_arena *scratch,
                            sf_error *error)
{
    const box *b = mesh->data;
    const sf_map *map = &mesh->map[b->shape];
    const region all = {.size = {b->cells[0], b->cells[1], b->cells[2]}};
    const region own = find_region(mesh, NULL, block);
    sf_spot *spots;
    int *place;
    SF_NEW(scratch, spots, piece->elements, error);
    SF_NEW(scratch, place, piece->elements, error);
    int64_t cell[3];
    for (int e = 0; e < piece->elements; e++) {
        cell_at(&own, e / b->parts, cell);
        spots[e] = (sf_spot){{(double)cell[0], (double)cell[1], (double)cell[2]}, e};
    }
    sf_order_spots(spots, piece->elements, SF_LANES);
    for (int e = 0; e < piece->elements; e++)
        place[spots[e].id] = e;

    region other = own;
    sf_side *side = piece->sides;
    for (int e = 0; e < piece->elements; e++) {
        const int part = (int)(spots[e].id % b->parts);
        cell_at(&own, spots[e].id / b->parts, cell);
        piece->id[e] = index_in(&all, cell) * b->parts + part;
        place_element(mesh, cell, part, piece->nodes + e * map->nodes);
        for (int f = 0; f < map->topology->faces; f++, side++) {
            const neighbour *n = &b->neighbours[part][f];
            int64_t next[3] = {cell[0], cell[1], cell[2]};
            const int boundary = move(b, next, n->axis, n->step);
            *side = (sf_side){boundary, SF_NO_BLOCK, (int16_t)n->face, (int16_t)n->turn};
            if (boundary >= 0)
                continue;
            const bool inside = holds(&own, next);
            if (!inside && !holds(&other, next))
                other = find_region(mesh, next, 0);
            const int64_t index = index_in(inside ? &own : &all, next) * b->parts + n->part;
            side->block = inside ? block : other.first;
            side->element = inside ? place[index] : index;
        }
    }
    return SF_OK;
}

static sf_status list_contacts(const sf_mesh *mesh, int block, sf_contacts *contacts,
                               sf_arena *arena, sf_error *error)
{
    const box *b = mesh->data;
    const region own = find_region(mesh, NULL, block);
    region other = own;
    for (int side = 0; side < 2 * mesh->info.dimension; side++) {
        const int axis = side / 2, upper = side % 2;
        region skin = own;
        skin.lower[axis] += upper * (own.size[axis] - 1);
        skin.size[axis] = 1;
        for (int64_t i = 0; i < cells_in(&skin); i++) {
            int64_t cell[3];
            cell_at(&skin, i, cell);
            if (move(b, cell, axis, 2 * upper - 1) >= 0 || holds(&own, cell))
                break;
            if (!holds(&other, cell))
                other = find_region(mesh, cell, 0);
            sf_contact contact = b->side_faces[axis];
            contact.block = other.first;
            SF_TRY(sf_contacts_add(contacts, contact, arena, error));
        }
    }
    return SF_OK;
}

/* Lists the corners of a face, and returns how many there are. */
static int face_corners(const box *b, int part, int face, int *corners)
{
    const sf_topology *topology = sf_topology_of(b->shape);
    const int count = topology->face[face].topology->vertices;
    for (int v = 0; v < count; v++)
        corners[v] = divisions[b->shape].corner[part][topology->face[face].vertex[v]];
    return count;
}

static void find_neighbour(box *b, int part, int face)
{
    const sf_topology *topology = sf_topology_of(b->shape);
    neighbour *n = &b->neighbours[part][face];
    int here[SF_MAX_FACE_VERTICES], there[SF_MAX_FACE_VERTICES];
    const int count = face_corners(b, part, face, here);
    for (int axis = 0; axis < topology->dimension; axis++) {
        int upper = 0;
        for (int v = 0; v < count; v++)
            upper += here[v] >> axis & 1;
        if (upper != 0 && upper != count)
            continue;
        *n = (neighbour){.axis = axis, .step = upper ? 1 : -1};
        for (int v = 0; v < count; v++)
            here[v] ^= 1 << axis;
        b->side_faces[axis].faces += upper > 0;
        b->side_faces[axis].quads += upper == 4;
    }
    for (n->part = 0; n->part < b->parts; n->part++)
        for (n->face = 0; n->face < topology->faces; n->face++) {
            if ((n->part == part && n->face == face) ||
                face_corners(b, n->part, n->face, there) != count)
                continue;
            n->turn = sf_turn_between(count, here, there);
            if (n->turn >= 0)
                return;
        }
}

static void name_sides(const sf_mesh_options *options, box *b, sf_mesh_info *info)
{
    static const char *const names[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    for (int side = 0, periodic = 0; side < 2 * info->dimension; side++) {
        const int n = options->periodic[side / 2] ? -1 : info->boundary_count++;
        b->boundary[side / 2][side % 2] = n;
        if (n < 0) {
            b->periodic_groups[periodic++] = names[side];
            continue;
        }
        b->names[n] = b->groups[n][0] = names[side];
        b->group_lists[n] = b->groups[n];
    }
    info->boundary_names = b->names;
    info->boundary_groups = b->group_lists;
    info->periodic_groups = b->periodic_groups;
}

static sf_status check_options(const sf_mesh_options *o, sf_error *error)
{
    double elements = divisions[o->shape].parts;
    for (int axis = 0; axis < sf_shape_dimension(o->shape); axis++) {
        const char name = "xyz"[axis];
        const double length = o->upper[axis] - o->lower[axis];
        if (o->cells[axis] < 1)
            return SF_FAIL_AT(error, o->source, o->line, "the box needs at least one cell along %c",
                              name);
        if (!(length > 0 && length < 1e30))
            return SF_FAIL_AT(error, o->source, o->line,
                              "the box's upper %c must be finite and above its lower %c", name,
                              name);
        elements *= (double)o->cells[axis];
        if (elements > max_elements)
            return SF_FAIL_AT(error, o->source, o->line,
                              "the box has more than the limit of %.0f elements", max_elements);
        if (length / (double)o->cells[axis] < 1e-30 + 1e-12 * fabs(o->lower[axis]))
            return SF_FAIL_AT(error, o->source, o->line,
                              "the box's cells are too thin along %c for double precision", name);
    }
    return SF_OK;
}

sf_status sf_box_create(const sf_mesh_options *options, sf_mesh *mesh, sf_error *error)
{
    static const sf_mesh_source source = {cut_box, count_elements, fill_piece, list_contacts, NULL};
    SF_TRY(check_options(options, error));
    box *b;
    SF_NEW(&mesh->arena, b, 1, error);
    *b = (box){
        .shape = options->shape, .parts = divisions[options->shape].parts, .cells = {1, 1, 1}};
    mesh->source = &source;
    mesh->data = b;
    sf_map_init(&mesh->map[b->shape], b->shape, 1, false);

    sf_mesh_info *info = &mesh->info;
    info->dimension = sf_shape_dimension(b->shape);
    info->elements = b->parts;
    info->hash = (uint64_t)b->shape;
    for (int axis = 0; axis < info->dimension; axis++) {
        b->cells[axis] = options->cells[axis];
        info->elements *= b->cells[axis];
        info->lower[axis] = options->lower[axis] + 0.0; /* no negative zero in the hash */
        info->upper[axis] = options->upper[axis] + 0.0;
        mesh->spacing[axis] = (info->upper[axis] - info->lower[axis]) / (double)b->cells[axis];
        const double facts[] = {info->lower[axis], info->upper[axis], (double)b->cells[axis],
                                options->periodic[axis]};
        info->hash = sf_hash(info->hash, facts, sizeof facts);
    }
    info->shape_elements[b->shape] = info->elements;
    info->affine[b->shape] = true;
    info->order[b->shape] = 1;
    name_sides(options, b, info);
    for (int part = 0; part < b->parts; part++)
        for (int face = 0; face < sf_topology_of(b->shape)->faces; face++)
            find_neighbour(b, part, face);
    return SF_OK;
}
