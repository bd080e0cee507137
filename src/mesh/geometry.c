/* Metrics, Jacobians and normals. They are worked out in long double from differences of
 * coordinates, so the two sides of a face agree to the rounding of the result. */
#include "mesh/block_parts.h"
#include "mesh/precise.h"

#include <math.h>
#include <string.h>

typedef long double tensor[3][3];

typedef struct {
    const sf_mesh *mesh;
    sf_block *block;
    sf_geometry_rows rows;

    /* The rest serves elements that are not affine. */
    const sf_reference *nodal; /* the block's reference, but of degree 1 at least */
    const long double *at_nodes;
    long double (*x)[3];                  /* [node] from the element's first vertex */
    tensor *tangent, *potential, *metric; /* [node][reference axis][axis] */
    long double *jacobian;                /* [node] */
    int points;                           /* of a quadrature that is exact for the volume */
    double *point_weight, *point_basis;   /* [point], [point][node] */
} surveyor;

sf_geometry_rows sf_geometry_rows_of(const sf_reference *reference, bool affine)
{
    const int dimension = reference->dimension;
    sf_geometry_rows rows = {.metrics = affine ? 1 : reference->nodes,
                             .normals = affine ? reference->faces : reference->face_points};
    rows.inverse_jacobian = rows.metric + rows.metrics * dimension * dimension;
    rows.normal = rows.inverse_jacobian + rows.metrics;
    rows.area = rows.normal + rows.normals * dimension;
    rows.size = rows.area + rows.normals;
    rows.rows = rows.size + 1;
    return rows;
}

static double *entry(const surveyor *s, int element, int row)
{
    return s->block->geometry + sf_lane_index(s->rows.rows, element, row);
}

static void store_metric(const surveyor *s, int element, int index, tensor metric,
                         long double jacobian)
{
    const int dimension = s->block->reference->dimension;
    int row = s->rows.metric + index * dimension * dimension;
    for (int i = 0; i < dimension; i++)
        for (int axis = 0; axis < dimension; axis++)
            *entry(s, element, row++) = (double)metric[i][axis];
    *entry(s, element, s->rows.inverse_jacobian + index) = (double)(1 / jacobian);
}

static void store_normal(const surveyor *s, int element, int index, int face, tensor metric)
{
    const sf_reference *r = s->block->reference;
    long double normal[3] = {0}, square = 0;
    for (int axis = 0; axis < r->dimension; axis++) {
        for (int i = 0; i < r->dimension; i++)
            normal[axis] += metric[i][axis] * r->face_direction[face][i];
        square += normal[axis] * normal[axis];
    }
    const long double area = sqrtl(square);
    for (int axis = 0; axis < r->dimension; axis++)
        *entry(s, element, s->rows.normal + index * r->dimension + axis) =
            (double)(normal[axis] / area);
    *entry(s, element, s->rows.area + index) = (double)area;
}

static void store_size(const surveyor *s, int element)
{
    const sf_reference *r = s->block->reference;
    double volumes[SF_MAX_NODES], volume = 0, surface = 0;
    sf_block_node_volumes(s->block, element, volumes);
    for (int node = 0; node < r->nodes; node++)
        volume += volumes[node];
    for (int f = 0; f < r->faces; f++)
        for (int i = r->face_start[f]; i < r->face_start[f + 1]; i++)
            surface +=
                r->face_weight[i] * *entry(s, element, s->rows.area + (s->block->affine ? f : i));
    *entry(s, element, s->rows.size) = 2 * volume / surface;
}

static bool measure_affine(const surveyor *s, int element)
{
    const sf_map *map = &s->block->mapping->map;
    const double(*nodes)[3] = sf_block_map_nodes(s->block, element);
    tensor tangent = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, metric;
    for (int i = 0; i < map->topology->dimension; i++)
        for (int axis = 0; axis < map->topology->dimension; axis++) {
            const double *end = nodes[map->vertex_node[map->topology->axis_vertex[i]]];
            const long double edge = (long double)end[axis] - nodes[0][axis];
            /* A box's cells are all alike to the last bit, so that planar flow stays planar. */
            const double spacing = s->mesh->spacing[axis];
            tangent[i][axis] = spacing > 0 ? spacing * ((edge > 0) - (edge < 0)) : edge;
        }
    const long double jacobian = sf_metrics_of(tangent, metric);
    store_metric(s, element, 0, metric, jacobian);
    for (int f = 0; f < map->topology->faces; f++)
        store_normal(s, element, f, f, metric);
    return jacobian > 0;
}

