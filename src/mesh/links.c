/* Where each face point finds its other side: in the block, in a ghost chunk or at a boundary.
 *
 * A trace holds one part for each neighbouring block, in rising order. Within a part, faces are in
 * the order of the sender's element id and face number, which the receiver knows as well. */
#include "mesh/block_parts.h"
#include "mesh/precise.h"

#include <limits.h>
#include <stdlib.h>

enum {
    TURNS = 256
};

/* A face shared with another block. */
typedef struct {
    int block;
    int64_t key; /* its place in the sender's order */
    int element, face;
} crossing;

/* A point map, and the array that it points into. */
typedef struct {
    sf_point_map *map;
    int fields, points;
    const int *row; /* [face point] its row among the points; null for the identity */
} target;

typedef struct {
    const sf_mesh *mesh;
    const sf_piece *piece;
    const sf_block_options *options;
    sf_block *block;
    const sf_reference *reference;
    int targets, crossing_count;
    target target[2]; /* nodes first */
    crossing *crossings;
    int *turned[2][TURNS]; /* [is a quad][turn][point of the face], made on demand */
    sf_arena *scratch;
    sf_error *error;
} linker;

static int chunks_for(int points)
{
    return (points + SF_LANES - 1) / SF_LANES;
}

static const sf_side *side_of(const linker *l, int element, int face)
{
    return &l->piece->sides[element * l->reference->faces + face];
}

static int points_on(const linker *l, int face)
{
    return l->reference->face_start[face + 1] - l->reference->face_start[face];
}

static int own_offset(const target *t, int element, int point)
{
    return (int)sf_lane_index(t->fields * t->points, element, t->row ? t->row[point] : point);
}

/* `slot` counts the lanes of all ghost chunks. */
static int ghost_offset(const linker *l, const target *t, int slot)
{
    const int chunk = slot / SF_LANES, group = l->block->groups + chunk / t->points;
    return (group * t->fields * t->points + chunk % t->points) * SF_LANES + slot % SF_LANES;
}

static int *across(const linker *l, const target *t, int element, int point)
{
    return t->map->across + sf_lane_index(l->reference->face_points, element, point);
}

/* The other side's number for each point of a face; null without memory. */
static const int *turned_points(linker *l, int face, int turn)
{
    const sf_topology *shape = sf_topology_of(l->reference->shape)->face[face].topology;
    int **points = &l->turned[shape->vertices == 4][turn];
    if (*points)
        return *points;
    *points = sf_arena_alloc(l->scratch, (size_t)points_on(l, face), sizeof **points);
    for (int i = 0; *points && i < points_on(l, face); i++)
        (*points)[i] = sf_lattice_turned(shape, l->reference->degree, turn, i);
    return *points;
}

static int contact_chunks(const sf_reference *r, sf_contact contact)
{
    const int edge = r->degree + 1;
    const int simplex = r->dimension == 1 ? 1 : r->dimension == 2 ? edge : edge * (edge + 1) / 2;
    return chunks_for((contact.faces - contact.quads) * simplex + contact.quads * edge * edge);
}

static sf_status list_links(const linker *l)
{
    sf_block *block = l->block;
    sf_contacts own = {0};
    SF_TRY(l->mesh->source->contacts(l->mesh, block->id, &own, l->scratch, l->error));
    block->link_count = own.count;
    SF_NEW(&block->arena, block->links, own.count, l->error);
    for (int i = 0; i < own.count; i++) {
        sf_link *link = &block->links[i];
        *link = (sf_link){.block = own.items[i].block,
                          .ghost_first = block->trace_chunks,
                          .chunks = contact_chunks(l->reference, own.items[i])};
        block->trace_chunks += link->chunks;
        sf_contacts theirs = {0};
        SF_TRY(l->mesh->source->contacts(l->mesh, link->block, &theirs, l->scratch, l->error));
        for (int j = 0; j < theirs.count; j++) {
            if (theirs.items[j].block == block->id)
                link->trace_first = link->trace_chunks;
            link->trace_chunks += contact_chunks(l->reference, theirs.items[j]);
        }
    }
    return SF_OK;
}

static bool is_prescribed(int kind)
{
    return kind != SF_INTERIOR && kind != SF_SLIP_WALL && kind != SF_OUTFLOW;
}

