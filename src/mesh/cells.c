/* Picks the cells from a file's elements, and puts their geometry in order. */
#include "base/hash.h"
#include "mesh/unstructured.h"

#include <math.h>
#include <string.h>

double sf_distance(const double a[3], const double b[3])
{
    const double x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2];
    return sqrt(x * x + y * y + z * z);
}

void sf_cell_positions(const sf_mesh *mesh, const sf_cell *cell, double (*x)[3])
{
    const sf_unstructured *grid = mesh->data;
    for (int n = 0; n < mesh->map[cell->shape].nodes; n++)
        memcpy(x[n], grid->x[cell->nodes[n]], sizeof *x);
}

sf_key sf_key_of_nodes(int count, const int *nodes)
{
    int32_t sorted[SF_MAX_VERTICES] = {-1, -1, -1, -1};
    for (int i = 0; i < count; i++) {
        int at = i;
        for (; at > 0 && sorted[at - 1] > nodes[i]; at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = nodes[i];
    }
    if (count <= 4)
        return (sf_key){{sorted[0], sorted[1], sorted[2], sorted[3]}};
    /* The two lowest nodes are shared by few cells, which 64 bits tell apart. */
    const uint64_t rest = sf_hash(0, sorted, (size_t)count * sizeof *sorted);
    return (sf_key){{sorted[0], sorted[1], (int32_t)rest, (int32_t)(rest >> 32)}};
}

void sf_element_corners(const sf_gmsh_element *element, int *corners)
{
    const sf_map *map = &element->type->map;
    for (int v = 0; v < (map->topology ? map->topology->vertices : 1); v++)
        corners[v] = element->nodes[map->vertex_node[v]];
}

static sf_status add_cell(sf_assembly *a, int index)
{
    const sf_gmsh_element *element = &a->file.elements[index];
    const sf_map *map = &element->type->map;
    const sf_shape shape = element->type->shape;
    sf_mesh *mesh = a->mesh;
    int corners[SF_MAX_VERTICES], held;
    sf_element_corners(element, corners);
    /* Format 2 lists a cell once for each of its groups. */
    SF_TRY(sf_table_add(&a->cell_table, sf_key_of_nodes(map->topology->vertices, corners), index,
                        &held, a->error));
    if (held != index)
        return SF_OK;
    const int cell = a->grid->cell_count++;
    a->origin[cell] = index;
    a->grid->cells[cell] = (sf_cell){.shape = shape, .nodes = element->nodes};
    if (mesh->info.shape_elements[shape]++ == 0)
        mesh->map[shape] = *map;
    if (map->nodes != mesh->map[shape].nodes ||
        map->order != mesh->map[a->grid->cells[0].shape].order)
        return SF_FAIL_CELL(a, cell,
                            "is not of the same order as the cells before it; meshes of "
                            "mixed order are not supported");
    return SF_OK;
}

static sf_status pick_cells(sf_assembly *a)
{
    sf_mesh_info *info = &a->mesh->info;
    const sf_gmsh *file = &a->file;
    for (int i = 0; i < file->element_count; i++)
        if (file->elements[i].type->dimension > info->dimension)
            info->dimension = file->elements[i].type->dimension;
    if (info->dimension == 0)
        return SF_FAIL_IN(&file->scanner, NULL, "the file holds no cells; was the model meshed?");
    SF_NEW(&a->mesh->arena, a->grid->cells, file->element_count, a->error);
    SF_NEW(a->scratch, a->origin, file->element_count, a->error);
    for (int i = 0; i < file->element_count; i++)
        if (file->elements[i].type->dimension == info->dimension)
            SF_TRY(add_cell(a, i));
    sf_table_free(&a->cell_table);
    info->elements = a->grid->cell_count;
    return SF_OK;
}

/* Scales the coordinates, and drops those that a mesh of this dimension must hold constant. */
static sf_status place_nodes(const sf_assembly *a)
{
    const sf_unstructured *grid = a->grid;
    const int dimension = a->mesh->info.dimension;
    const double *first = a->file.x[grid->cells[0].nodes[0]];
    double extent = 0, stray = 0;
    int worst = 0;
    for (int c = 0; c < grid->cell_count; c++)
        for (int n = 0; n < a->mesh->map[grid->cells[c].shape].nodes; n++)
            for (int axis = 0; axis < 3; axis++) {
                const int node = grid->cells[c].nodes[n];
                const double x = a->file.x[node][axis], gap = fabs(x - first[axis]);
                extent = gap > extent ? gap : extent;
                if (axis < dimension) {
                    grid->x[node][axis] = x * a->options->scale + 0.0;
                } else if (gap > stray) {
                    stray = gap;
                    worst = c;
                }
            }
    if (stray > 1e-8 * extent)
        return SF_FAIL_CELL(
            a, worst,
            "is off the %s, where a %dD mesh must lie. If this is the boundary of a "
            "mesh, put its inside in a physical group too",
            dimension == 1 ? "line of constant y and z" : "plane of constant z", dimension);
    return SF_OK;
}

/* Whether the nodes are where the linear map would put them. */
static bool is_straight(const sf_mesh *mesh, const sf_cell *cell, const sf_map *linear)
{
    const sf_map *map = &mesh->map[cell->shape];
    const sf_topology *topology = map->topology;
    double x[SF_MAX_MAP_NODES][3], corners[SF_MAX_VERTICES][3], size = INFINITY;
    sf_cell_positions(mesh, cell, x);
    for (int v = 0; v < topology->vertices; v++) {
        memcpy(corners[linear->vertex_node[v]], x[map->vertex_node[v]], sizeof *x);
        size = v > 0 ? fmin(size, sf_distance(x[map->vertex_node[v]], x[0])) : size;
    }
    for (int n = 0; n < map->nodes; n++) {
        double point[3], straight[3];
        for (int axis = 0; axis < 3; axis++)
            point[axis] = (double)map->point[n][axis] / map->order;
        sf_map_position(linear, corners, point, straight);
        if (!(sf_distance(straight, x[n]) <= 1e-9 * size))
            return false;
    }
    return true;
}

/* Copies each cell's nodes out of the file. A mesh of high order with nothing curved in it keeps
 * its vertices only, as that makes its simplices affine. */
static sf_status keep_nodes(const sf_assembly *a)
{
    sf_mesh *mesh = a->mesh;
    sf_cell *cells = a->grid->cells;
    sf_map linear[SF_SHAPES];
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++)
        sf_map_init(&linear[shape], shape, 1, false);
    bool straight = mesh->map[cells[0].shape].order > 1;
    for (int c = 0; straight && c < a->grid->cell_count; c++)
        straight = is_straight(mesh, &cells[c], &linear[cells[c].shape]);
    for (sf_cell *cell = cells; cell < cells + a->grid->cell_count; cell++) {
        const sf_map *from = &mesh->map[cell->shape], *to = straight ? &linear[cell->shape] : from;
        const int *nodes = cell->nodes;
        SF_NEW(&mesh->arena, cell->nodes, to->nodes, a->error);
        SF_NEW(&mesh->arena, cell->joins, to->topology->faces, a->error);
        for (int n = 0; n < to->nodes; n++)
            cell->nodes[straight ? to->vertex_node[n] : n] =
                nodes[straight ? from->vertex_node[n] : n];
    }
    if (straight)
        memcpy(mesh->map, linear, sizeof linear);
    return SF_OK;
}

