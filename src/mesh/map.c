#include "mesh/map.h"

#include <string.h>

/* Whether a lattice point is at a vertex or on an edge. */
static bool on_edge(const sf_topology *topology, int order, const int *point)
{
    int freedom = 0;
    for (int f = 0; f < topology->factors; f++) {
        int rest = order;
        for (int i = 0; i < topology->factor_dimension[f]; i++, point++) {
            freedom += *point > 0;
            rest -= *point;
        }
        freedom -= rest == 0;
    }
    return freedom <= 1;
}

void sf_map_init(sf_map *map, sf_shape shape, int order, bool edges_only)
{
    const sf_topology *topology = sf_topology_of(shape);
    const int size = sf_lattice_size(topology, order);
    *map = (sf_map){.topology = topology, .order = order};
    for (int i = 0; i < size; i++) {
        int *point = map->point[map->nodes];
        sf_lattice_point(topology, order, i, point);
        map->node_at[i] = !edges_only || on_edge(topology, order, point) ? map->nodes++ : -1;
    }
    map->edges_only = map->nodes < size;
    for (int v = 0; v < topology->vertices; v++) {
        const int *vertex = topology->vertex[v];
        const int point[3] = {order * vertex[0], order * vertex[1], order * vertex[2]};
        map->vertex_node[v] = map->node_at[sf_lattice_index(topology, order, point)];
    }
}

enum {
    MAX_BARYCENTRIC = 6
};

/* A lattice point and a reference point in the barycentric coordinates of each factor in turn. */
typedef struct {
    int count, steps[MAX_BARYCENTRIC];
    long double coordinate[MAX_BARYCENTRIC];
} barycentric;

static barycentric to_barycentric(const sf_topology *topology, int order, const int node[3],
                                  const long double point[3])
{
    barycentric b = {.count = topology->dimension + topology->factors};
    for (int f = 0; f < topology->factors; f++) {
        b.steps[topology->dimension + f] = order;
        b.coordinate[topology->dimension + f] = 1;
    }
    for (int axis = 0; axis < 3 && axis < topology->dimension; axis++) {
        /* Only the first factor can have more than one axis. */
        const int later = axis + 1 - topology->factor_dimension[0];
        const int rest = topology->dimension + (later > 0 ? later : 0);
        b.steps[axis] = node[axis];
        b.coordinate[axis] = point[axis];
        b.steps[rest] -= node[axis];
        b.coordinate[rest] -= point[axis];
    }
    return b;
}

static long double lagrange(const sf_topology *topology, int order, const int node[3],
                            const long double point[3])
{
    const barycentric b = to_barycentric(topology, order, node, point);
    long double value = 1;
    int divisor = 1;
    for (int i = 0; i < b.count; i++)
        for (int k = 0; k < b.steps[i]; k++) {
            value *= order * b.coordinate[i] - k;
            divisor *= k + 1;
        }
    return value / divisor;
}

/* The blend into the element of a node inside an edge. It vanishes at the other nodes on edges,
 * and on every face that lacks this edge. For a vertex it is the linear basis function. */
static long double edge_blend(const sf_map *map, const int node[3], const long double point[3])
{
    const barycentric b = to_barycentric(map->topology, map->order, node, point);
    long double value = 1, lean = 0;
    bool is_vertex = true;
    for (int i = 0; i < b.count; i++) {
        if (b.steps[i] == 0)
            continue;
        value *= b.coordinate[i] * map->order / b.steps[i];
        if (b.steps[i] < map->order) {
            lean += (2 * b.steps[i] - map->order) * b.coordinate[i];
            is_vertex = false;
        }
    }
    return map->order == 3 && !is_vertex ? value * (1 + 3 * lean) / 2 : value;
}