/* Sets the boundary kinds, and counts crossings and prescribed points. */
static sf_status classify_faces(linker *l)
{
    sf_block *block = l->block;
    const int faces = l->reference->faces;
    int prescribed = 0;
    SF_NEW(&block->arena, block->boundary_kind, block->groups * faces * SF_LANES, l->error);
    for (int e = 0; e < block->elements; e++)
        for (int f = 0; f < faces; f++) {
            const sf_side *side = side_of(l, e, f);
            const bool outer = side->block == SF_NO_BLOCK;
            const int kind = outer ? (int)l->options->boundary_kinds[side->element] : SF_INTERIOR;
            block->boundary_kind[sf_lane_index(faces, e, f)] = kind;
            prescribed += is_prescribed(kind) ? points_on(l, f) : 0;
            l->crossing_count += !outer && side->block != block->id;
        }
    sf_block_pad(block, block->boundary_kind, faces, sizeof(int));
    block->prescribed_first = block->trace_chunks;
    block->prescribed_chunks = chunks_for(prescribed);
    block->ghost_chunks = block->trace_chunks + block->prescribed_chunks;
    return SF_OK;
}

static sf_status allocate(linker *l)
{
    sf_block *block = l->block;
    for (const target *t = l->target; t < l->target + l->targets; t++) {
        SF_NEW(&block->arena, t->map->across, block->groups * l->reference->face_points * SF_LANES,
               l->error);
        SF_NEW(&block->arena, t->map->sent, block->trace_chunks * SF_LANES, l->error);
    }
    const size_t slots = (size_t)block->prescribed_chunks * SF_LANES;
    SF_NEW(&block->arena, block->prescribed_boundary, slots, l->error);
    SF_NEW(&block->arena, block->prescribed_position, 3 * slots, l->error);
    SF_NEW(&block->arena, block->prescribed_normal, 3 * slots, l->error);
    SF_NEW(l->scratch, l->crossings, l->crossing_count, l->error);
    return SF_OK;
}

/* Points within the block; those on a boundary point at themselves. Lists the crossings. */
static sf_status link_inside(linker *l)
{
    const int *start = l->reference->face_start;
    crossing *next = l->crossings;
    for (int e = 0; e < l->block->elements; e++)
        for (int f = 0; f < l->reference->faces; f++) {
            const sf_side *side = side_of(l, e, f);
            const bool inside = side->block == l->block->id;
            const int *turned = inside ? turned_points(l, f, side->turn) : NULL;
            if (inside && !turned)
                return SF_OUT_OF_MEMORY(l->error);
            if (!inside && side->block != SF_NO_BLOCK)
                *next++ = (crossing){.block = side->block, .element = e, .face = f};
            for (const target *t = l->target; t < l->target + l->targets; t++)
                for (int i = 0; i < points_on(l, f); i++)
                    *across(l, t, e, start[f] + i) =
                        inside ? own_offset(t, (int)side->element, start[side->face] + turned[i])
                               : own_offset(t, e, start[f] + i);
        }
    return SF_OK;
}

static int compare_crossings(const void *left, const void *right)
{
    const crossing *a = left, *b = right;
    if (a->block != b->block)
        return a->block < b->block ? -1 : 1;
    return (a->key > b->key) - (a->key < b->key);
}

static void sort_crossings(const linker *l, bool sending)
{
    for (crossing *c = l->crossings; c < l->crossings + l->crossing_count; c++) {
        const sf_side *side = side_of(l, c->element, c->face);
        c->key = sending ? l->piece->id[c->element] * SF_MAX_FACES + c->face
                         : side->element * SF_MAX_FACES + side->face;
    }
    qsort(l->crossings, (size_t)l->crossing_count, sizeof *l->crossings, compare_crossings);
}

/* The slot after a crossing that starts at `slot`: each block's part starts a new chunk. */
static int slot_after(const linker *l, const crossing *c, int slot)
{
    slot += points_on(l, c->face);
    const bool last = c + 1 == l->crossings + l->crossing_count || c[1].block != c->block;
    return last ? chunks_for(slot) * SF_LANES : slot;
}

static sf_status link_crossings(linker *l)
{
    const int *start = l->reference->face_start;
    const crossing *end = l->crossings + l->crossing_count;
    sort_crossings(l, true);
    int slot = 0;
    for (const crossing *c = l->crossings; c < end; slot = slot_after(l, c++, slot)) {
        const int last = points_on(l, c->face) - 1;
        for (const target *t = l->target; t < l->target + l->targets; t++)
            for (int i = 0; slot + i < slot_after(l, c, slot); i++)
                t->map->sent[slot + i] =
                    own_offset(t, c->element, start[c->face] + (i < last ? i : last));
    }
    sort_crossings(l, false);
    slot = 0;
    for (const crossing *c = l->crossings; c < end; slot = slot_after(l, c++, slot)) {
        const int *turned = turned_points(l, c->face, side_of(l, c->element, c->face)->turn);
        if (!turned)
            return SF_OUT_OF_MEMORY(l->error);
        for (const target *t = l->target; t < l->target + l->targets; t++)
            for (int i = 0; i < points_on(l, c->face); i++)
                *across(l, t, c->element, start[c->face] + i) =
                    ghost_offset(l, t, slot + turned[i]);
    }
    return SF_OK;
}