/* d/d(xi_i) at a node, of values that lie `stride` apart. */
static long double differentiate(const sf_reference *r, int i, int node, const long double *values,
                                 int stride)
{
    const int width = r->derivative[i].width;
    long double sum = 0;
    for (int k = node * width; k < (node + 1) * width; k++)
        sum += r->precise->derivative[i][k] * values[r->derivative[i].column[k] * stride];
    return sum;
}

/* The map is interpolated at the solution's nodes. Where that lowers its order, the two sides of a
 * face still get the same surface. */
static void find_tangents(const surveyor *s, int element)
{
    const sf_reference *r = s->nodal;
    const int count = s->block->mapping->map.nodes;
    const double(*nodes)[3] = sf_block_map_nodes(s->block, element);
    for (int node = 0; node < r->nodes; node++)
        for (int axis = 0; axis < r->dimension; axis++) {
            long double sum = 0;
            for (int n = 1; n < count; n++)
                sum +=
                    s->at_nodes[node * count + n] * ((long double)nodes[n][axis] - nodes[0][axis]);
            s->x[node][axis] = sum;
        }
    for (int node = 0; node < r->nodes; node++)
        for (int i = 0; i < 3; i++)
            for (int axis = 0; axis < 3; axis++)
                s->tangent[node][i][axis] =
                    i < r->dimension && axis < r->dimension
                        ? differentiate(r, i, node, (const long double *)s->x + axis, 3)
                        : i == axis;
}

/* Kopriva's invariant curl form (J. Sci. Comput. 26, 2006): the curl of the interpolant of
 * x cross grad(x) / 2. It has no divergence, and its normal part depends on the face alone. */
static void take_curl(const surveyor *s)
{
    const sf_reference *r = s->nodal;
    for (int node = 0; node < r->nodes; node++)
        for (int i = 0; i < 3; i++)
            for (int axis = 0; axis < 3; axis++) {
                const int a = (axis + 1) % 3, b = (axis + 2) % 3;
                const long double *x = s->x[node], *tangent = s->tangent[node][i];
                s->potential[node][i][axis] = (x[a] * tangent[b] - x[b] * tangent[a]) / 2;
            }
    const long double *potential = (const long double *)s->potential;
    for (int node = 0; node < r->nodes; node++)
        for (int i = 0; i < 3; i++)
            for (int axis = 0; axis < 3; axis++) {
                const int j = (i + 1) % 3, k = (i + 2) % 3;
                s->metric[node][i][axis] = differentiate(r, j, node, potential + 3 * k + axis, 9) -
                                           differentiate(r, k, node, potential + 3 * j + axis, 9);
            }
}

/* The sum of weight[k] values[index[k]], or with a null `index` of weight[k] values[k], over the
 * sum of the weights. */
static void average(int count, const double *weight, const int *index, tensor *values, tensor mean)
{
    long double total = 0;
    for (int k = 0; k < count; k++)
        total += weight[k];
    for (int i = 0; i < 3; i++)
        for (int axis = 0; axis < 3; axis++) {
            long double sum = 0;
            for (int k = 0; k < count; k++)
                sum += weight[k] * values[index ? index[k] : k][i][axis];
            mean[i][axis] = sum / total;
        }
}

static long double exact_volume(const surveyor *s)
{
    const int nodes = s->nodal->nodes;
    long double volume = 0;
    for (int q = 0; q < s->points; q++) {
        tensor tangent, metric;
        average(nodes, s->point_basis + q * nodes, NULL, s->tangent, tangent);
        volume += s->point_weight[q] * sf_metrics_of(tangent, metric);
    }
    return volume;
}

/* Degree 0 is a finite volume scheme, on the straight-sided element. */
static void store_means(const surveyor *s, int element, long double volume)
{
    const sf_reference *r = s->nodal;
    tensor mean;
    average(r->nodes, r->weight, NULL, s->metric, mean);
    store_metric(s, element, 0, mean, volume / s->block->reference->weight[0]);
    for (int f = 0; f < r->faces; f++) {
        const int first = r->face_start[f];
        average(r->face_start[f + 1] - first, r->face_weight + first, r->face_node + first,
                s->metric, mean);
        store_normal(s, element, f, f, mean);
    }
}