/* The linear map, plus each edge node's departure from it, blended. */
static void serendipity_basis(const sf_map *map, const long double point[3], long double *values)
{
    const sf_topology *topology = map->topology;
    for (int n = 0; n < map->nodes; n++)
        values[n] = edge_blend(map, map->point[n], point);
    long double linear[SF_MAX_VERTICES];
    for (int v = 0; v < topology->vertices; v++) {
        linear[v] = values[map->vertex_node[v]];
        values[map->vertex_node[v]] = 0;
    }
    for (int n = 0; n < map->nodes; n++) {
        long double at[3];
        for (int axis = 0; axis < 3; axis++)
            at[axis] = (long double)map->point[n][axis] / map->order;
        for (int v = 0; values[n] != 0 && v < topology->vertices; v++)
            linear[v] -= values[n] * lagrange(topology, 1, topology->vertex[v], at);
    }
    for (int v = 0; v < topology->vertices; v++)
        values[map->vertex_node[v]] = linear[v];
}

void sf_map_basis(const sf_map *map, const long double point[3], long double *values)
{
    if (map->edges_only)
        serendipity_basis(map, point, values);
    else
        for (int n = 0; n < map->nodes; n++)
            values[n] = lagrange(map->topology, map->order, map->point[n], point);
}

/* A five-point difference is exact for these polynomials. */
void sf_map_gradients(const sf_map *map, const double point[3], double (*gradients)[3])
{
    static const long double step[] = {-0.5L, -0.25L, 0.25L, 0.5L}, weight[] = {1, -8, 8, -1};
    memset(gradients, 0, (size_t)map->nodes * sizeof *gradients);
    for (int axis = 0; axis < map->topology->dimension; axis++) {
        long double sum[SF_MAX_MAP_NODES] = {0}, values[SF_MAX_MAP_NODES];
        for (int k = 0; k < 4; k++) {
            long double at[3] = {point[0], point[1], point[2]};
            at[axis] += step[k];
            sf_map_basis(map, at, values);
            for (int n = 0; n < map->nodes; n++)
                sum[n] += weight[k] * values[n];
        }
        for (int n = 0; n < map->nodes; n++)
            gradients[n][axis] = (double)(sum[n] / 3);
    }
}

void sf_map_position(const sf_map *map, const double (*nodes)[3], const double point[3],
                     double x[3])
{
    long double values[SF_MAX_MAP_NODES];
    sf_map_basis(map, (const long double[3]){point[0], point[1], point[2]}, values);
    for (int axis = 0; axis < 3; axis++) {
        long double sum = 0;
        for (int n = 0; n < map->nodes; n++)
            sum += values[n] * nodes[n][axis];
        x[axis] = (double)sum;
    }
}

void sf_map_tangents(const sf_map *map, const double (*nodes)[3], const double (*gradients)[3],
                     long double tangent[3][3])
{
    double sum[3][3] = {{0}};
    for (int n = 1; n < map->nodes; n++)
        for (int i = 0; i < 3; i++)
            for (int axis = 0; axis < 3; axis++)
                sum[i][axis] += gradients[n][i] * (nodes[n][axis] - nodes[0][axis]);
    for (int i = 0; i < 3; i++)
        for (int axis = 0; axis < 3; axis++)
            tangent[i][axis] = i < map->topology->dimension ? sum[i][axis] : i == axis;
}

long double sf_metrics_of(long double tangent[3][3], long double metric[3][3])
{
    for (int i = 0; i < 3; i++) {
        const long double *a = tangent[(i + 1) % 3], *b = tangent[(i + 2) % 3];
        metric[i][0] = a[1] * b[2] - a[2] * b[1];
        metric[i][1] = a[2] * b[0] - a[0] * b[2];
        metric[i][2] = a[0] * b[1] - a[1] * b[0];
    }
    return tangent[0][0] * metric[0][0] + tangent[0][1] * metric[0][1] +
           tangent[0][2] * metric[0][2];
}

void sf_reference_centre(const sf_topology *topology, double point[3])
{
    for (int axis = 0; axis < 3; axis++) {
        int sum = 0;
        for (int v = 0; v < topology->vertices; v++)
            sum += topology->vertex[v][axis];
        point[axis] = (double)sum / topology->vertices;
    }
}
