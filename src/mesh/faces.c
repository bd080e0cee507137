/* Joins cells through the faces that they share, and lists the faces that are left. */
#include "base/log.h"
#include "mesh/unstructured.h"

#include <math.h>

static int face_corners(const sf_mesh *mesh, int cell, int face, int *nodes)
{
    const sf_cell *c = &((const sf_unstructured *)mesh->data)->cells[cell];
    const sf_map *map = &mesh->map[c->shape];
    const int count = map->topology->face[face].topology->vertices;
    for (int v = 0; v < count; v++)
        nodes[v] = c->nodes[map->vertex_node[map->topology->face[face].vertex[v]]];
    return count;
}

int sf_joined_nodes(const sf_mesh *mesh, int cell, int face, sf_join join, int (*pairs)[2])
{
    const sf_cell *cells = ((const sf_unstructured *)mesh->data)->cells;
    const sf_map *here = &mesh->map[cells[cell].shape], *there = &mesh->map[cells[join.cell].shape];
    const sf_topology *shape = here->topology->face[face].topology;
    const int order = here->order;
    int count = 0;
    for (int i = 0; i < sf_lattice_size(shape, order); i++) {
        const int j = sf_lattice_turned(shape, order, join.turn, i);
        const int a = here->node_at[sf_lattice_on_face(here->topology, order, face, i)];
        const int b = there->node_at[sf_lattice_on_face(there->topology, order, join.face, j)];
        if ((a < 0) != (b < 0))
            return -1;
        if (a < 0)
            continue;
        pairs[count][0] = cells[cell].nodes[a];
        pairs[count++][1] = cells[join.cell].nodes[b];
    }
    return count;
}

/* A turn that reverses a face is its own inverse. */
void sf_join_faces(const sf_mesh *mesh, int cell, int face, sf_join join)
{
    const sf_cell *cells = ((const sf_unstructured *)mesh->data)->cells;
    cells[cell].joins[face] = join;
    cells[join.cell].joins[join.face] = (sf_join){cell, (int16_t)face, join.turn};
}

static bool shares_all_nodes(const sf_mesh *mesh, int cell, int face, sf_join join)
{
    int pairs[SF_MAX_MAP_NODES][2];
    const int count = sf_joined_nodes(mesh, cell, face, join, pairs);
    for (int i = 0; i < count; i++)
        if (pairs[i][0] != pairs[i][1])
            return false;
    return count > 0;
}

static sf_status meet(sf_assembly *a, int cell, int face)
{
    const sf_cell *cells = a->grid->cells;
    int here[SF_MAX_FACE_VERTICES], there[SF_MAX_FACE_VERTICES], held;
    const int corners = face_corners(a->mesh, cell, face, here), own = cell * SF_MAX_FACES + face;
    cells[cell].joins[face].cell = -1;
    SF_TRY(sf_table_add(&a->face_table, sf_key_of_nodes(corners, here), own, &held, a->error));
    if (held == own)
        return SF_OK;
    sf_join join = {held / SF_MAX_FACES, (int16_t)(held % SF_MAX_FACES), 0};
    const long long other = sf_cell_tag(a, join.cell);
    if (cells[join.cell].joins[join.face].cell >= 0)
        return SF_FAIL_CELL(a, cell, "is the third cell on a face of element %lld: cells overlap",
                            other);
    face_corners(a->mesh, join.cell, join.face, there);
    join.turn = (int16_t)sf_turn_between(corners, here, there);
    if (!sf_faces_oppose(corners, face, join.face, join.turn))
        return SF_FAIL_CELL(a, cell, "is folded over element %lld: the mesh is tangled", other);
    if (a->mesh->map[cells[cell].shape].order > 1 && !shares_all_nodes(a->mesh, cell, face, join))
        return SF_FAIL_CELL(a, cell,
                            "shares the corners of a face with element %lld, but not its other "
                            "nodes: the mesh is non-conforming",
                            other);
    sf_join_faces(a->mesh, cell, face, join);
    return SF_OK;
}

static void describe_outer(const sf_assembly *a, sf_outer_face *face)
{
    const sf_cell *cell = &a->grid->cells[face->cell];
    double(*x)[3] = a->grid->x;
    face->corners = face_corners(a->mesh, face->cell, face->face, face->node);
    face->size = INFINITY;
    for (int v = 0; v < face->corners; v++) {
        const double *corner = x[face->node[v]];
        for (int axis = 0; axis < 3; axis++)
            face->centre[axis] += corner[axis] / face->corners;
        face->size = fmin(face->size, sf_distance(corner, x[face->node[(v + 1) % face->corners]]));
    }
    if (cell->shape == SF_LINE)
        face->size = sf_distance(x[cell->nodes[0]], x[cell->nodes[1]]);
}

/* Until the boundaries are numbered, an outer face's join holds -1 - its place in the list. */
sf_status sf_assemble_faces(sf_assembly *assembly)
{
    const sf_unstructured *grid = assembly->grid;
    size_t halves = 0;
    for (int c = 0; c < grid->cell_count; c++)
        for (int f = 0; f < sf_topology_of(grid->cells[c].shape)->faces; f++, halves++)
            SF_TRY(meet(assembly, c, f));
    SF_NEW(assembly->scratch, assembly->outer, 2 * assembly->face_table.count - halves,
           assembly->error);
    for (int c = 0; c < grid->cell_count; c++)
        for (int f = 0; f < sf_topology_of(grid->cells[c].shape)->faces; f++) {
            if (grid->cells[c].joins[f].cell >= 0)
                continue;
            sf_outer_face *face = &assembly->outer[assembly->outer_count++];
            *face = (sf_outer_face){.cell = c, .face = f};
            describe_outer(assembly, face);
            grid->cells[c].joins[f].cell = -assembly->outer_count;
        }
    return SF_OK;
}

/* Marks all cells that can be reached from `first`. The stack has room for every cell. */
static void flood(const sf_unstructured *grid, int first, bool *reached, int *stack)
{
    int height = 0;
    reached[first] = true;
    stack[height++] = first;
    while (height > 0) {
        const sf_cell *cell = &grid->cells[stack[--height]];
        for (int f = 0; f < sf_topology_of(cell->shape)->faces; f++) {
            const int beyond = cell->joins[f].cell;
            if (beyond >= 0 && !reached[beyond]) {
                reached[beyond] = true;
                stack[height++] = beyond;
            }
        }
    }
}

/* Bodies that were meshed apart may overlap or touch, and no face would show it. */
sf_status sf_assemble_check_connection(const sf_assembly *assembly)
{
    const sf_unstructured *grid = assembly->grid;
    bool *reached;
    int *stack, regions = 0, apart = 0;
    SF_NEW(assembly->scratch, reached, grid->cell_count, assembly->error);
    SF_NEW(assembly->scratch, stack, grid->cell_count, assembly->error);
    for (int c = 0; c < grid->cell_count; c++)
        if (!reached[c]) {
            flood(grid, c, reached, stack);
            regions++;
            apart = c;
        }
    if (regions > 1)
        sf_warn("%s: the mesh has %d separate regions, and no gas passes from element %lld to "
                "element %lld. If they overlap or touch, cut or fragment the bodies in Gmsh",
                assembly->mesh->path, regions, sf_cell_tag(assembly, 0),
                sf_cell_tag(assembly, apart));
    return SF_OK;
}