/* The map's gradients at the points where the sign of J is tested. */
typedef struct {
    int points;
    double (*gradients)[3]; /* [point][node] */
} sampler;

static sf_status build_sampler(const sf_assembly *a, const sf_map *map, sampler *s)
{
    const sf_topology *topology = map->topology;
    const bool corners_suffice =
        map->order == 1 && (topology->dimension < 3 || topology->factors == 1);
    const int degree = corners_suffice ? 1 : 2 * map->order;
    s->points = sf_lattice_size(topology, degree);
    SF_NEW(a->scratch, s->gradients, s->points * map->nodes, a->error);
    for (int i = 0; i < s->points; i++) {
        int at[3];
        sf_lattice_point(topology, degree, i, at);
        const double point[3] = {(double)at[0] / degree, (double)at[1] / degree,
                                 (double)at[2] / degree};
        sf_map_gradients(map, point, s->gradients + i * map->nodes);
    }
    return SF_OK;
}

/* The sign of J, or 0 if it has none. */
static int handedness(const sf_mesh *mesh, const sf_cell *cell, const sampler *s)
{
    const sf_map *map = &mesh->map[cell->shape];
    double x[SF_MAX_MAP_NODES][3];
    sf_cell_positions(mesh, cell, x);
    int sum = 0;
    for (int i = 0; i < s->points; i++) {
        long double tangent[3][3], metric[3][3], most = 1;
        sf_map_tangents(map, x, s->gradients + i * map->nodes, tangent);
        const long double jacobian = sf_metrics_of(tangent, metric);
        for (int k = 0; k < 3; k++)
            most *= fabsl(tangent[k][0]) + fabsl(tangent[k][1]) + fabsl(tangent[k][2]);
        if (fabsl(jacobian) > 1e-12L * most + 1e-100L)
            sum += jacobian > 0 ? 1 : -1;
    }
    return sum / s->points;
}

/* Every shape but the line is its own image when the first two axes are swapped. */
static void mirror(const sf_map *map, int *nodes)
{
    for (int n = 0; n < map->nodes; n++) {
        const int *point = map->point[n];
        int image[3] = {point[1], point[0], point[2]};
        if (map->topology->dimension == 1)
            image[0] = map->order - point[0];
        const int other = map->node_at[sf_lattice_index(map->topology, map->order, image)];
        if (other > n) {
            const int kept = nodes[n];
            nodes[n] = nodes[other];
            nodes[other] = kept;
        }
    }
}

static sf_status orient_cells(const sf_assembly *a)
{
    const sf_mesh *mesh = a->mesh;
    sampler samplers[SF_SHAPES] = {{0}};
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++)
        if (mesh->info.shape_elements[shape] > 0)
            SF_TRY(build_sampler(a, &mesh->map[shape], &samplers[shape]));
    const int count = a->grid->cell_count;
    int tangled = count;
#pragma omp parallel for reduction(min : tangled) if (count > 10000)
    for (int c = 0; c < count; c++) {
        const sf_cell *cell = &a->grid->cells[c];
        const int sign = handedness(mesh, cell, &samplers[cell->shape]);
        if (sign < 0)
            mirror(&mesh->map[cell->shape], cell->nodes);
        if (sign == 0 && c < tangled)
            tangled = c;
    }
    if (tangled < count)
        return SF_FAIL_CELL(a, tangled,
                            "is tangled or degenerate: its Jacobian vanishes or changes sign");
    return SF_OK;
}

sf_status sf_assemble_cells(sf_assembly *assembly)
{
    SF_TRY(pick_cells(assembly));
    SF_NEW(&assembly->mesh->arena, assembly->grid->x, assembly->file.node_count, assembly->error);
    SF_TRY(place_nodes(assembly));
    SF_TRY(keep_nodes(assembly));
    return orient_cells(assembly);
}
