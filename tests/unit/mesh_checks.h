/* Builds every block of a mesh and checks what the scheme relies on, using only the arrays that the
 * kernels see. */
#ifndef SF_TESTS_MESH_CHECKS_H
#define SF_TESTS_MESH_CHECKS_H

#include "base/hash.h"
#include "mesh/block.h"
#include "mesh/topology.h"

#include <float.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum {
    MOST_POINTS = 1000,
    MOST_BOUNDARIES = 64,
    FIELDS = 3
};

static sf_error last_error;

#define assert_near(a, b, tolerance)                                                               \
    do {                                                                                           \
        const double got = (a), wanted = (b);                                                      \
        if (!(fabs(got - wanted) <= (tolerance)))                                                  \
            fail_msg("%s is %.17g, not %.17g", #a, got, wanted);                                   \
    } while (0)

static inline void assert_ok(sf_status status)
{
    if (status == SF_OK)
        return;
    fail_msg("%s", last_error.message);
    abort();
}

static inline void *zeroed(sf_arena *arena, size_t count, size_t size)
{
    void *memory = sf_arena_alloc(arena, count, size);
    if (!memory)
        abort();
    return memory;
}

static inline double dot(int count, const double *a, const double *b)
{
    long double sum = 0;
    for (int i = 0; i < count; i++)
        sum += (long double)a[i] * b[i];
    return (double)sum;
}

/* y has MOST_POINTS entries. */
static inline void apply(const sf_sparse *matrix, const double *x, double *y)
{
    memset(y, 0, MOST_POINTS * sizeof *y);
    for (int i = 0; i < matrix->rows; i++) {
        for (int k = i * matrix->width; k < (i + 1) * matrix->width; k++)
            y[i] += matrix->value[k] * x[matrix->column[k]];
    }
}

static inline size_t lane_index(int rows, int element, int row)
{
    return (size_t)(element / SF_LANES * rows + row) * SF_LANES + (size_t)(element % SF_LANES);
}

/* A block with FIELDS values at its nodes and face points, ghosts included. */
typedef struct {
    sf_block block;
    sf_geometry_rows rows;
    double *nodal, *facial;
} test_block;

typedef struct {
    const sf_mesh_info *info;
    sf_reference reference[SF_SHAPES];
    test_block *blocks, *end;
    sf_arena arena;
} built_mesh;

/* All boundaries take prescribed values. */
static inline void build_mesh(sf_mesh *mesh, int degree, int block_elements, built_mesh *m)
{
    *m = (built_mesh){.info = sf_mesh_describe(mesh)};
    assert_ok(sf_mesh_cut(mesh, block_elements, &last_error));
    sf_boundary_kind kinds[MOST_BOUNDARIES];
    for (int b = 0; b < MOST_BOUNDARIES; b++)
        kinds[b] = SF_INFLOW;
    sf_block_options options = {
        .boundary_kinds = kinds, .state_fields = FIELDS, .face_fields = FIELDS};
    for (sf_shape s = 0; s < SF_SHAPES; s++)
        if (m->info->shape_elements[s] > 0) {
            assert_ok(sf_reference_create(s, degree, false, &m->reference[s], &last_error));
            options.reference[s] = &m->reference[s];
        }
    m->end = m->blocks = zeroed(&m->arena, (size_t)m->info->blocks, sizeof *m->blocks);
    for (int id = 0; id < m->info->blocks; id++) {
        test_block *t = m->end++;
        assert_ok(sf_block_create(mesh, id, &options, &t->block, &last_error));
        assert_int_equal(t->block.elements, sf_mesh_block_elements(mesh, id));
        const sf_reference *r = t->block.reference;
        t->rows = sf_geometry_rows_of(r, t->block.affine);
        const size_t bytes = sizeof(double) * FIELDS * SF_LANES;
        const int groups = t->block.groups + 1, ghosts = t->block.ghost_chunks;
        t->nodal = zeroed(&m->arena, (size_t)groups * r->nodes + ghosts, bytes);
        t->facial = zeroed(&m->arena, (size_t)groups * r->face_points + ghosts, bytes);
    }
}

static inline void free_built(built_mesh *m)
{
    for (test_block *t = m->blocks; t < m->end; t++)
        sf_block_free(&t->block);
    for (sf_shape s = 0; s < SF_SHAPES; s++)
        sf_reference_free(&m->reference[s]);
    sf_arena_free(&m->arena);
}

static inline int points_of(const test_block *t, bool facial)
{
    return facial ? t->block.reference->face_points : t->block.reference->nodes;
}

static inline double *value_at(const test_block *t, bool facial, int element, int field, int point)
{
    const int points = points_of(t, facial);
    return (facial ? t->facial : t->nodal) +
           lane_index(FIELDS * points, element, field * points + point);
}

static inline double *ghost_at(const test_block *t, bool facial, int slot, int field)
{
    const int chunk = slot / SF_LANES, points = points_of(t, facial);
    const int element = (t->block.groups + chunk / points) * SF_LANES + slot % SF_LANES;
    return value_at(t, facial, element, field, chunk % points);
}

static inline double value_across(const test_block *t, bool facial, int element, int field,
                                  int point)
{
    const sf_point_map *map = facial ? &t->block.face_points : &t->block.nodes;
    return value_at(t, facial, 0, field,
                    0)[map->across[lane_index(points_of(t, true), element, point)]];
}

static inline void exchange(const built_mesh *m, bool facial)
{
    for (const test_block *t = m->blocks; t < m->end; t++)
        for (const sf_link *l = t->block.links; l < t->block.links + t->block.link_count; l++) {
            const test_block *from = &m->blocks[l->block];
            const int *sent = facial ? from->block.face_points.sent : from->block.nodes.sent;
            assert_int_equal(l->trace_chunks, from->block.trace_chunks);
            for (int i = 0; i < l->chunks * SF_LANES; i++)
                for (int field = 0; field < FIELDS; field++)
                    *ghost_at(t, facial, l->ghost_first * SF_LANES + i, field) =
                        value_at(from, facial, 0, field, 0)[sent[l->trace_first * SF_LANES + i]];
        }
}

static inline double geometry_at(const test_block *t, int element, int row)
{
    return t->block.geometry[lane_index(t->rows.rows, element, row)];
}

static inline double metric_at(const test_block *t, int element, int node, int i, int axis)
{
    const int d = t->block.reference->dimension;
    return geometry_at(t, element,
                       t->rows.metric + ((t->block.affine ? 0 : node) * d + i) * d + axis);
}

static inline int face_of(const test_block *t, int point)
{
    int face = 0;
    while (point >= t->block.reference->face_start[face + 1])
        face++;
    return face;
}

static inline bool on_boundary(const test_block *t, int element, int point)
{
    const size_t index = lane_index(t->block.reference->faces, element, face_of(t, point));
    return t->block.boundary_kind[index] != SF_INTERIOR;
}

static inline double area_at(const test_block *t, int element, int point)
{
    return geometry_at(t, element, t->rows.area + (t->block.affine ? face_of(t, point) : point));
}

static inline double area_normal(const test_block *t, int element, int point, int axis)
{
    const int index = t->block.affine ? face_of(t, point) : point;
    const int row = t->rows.normal + index * t->block.reference->dimension + axis;
    return area_at(t, element, point) * geometry_at(t, element, row);
}

#define FOR_ELEMENTS(m, t, e)                                                                      \
    for (const test_block *t = (m)->blocks; (t) < (m)->end; (t)++)                                 \
        for (int e = 0; (e) < (t)->block.elements; (e)++)

/* Both sides of a face have the same area and opposite normals, so that fluxes cancel. */
static inline void check_watertight(const built_mesh *m)
{
    FOR_ELEMENTS (m, t, e)
        for (int i = 0; i < points_of(t, true); i++)
            for (int axis = 0; axis < m->info->dimension; axis++)
                *value_at(t, true, e, axis, i) = area_normal(t, e, i, axis);
    exchange(m, true);
    FOR_ELEMENTS (m, t, e)
        for (int i = 0; i < points_of(t, true); i++)
            for (int axis = 0; axis < m->info->dimension; axis++)
                assert_near(value_across(t, true, e, axis, i),
                            (on_boundary(t, e, i) ? 1 : -1) * area_normal(t, e, i, axis),
                            2e-15 * area_at(t, e, i));
}

/* J du/dt for the flux `velocity` u, given the normal flux times the area at each face point. */
static inline void divergence(const test_block *t, int element, const double velocity[3],
                              const double *u, const double *face_flux, double *rate)
{
    const sf_reference *r = t->block.reference;
    double flux[MOST_POINTS] = {0}, part[MOST_POINTS];
    apply(&r->lift, face_flux, rate);
    for (int node = 0; node < r->nodes; node++)
        rate[node] = -rate[node];
    for (int i = 0; i < r->dimension; i++) {
        for (int node = 0; node < r->nodes; node++) {
            flux[node] = 0;
            for (int axis = 0; axis < 3 && axis < r->dimension; axis++)
                flux[node] += metric_at(t, element, node, i, axis) * velocity[axis] * u[node];
        }
        apply(&r->weak[i], flux, part);
        for (int node = 0; node < r->nodes; node++)
            rate[node] += part[node];
    }
}

static inline double flow_through(const test_block *t, int element, int point,
                                  const double velocity[3])
{
    double flow = 0;
    for (int axis = 0; axis < 3 && axis < t->block.reference->dimension; axis++)
        flow += velocity[axis] * area_normal(t, element, point, axis);
    return flow;
}

/* The sizes of a row's entries set the rounding of a product with it. */
static inline double row_norm(const sf_sparse *matrix, int row)
{
    double sum = 0;
    for (int k = row * matrix->width; k < (row + 1) * matrix->width; k++)
        sum += fabs(matrix->value[k]);
    return sum;
}

static inline void check_uniform_flow(const built_mesh *m)
{
    static const double velocity[3] = {0.7, -0.4, 0.5};
    double one[MOST_POINTS], flux[MOST_POINTS] = {0}, rate[MOST_POINTS];
    for (int i = 0; i < MOST_POINTS; i++)
        one[i] = 1;
    FOR_ELEMENTS (m, t, e) {
        const sf_reference *r = t->block.reference;
        double area = 0;
        for (int i = 0; i < r->face_points; i++) {
            flux[i] = flow_through(t, e, i, velocity);
            area = fmax(area, area_at(t, e, i));
        }
        divergence(t, e, velocity, one, flux, rate);
        for (int node = 0; node < r->nodes; node++)
            assert_near(rate[node], 0,
                        4 * DBL_EPSILON * (row_norm(&r->lift, node) + row_norm(&r->weak[0], node)) *
                            area);
    }
}

/* `across` leads to the same place, up to the extent of the mesh if it is periodic. */
static inline void check_positions(const built_mesh *m, bool periodic)
{
    double x[MOST_POINTS][3];
    FOR_ELEMENTS (m, t, e) {
        sf_block_node_positions(&t->block, e, (double *)x);
        for (int node = 0; node < points_of(t, false); node++)
            for (int axis = 0; axis < 3; axis++)
                *value_at(t, false, e, axis, node) = x[node][axis];
    }
    exchange(m, false);
    for (const test_block *t = m->blocks; t < m->end; t++)
        for (int i = 0; i < t->block.prescribed_chunks * SF_LANES; i++)
            for (int axis = 0; axis < 3; axis++)
                *ghost_at(t, false, t->block.prescribed_first * SF_LANES + i, axis) =
                    t->block.prescribed_position[3 * i + axis];
    FOR_ELEMENTS (m, t, e)
        for (int i = 0; i < points_of(t, true); i++)
            for (int axis = 0; axis < m->info->dimension; axis++) {
                const double extent = m->info->upper[axis] - m->info->lower[axis];
                const double gap = value_across(t, false, e, axis, i) -
                                   *value_at(t, false, e, axis, t->block.reference->face_node[i]);
                assert_near(periodic ? remainder(gap, extent) : gap, 0, 1e-9 * extent);
            }
}

static inline void check_locate(const built_mesh *m)
{
    const double point[3] = {0.1, m->info->dimension > 1 ? 0.6 : 0,
                             m->info->dimension > 2 ? 0.2 : 0};
    for (const test_block *t = m->blocks; t < m->end; t++) {
        double x[3], found[3];
        sf_block_position(&t->block, t->block.elements / 2, point, x);
        assert_int_equal(sf_block_locate(&t->block, x, found), t->block.elements / 2);
        for (int axis = 0; axis < 3; axis++)
            assert_near(found[axis], point[axis], 1e-11);
        if (t > m->blocks)
            assert_int_equal(sf_block_locate(&t[-1].block, x, found), -1);
    }
}

static inline double total_volume(const built_mesh *m)
{
    long double total = 0;
    double volume[MOST_POINTS];
    FOR_ELEMENTS (m, t, e) {
        sf_block_node_volumes(&t->block, e, volume);
        for (int node = 0; node < points_of(t, false); node++)
            total += volume[node];
    }
    return (double)total;
}

/* Of every bit of each element's geometry, whatever the order of the elements. */
static inline uint64_t geometry_hash(const built_mesh *m)
{
    uint64_t sum = 0;
    bool *seen = calloc((size_t)m->info->elements, sizeof *seen);
    assert_non_null(seen);
    FOR_ELEMENTS (m, t, e) {
        uint64_t hash = (uint64_t)t->block.element_id[e];
        assert_false(seen[hash]);
        seen[hash] = true;
        for (int row = 0; row < t->rows.rows; row++)
            hash = sf_hash(hash, &(double){geometry_at(t, e, row)}, sizeof(double));
        sum += hash;
    }
    assert_null(memchr(seen, 0, (size_t)m->info->elements));
    free(seen);
    return sum;
}

/* All of the above, for two cuts. Returns the volume. */
static inline double check_mesh(sf_mesh *mesh, int degree, int block_elements, bool periodic)
{
    uint64_t hash[2];
    double volume = 0;
    for (int cut = 0; cut < 2; cut++) {
        built_mesh m;
        build_mesh(mesh, degree, cut ? block_elements : 1 << 20, &m);
        check_watertight(&m);
        check_uniform_flow(&m);
        if (degree > 0)
            check_positions(&m, periodic);
        check_locate(&m);
        hash[cut] = geometry_hash(&m);
        volume = total_volume(&m);
        free_built(&m);
    }
    assert_int_equal(hash[0], hash[1]);
    return volume;
}

#endif