/* At degree 0 a face's point is its centre, not the element's node. */
static void face_point_position(const linker *l, int element, int face, int point, double x[3])
{
    const sf_reference *r = l->reference;
    const sf_topology *topology = sf_topology_of(r->shape);
    const int corners = topology->face[face].topology->vertices;
    double at[3];
    for (int axis = 0; axis < 3; axis++) {
        double sum = 0;
        for (int v = 0; v < corners; v++)
            sum += topology->vertex[topology->face[face].vertex[v]][axis];
        at[axis] = r->degree > 0 ? r->position[3 * r->face_node[point] + axis] : sum / corners;
    }
    sf_block_position(l->block, element, at, x);
}

static void describe_prescribed(const linker *l, int slot, int element, int face, int point)
{
    const sf_block *block = l->block;
    const int dimension = l->reference->dimension;
    const sf_geometry_rows rows = sf_geometry_rows_of(l->reference, block->affine);
    const int row = rows.normal + (block->affine ? face : point) * dimension;
    block->prescribed_boundary[slot] = (int)side_of(l, element, face)->element;
    face_point_position(l, element, face, point, block->prescribed_position + 3 * slot);
    for (int axis = 0; axis < dimension; axis++)
        block->prescribed_normal[3 * slot + axis] =
            block->geometry[sf_lane_index(rows.rows, element, row + axis)];
}

static void link_prescribed(const linker *l)
{
    const sf_block *block = l->block;
    const sf_reference *r = l->reference;
    int slot = 0, last_element = 0, last_face = 0;
    for (int e = 0; e < block->elements; e++)
        for (int f = 0; f < r->faces; f++) {
            if (!is_prescribed(block->boundary_kind[sf_lane_index(r->faces, e, f)]))
                continue;
            for (int point = r->face_start[f]; point < r->face_start[f + 1]; point++, slot++) {
                describe_prescribed(l, slot, e, f, point);
                *across(l, l->target, e, point) =
                    ghost_offset(l, l->target, block->prescribed_first * SF_LANES + slot);
            }
            last_element = e;
            last_face = f;
        }
    for (; slot % SF_LANES != 0; slot++)
        describe_prescribed(l, slot, last_element, last_face, r->face_start[last_face + 1] - 1);
}

/* Offsets are ints. Ghosts hold at most one value for each face point, and padding. */
static sf_status check_size(const linker *l)
{
    const double ghosts = (double)l->reference->face_points * SF_LANES * l->block->groups;
    for (const target *t = l->target; t < l->target + l->targets; t++)
        if ((2 * ghosts + (l->block->groups + 1.0) * t->points * SF_LANES) * t->fields > INT_MAX)
            return SF_FAIL(l->error, SF_ERR_INPUT,
                           "a block of %d elements is too large at degree %d; use smaller blocks",
                           l->block->elements, l->reference->degree);
    return SF_OK;
}

sf_status sf_block_connect(const sf_mesh *mesh, const sf_piece *piece,
                           const sf_block_options *options, sf_block *block, sf_arena *scratch,
                           sf_error *error)
{
    const sf_reference *r = block->reference;
    linker l = {.mesh = mesh,
                .piece = piece,
                .options = options,
                .block = block,
                .reference = r,
                .targets = options->face_fields > 0 ? 2 : 1,
                .target = {{&block->nodes, options->state_fields, r->nodes, r->face_node},
                           {&block->face_points, options->face_fields, r->face_points, NULL}},
                .scratch = scratch,
                .error = error};
    SF_TRY(check_size(&l));
    SF_TRY(list_links(&l));
    SF_TRY(classify_faces(&l));
    SF_TRY(allocate(&l));
    SF_TRY(link_inside(&l));
    SF_TRY(link_crossings(&l));
    link_prescribed(&l);
    for (const target *t = l.target; t < l.target + l.targets; t++)
        sf_block_pad(block, t->map->across, r->face_points, sizeof(int));
    return SF_OK;
}