static bool measure_curved(const surveyor *s, int element)
{
    const sf_reference *r = s->nodal;
    find_tangents(s, element);
    long double nodal_volume = 0;
    for (int node = 0; node < r->nodes; node++) {
        s->jacobian[node] = sf_metrics_of(s->tangent[node], s->metric[node]);
        if (!(s->jacobian[node] > 0))
            return false;
        nodal_volume += r->weight[node] * s->jacobian[node];
    }
    if (r->dimension == 3)
        take_curl(s);
    const long double volume = exact_volume(s);
    if (s->block->reference->degree == 0) {
        store_means(s, element, volume);
        return volume > 0;
    }
    /* J can have a higher degree than the solution: scale it to give the element's true volume. */
    for (int node = 0; node < r->nodes; node++)
        store_metric(s, element, node, s->metric[node], s->jacobian[node] * volume / nodal_volume);
    for (int f = 0; f < r->faces; f++)
        for (int i = r->face_start[f]; i < r->face_start[f + 1]; i++)
            store_normal(s, element, i, f, s->metric[r->face_node[i]]);
    return volume > 0 && nodal_volume > 0;
}

/* Gauss points of the cube, collapsed onto each simplex factor. */
static sf_status build_quadrature(surveyor *s, sf_arena *scratch, sf_error *error)
{
    const sf_map *map = &s->block->mapping->map;
    const sf_topology *topology = map->topology;
    const int order = map->order < s->nodal->degree ? map->order : s->nodal->degree;
    const int count = (topology->dimension * order + 1) / 2;
    s->points = 1;
    for (int axis = 0; axis < topology->dimension; axis++)
        s->points *= count;
    SF_NEW(scratch, s->point_weight, s->points, error);
    SF_NEW(scratch, s->point_basis, s->points * s->nodal->nodes, error);
    for (int q = 0; q < s->points; q++) {
        double point[3] = {0};
        s->point_weight[q] = 1;
        for (int f = 0, axis = 0, rest = q; f < topology->factors; f++) {
            double room = 1, x, weight;
            for (int i = 0; i < topology->factor_dimension[f]; i++, rest /= count) {
                sf_gauss_point(count, rest % count, &x, &weight);
                point[axis++] = room * x;
                s->point_weight[q] *= room * weight;
                room *= 1 - x;
            }
        }
        sf_reference_basis(s->nodal, point, s->point_basis + q * s->nodal->nodes);
    }
    return SF_OK;
}

static sf_status prepare_curved(surveyor *s, sf_reference *linear, sf_arena *scratch,
                                sf_error *error)
{
    s->nodal = s->block->reference;
    if (s->nodal->degree == 0) {
        SF_TRY(sf_reference_create(s->nodal->shape, 1, false, linear, error));
        s->nodal = linear;
    }
    s->at_nodes = sf_map_at_nodes(&s->block->mapping->map, s->nodal, scratch);
    if (!s->at_nodes)
        return SF_OUT_OF_MEMORY(error);
    const int nodes = s->nodal->nodes;
    SF_NEW(scratch, s->x, nodes, error);
    SF_NEW(scratch, s->tangent, nodes, error);
    SF_NEW(scratch, s->potential, nodes, error);
    SF_NEW(scratch, s->metric, nodes, error);
    SF_NEW(scratch, s->jacobian, nodes, error);
    return build_quadrature(s, scratch, error);
}

static sf_status measure_all(const surveyor *s, sf_error *error)
{
    sf_block *block = s->block;
    SF_NEW(&block->arena, block->geometry, (size_t)block->groups * s->rows.rows * SF_LANES, error);
    for (int e = 0; e < block->elements; e++) {
        if (!(s->nodal ? measure_curved(s, e) : measure_affine(s, e))) {
            double x[3];
            sf_block_centre(block, e, x);
            return SF_FAIL_AT(error, s->mesh->path, 0,
                              "the element at (%g, %g, %g) is tangled when it is drawn at degree "
                              "%d; use a degree of at least the mesh's order, or mend the mesh",
                              x[0], x[1], x[2], block->reference->degree);
        }
        store_size(s, e);
    }
    sf_block_pad(block, block->geometry, s->rows.rows, sizeof *block->geometry);
    return SF_OK;
}

sf_status sf_block_measure(const sf_mesh *mesh, sf_block *block, sf_arena *scratch, sf_error *error)
{
    surveyor s = {
        .mesh = mesh, .block = block, .rows = sf_geometry_rows_of(block->reference, block->affine)};
    sf_reference linear = {0};
    sf_status status = block->affine ? SF_OK : prepare_curved(&s, &linear, scratch, error);
    if (status == SF_OK)
        status = measure_all(&s, error);
    sf_reference_free(&linear);
    return status;
}
