#include "mesh/block_parts.h"
#include "mesh/precise.h"

#include <math.h>
#include <string.h>

void sf_block_pad(const sf_block *block, void *array, int rows, size_t size)
{
    char *bytes = array;
    for (int e = block->elements; e < block->groups * SF_LANES; e++)
        for (int row = 0; row < rows; row++)
            memcpy(bytes + size * sf_lane_index(rows, e, row),
                   bytes + size * sf_lane_index(rows, block->elements - 1, row), size);
}

long double *sf_map_at_nodes(const sf_map *map, const sf_reference *reference, sf_arena *arena)
{
    const sf_dense basis = sf_dense_zero(arena, reference->nodes, map->nodes);
    for (int node = 0; basis.entries && node < reference->nodes; node++)
        sf_map_basis(map, reference->precise->position[node], sf_dense_row(basis, node));
    return basis.entries;
}

static sf_status build(const sf_mesh *mesh, const sf_block_options *options, sf_block *block,
                       sf_arena *scratch, sf_error *error)
{
    sf_piece piece;
    SF_TRY(sf_mesh_piece(mesh, block->id, &piece, &block->arena, scratch, error));
    block->elements = piece.elements;
    block->groups = (piece.elements + SF_LANES - 1) / SF_LANES;
    block->reference = options->reference[piece.shape];
    block->affine = mesh->info.affine[piece.shape];
    block->element_id = piece.id;

    const sf_map *map = &mesh->map[piece.shape];
    SF_NEW(&block->arena, block->mapping, 1, error);
    *block->mapping = (struct sf_block_mapping){
        *map, piece.nodes, sf_map_at_nodes(map, block->reference, &block->arena)};
    if (!block->mapping->at_nodes)
        return SF_OUT_OF_MEMORY(error);
    SF_TRY(sf_block_measure(mesh, block, scratch, error));
    return sf_block_connect(mesh, &piece, options, block, scratch, error);
}

sf_status sf_block_create(const sf_mesh *mesh, int id, const sf_block_options *options,
                          sf_block *block, sf_error *error)
{
    *block = (sf_block){.id = id};
    sf_arena scratch = {0};
    const sf_status status = build(mesh, options, block, &scratch, error);
    sf_arena_free(&scratch);
    return status;
}

void sf_block_free(sf_block *block)
{
    sf_arena_free(&block->arena);
}

void sf_block_position(const sf_block *block, int element, const double point[3], double x[3])
{
    sf_map_position(&block->mapping->map, sf_block_map_nodes(block, element), point, x);
}

void sf_block_node_positions(const sf_block *block, int element, double *x)
{
    const int count = block->mapping->map.nodes;
    const double(*nodes)[3] = sf_block_map_nodes(block, element);
    const long double *basis = block->mapping->at_nodes;
    for (int node = 0; node < block->reference->nodes; node++, basis += count)
        for (int axis = 0; axis < 3; axis++) {
            long double sum = 0;
            for (int n = 0; n < count; n++)
                sum += basis[n] * nodes[n][axis];
            *x++ = (double)sum;
        }
}

void sf_block_centre(const sf_block *block, int element, double x[3])
{
    double point[3];
    sf_reference_centre(block->mapping->map.topology, point);
    sf_block_position(block, element, point, x);
}

void sf_block_node_volumes(const sf_block *block, int element, double *volume)
{
    const sf_geometry_rows rows = sf_geometry_rows_of(block->reference, block->affine);
    for (int node = 0; node < block->reference->nodes; node++) {
        const int row = rows.inverse_jacobian + (block->affine ? 0 : node);
        volume[node] = block->reference->weight[node] /
                       block->geometry[sf_lane_index(rows.rows, element, row)];
    }
}

/* A curved element can bulge beyond the box around its nodes. */
static bool is_near(const sf_map *map, const double (*nodes)[3], const double x[3])
{
    for (int axis = 0; axis < map->topology->dimension; axis++) {
        double lower = nodes[0][axis], upper = lower;
        for (int n = 1; n < map->nodes; n++) {
            lower = nodes[n][axis] < lower ? nodes[n][axis] : lower;
            upper = nodes[n][axis] > upper ? nodes[n][axis] : upper;
        }
        const double margin = (upper - lower) * (map->order > 1 ? 0.5 : 0.01);
        if (!(x[axis] >= lower - margin && x[axis] <= upper + margin))
            return false;
    }
    return true;
}

static bool is_inside(const sf_topology *topology, const double *point, double tolerance)
{
    for (int f = 0; f < topology->factors; f++) {
        double rest = 1;
        for (int i = 0; i < topology->factor_dimension[f]; i++, point++) {
            if (!(*point >= -tolerance))
                return false;
            rest -= *point;
        }
        if (rest < -tolerance)
            return false;
    }
    return true;
}

/* Newton's method from the centre, with steps kept short enough to stay near the element. */
static bool invert_map(const sf_map *map, const double (*nodes)[3], const double x[3],
                       double point[3])
{
    const int dimension = map->topology->dimension;
    sf_reference_centre(map->topology, point);
    for (int iteration = 0; iteration < 40; iteration++) {
        double gradients[SF_MAX_MAP_NODES][3], at[3], step[3] = {0}, length = 0, noise = 0;
        long double tangent[3][3], metric[3][3];
        sf_map_position(map, nodes, point, at);
        sf_map_gradients(map, point, gradients);
        sf_map_tangents(map, nodes, gradients, tangent);
        const long double jacobian = sf_metrics_of(tangent, metric);
        for (int i = 0; i < dimension; i++) {
            for (int axis = 0; axis < dimension; axis++) {
                const double slope = (double)(metric[i][axis] / jacobian);
                step[i] += slope * (x[axis] - at[axis]);
                noise += 1e-15 * fabs(slope * x[axis]);
            }
            length += fabs(step[i]);
        }
        for (int i = 0; i < dimension; i++)
            point[i] += step[i] * fmin(1, 0.5 / length);
        if (length <= 1e-12 + noise)
            return is_inside(map->topology, point, 1e-10 + noise);
    }
    return false;
}

int sf_block_locate(const sf_block *block, const double x[3], double point[3])
{
    const sf_map *map = &block->mapping->map;
    int found = -1;
    for (int e = 0; e < block->elements; e++) {
        const double(*nodes)[3] = sf_block_map_nodes(block, e);
        double candidate[3];
        if ((found < 0 || block->element_id[e] < block->element_id[found]) &&
            is_near(map, nodes, x) && invert_map(map, nodes, x, candidate)) {
            found = e;
            memcpy(point, candidate, sizeof candidate);
        }
    }
    return found;
}
