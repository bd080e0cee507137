/* Finds outer faces by place, and with that the cracks of a non-conforming mesh. */
#include "mesh/order.h"
#include "mesh/unstructured.h"

#include <math.h>
#include <string.h>

enum {
    LEAF = 4
};

typedef struct {
    double lower[3], upper[3];
} bounds;

/* Node i has the children 2i + 1 and 2i + 2, which split its spots as sf_order_spots does. */
struct sf_face_tree {
    sf_spot *spots;
    bounds *bounds;
};

static void extend(bounds *b, const double x[3], double margin)
{
    for (int axis = 0; axis < 3; axis++) {
        b->lower[axis] = fmin(b->lower[axis], x[axis] - margin);
        b->upper[axis] = fmax(b->upper[axis], x[axis] + margin);
    }
}

static void bound(const sf_assembly *a, int node, const sf_spot *spots, int count)
{
    bounds *b = &a->tree->bounds[node];
    *b = (bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    if (count <= LEAF) {
        for (int i = 0; i < count; i++) {
            const sf_outer_face *face = &a->outer[spots[i].id];
            for (int v = 0; v < face->corners; v++)
                extend(b, a->grid->x[face->node[v]], 1e-3 * face->size);
        }
        return;
    }
    const int first = sf_first_half(count, LEAF);
    bound(a, 2 * node + 1, spots, first);
    bound(a, 2 * node + 2, spots + first, count - first);
    for (int child = 2 * node + 1; child <= 2 * node + 2; child++) {
        extend(b, a->tree->bounds[child].lower, 0);
        extend(b, a->tree->bounds[child].upper, 0);
    }
}

sf_status sf_assemble_tree(sf_assembly *assembly)
{
    const int count = assembly->outer_count;
    SF_NEW(assembly->scratch, assembly->tree, 1, assembly->error);
    struct sf_face_tree *tree = assembly->tree;
    SF_NEW(assembly->scratch, tree->spots, count, assembly->error);
    SF_NEW(assembly->scratch, tree->bounds, 4 * (count / LEAF + 1), assembly->error);
    for (int i = 0; i < count; i++) {
        memcpy(tree->spots[i].x, assembly->outer[i].centre, sizeof tree->spots->x);
        tree->spots[i].id = i;
    }
    sf_order_spots(tree->spots, count, LEAF);
    bound(assembly, 0, tree->spots, count);
    return SF_OK;
}

typedef struct {
    const sf_assembly *assembly;
    const double *x;
    sf_face_test *accept;
    void *context;
} query;

static sf_outer_face *search(const query *q, int node, const sf_spot *spots, int count)
{
    const bounds *b = &q->assembly->tree->bounds[node];
    for (int axis = 0; axis < 3; axis++)
        if (!(q->x[axis] >= b->lower[axis] && q->x[axis] <= b->upper[axis]))
            return NULL;
    if (count > LEAF) {
        const int first = sf_first_half(count, LEAF);
        sf_outer_face *found = search(q, 2 * node + 1, spots, first);
        return found ? found : search(q, 2 * node + 2, spots + first, count - first);
    }
    for (int i = 0; i < count; i++) {
        sf_outer_face *face = &q->assembly->outer[spots[i].id];
        if (!face->periodic && q->accept(q->assembly, face, q->context))
            return face;
    }
    return NULL;
}

sf_outer_face *sf_find_face(const sf_assembly *assembly, const double x[3], sf_face_test *accept,
                            void *context)
{
    const query q = {assembly, x, accept, context};
    return search(&q, 0, assembly->tree->spots, assembly->outer_count);
}

static double inner(const double *a, const double *b, const double *origin)
{
    double sum = 0;
    for (int axis = 0; axis < 3; axis++)
        sum += (a[axis] - origin[axis]) * (b[axis] - origin[axis]);
    return sum;
}

/* How far x is from the point, segment or triangle o, a, b; infinite unless it projects onto it. */
static double distance_to_simplex(const double x[3], int corners, const double *o, const double *a,
                                  const double *b)
{
    const double aa = inner(a, a, o), ab = inner(a, b, o), bb = inner(b, b, o);
    const double xa = inner(x, a, o), xb = inner(x, b, o), area = aa * bb - ab * ab;
    const double s = corners == 1 ? 0 : corners == 2 ? xa / aa : (xa * bb - xb * ab) / area;
    const double t = corners <= 2 ? 0 : (xb * aa - xa * ab) / area;
    if (!(s >= -1e-6 && t >= -1e-6 && s + t <= 1 + 1e-6))
        return INFINITY;
    double nearest[3];
    for (int axis = 0; axis < 3; axis++)
        nearest[axis] = o[axis] + s * (a[axis] - o[axis]) + t * (b[axis] - o[axis]);
    return sf_distance(x, nearest);
}

/* A warped quadrilateral is tried as each of the triangles on its corners, and by its centre. */
static bool covers(const sf_assembly *a, const sf_outer_face *face, void *context)
{
    const sf_outer_face *other = context;
    const double tolerance = 1e-6 * fmin(face->size, other->size);
    double(*x)[3] = a->grid->x;
    const int n = face->corners;
    if (face->cell == other->cell)
        return false;
    for (int v = 0; v < n; v++)
        if (distance_to_simplex(other->centre, n, x[face->node[v]], x[face->node[(v + 1) % n]],
                                x[face->node[(v + n - 1) % n]]) <= tolerance)
            return true;
    return sf_distance(face->centre, other->centre) <= tolerance;
}

/* Faces in a group are exempt: two that coincide are the sides of a thin plate. */
sf_status sf_assemble_check_gaps(const sf_assembly *assembly)
{
    for (int i = 0; i < assembly->outer_count; i++) {
        sf_outer_face *face = &assembly->outer[i];
        if (face->periodic || face->groups > 0)
            continue;
        const sf_outer_face *other = sf_find_face(assembly, face->centre, covers, face);
        if (other)
            return SF_FAIL_CELL(assembly, face->cell,
                                "touches element %lld without sharing a face: the mesh is "
                                "non-conforming (hanging or duplicate nodes). If a thin wall is "
                                "meant, put both of its sides in a physical group",
                                sf_cell_tag(assembly, other->cell));
    }
    return SF_OK;
}
