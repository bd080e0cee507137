/* Joins outer faces that are one another's translates, and moves their nodes onto exact translates,
 * so that both sides have the same areas and normals to the last bit. */
#include "base/append.h"
#include "base/buffer.h"
#include "base/log.h"
#include "base/nearest.h"
#include "mesh/unstructured.h"

#include <math.h>

/* Of a face's size: how far a node may be from the translate of its partner. */
static const double tolerance = 1e-4;

typedef struct {
    double x[3];
} translation;

/* A node lies at its parent plus `offset`. A root is its own parent. */
typedef struct {
    int parent;
    double offset[3];
} tie;

typedef struct {
    sf_assembly *assembly;
    double quantum[3]; /* sums of its multiples are exact throughout the mesh */
    int shift_count;
    translation *shifts; /* those in use */
    tie *ties;           /* [node] */
    int *mark;           /* [node] the last copy that listed it, from 1 */
} welder;

static double quantised(const welder *w, int axis, double x)
{
    return round(x / w->quantum[axis]) * w->quantum[axis] + 0.0;
}

/* Removes the noise in a measured translation. Sides that meet must use the very same one. */
static sf_status settle(welder *w, translation *shift)
{
    const double noise = 1e-9 * sf_distance(shift->x, (double[3]){0});
    for (int axis = 0; axis < 3; axis++)
        shift->x[axis] = fabs(shift->x[axis]) > noise ? quantised(w, axis, shift->x[axis]) : 0;
    for (int i = 0; i < w->shift_count; i++)
        if (sf_distance(shift->x, w->shifts[i].x) <= noise) {
            *shift = w->shifts[i];
            return SF_OK;
        }
    sf_assembly *a = w->assembly;
    const translation back = {{-shift->x[0], -shift->x[1], -shift->x[2]}};
    SF_APPEND(a->scratch, w->shifts, w->shift_count, a->error, *shift);
    SF_APPEND(a->scratch, w->shifts, w->shift_count, a->error, back);
    return SF_OK;
}

/* Ties the node straight to its root, and returns that. */
static int root_of(const welder *w, int node)
{
    tie *t = &w->ties[node];
    while (w->ties[t->parent].parent != t->parent) {
        for (int axis = 0; axis < 3; axis++)
            t->offset[axis] += w->ties[t->parent].offset[axis];
        t->parent = w->ties[t->parent].parent;
    }
    return t->parent;
}

static void tie_nodes(const welder *w, int from, int to, const translation *shift)
{
    const int root = root_of(w, from), other = root_of(w, to);
    if (root == other)
        return;
    w->ties[other].parent = root;
    for (int axis = 0; axis < 3; axis++)
        w->ties[other].offset[axis] =
            w->ties[from].offset[axis] + shift->x[axis] - w->ties[to].offset[axis];
}

static void snap_nodes(const welder *w)
{
    const int count = w->assembly->file.node_count;
    double(*x)[3] = w->assembly->grid->x;
    for (int node = 0; node < count; node++) {
        const int root = root_of(w, node);
        for (int axis = 0; axis < 3; axis++)
            if (w->ties[node].offset[axis] != 0)
                x[root][axis] = quantised(w, axis, x[root][axis]);
    }
    for (int node = 0; node < count; node++)
        for (int axis = 0; axis < 3; axis++)
            x[node][axis] = x[w->ties[node].parent][axis] + w->ties[node].offset[axis];
}

/* The search for the translate of a face. */
typedef struct {
    const sf_outer_face *face;
    const translation *shift;
    const char *group; /* that it must be in, or null */
    sf_join join;
    int count, pairs[SF_MAX_MAP_NODES][2];
} match;

static bool translates(const sf_assembly *a, const match *m, int from, int to)
{
    double moved[3];
    for (int axis = 0; axis < 3; axis++)
        moved[axis] = a->grid->x[from][axis] + m->shift->x[axis];
    return sf_distance(moved, a->grid->x[to]) <= tolerance * m->face->size;
}

static bool is_translate(const sf_assembly *a, const sf_outer_face *other, void *context)
{
    match *m = context;
    const sf_outer_face *face = m->face;
    if (other->corners != face->corners || (m->group && !sf_in_group(a, other, m->group)))
        return false;
    int image[SF_MAX_FACE_VERTICES] = {-1, -1, -1, -1};
    for (int v = 0; v < face->corners; v++)
        for (int k = 0; k < face->corners; k++)
            if (translates(a, m, face->node[v], other->node[k]))
                image[v] = other->node[k];
    const int turn = sf_turn_between(face->corners, image, other->node);
    if (!sf_faces_oppose(face->corners, face->face, other->face, turn))
        return false;
    m->join = (sf_join){other->cell, (int16_t)other->face, (int16_t)turn};
    m->count = sf_joined_nodes(a->mesh, face->cell, face->face, m->join, m->pairs);
    for (int i = 0; i < m->count; i++)
        if (!translates(a, m, m->pairs[i][0], m->pairs[i][1]))
            return false;
    return m->count > 0;
}

/* Returns whether the face has a translate. */
static bool weld(const welder *w, sf_outer_face *face, const translation *shift, const char *group)
{
    match m = {.face = face, .shift = shift, .group = group};
    double x[3];
    for (int axis = 0; axis < 3; axis++)
        x[axis] = face->centre[axis] + shift->x[axis];
    sf_outer_face *other = sf_find_face(w->assembly, x, is_translate, &m);
    if (!other)
        return false;
    face->periodic = other->periodic = true;
    sf_join_faces(w->assembly->mesh, face->cell, face->face, m.join);
    for (int i = 0; i < m.count; i++)
        tie_nodes(w, m.pairs[i][0], m.pairs[i][1], shift);
    return true;
}

static sf_status unknown_group(const sf_assembly *a, long line, const char *name)
{
    sf_buffer names = {0};
    sf_nearest nearest = {.word = name};
    for (int set = 1; set < a->group_set_count && names.length < 1000; set++) {
        sf_buffer_printf(&names, "%s'%s'", set > 1 ? ", " : "", a->group_sets[set].name);
        sf_nearest_offer(&nearest, a->group_sets[set].name);
    }
    if (nearest.best)
        sf_buffer_printf(&names, "; did you mean '%s'?", nearest.best);
    sf_status status = sf_buffer_check(&names, a->error);
    if (status == SF_OK)
        status = SF_FAIL_AT(a->error, a->options->source, line,
                            "the mesh has no boundary '%s' to make periodic; it has %s", name,
                            names.text ? names.text : "no boundary groups");
    sf_buffer_free(&names);
    return status;
}

/* Counts a group's faces, and finds the lower corner of the box around them. */
static int survey(const sf_assembly *a, const char *group, double lower[3])
{
    int count = 0;
    lower[0] = lower[1] = lower[2] = INFINITY;
    for (const sf_outer_face *face = a->outer; face < a->outer + a->outer_count; face++) {
        if (!sf_in_group(a, face, group))
            continue;
        count++;
        for (int v = 0; v < face->corners; v++)
            for (int axis = 0; axis < 3; axis++)
                lower[axis] = fmin(lower[axis], a->grid->x[face->node[v]][axis]);
    }
    return count;
}

static sf_status weld_pair(welder *w, const sf_periodic_pair *pair)
{
    const sf_assembly *a = w->assembly;
    const char *source = a->options->source, *const *names = pair->names;
    int count[2];
    double lower[2][3];
    for (int side = 0; side < 2; side++) {
        count[side] = survey(a, names[side], lower[side]);
        if (count[side] == 0)
            return unknown_group(a, pair->line, names[side]);
    }
    if (count[0] != count[1])
        return SF_FAIL_AT(a->error, source, pair->line,
                          "'%s' has %d faces and '%s' has %d; periodic sides need the same mesh",
                          names[0], count[0], names[1], count[1]);
    translation shift;
    for (int axis = 0; axis < 3; axis++)
        shift.x[axis] = lower[1][axis] - lower[0][axis];
    SF_TRY(settle(w, &shift));
    for (sf_outer_face *face = a->outer; face < a->outer + a->outer_count; face++) {
        if (!sf_in_group(a, face, names[0]))
            continue;
        if (face->periodic)
            return SF_FAIL_AT(a->error, source, pair->line,
                              "faces of '%s' are in more than one periodic side", names[0]);
        if (!weld(w, face, &shift, names[1]))
            return SF_FAIL_AT(a->error, source, pair->line,
                              "the face of '%s' at (%g, %g, %g) has no free translate in '%s'; "
                              "periodic sides need the same mesh, and rotational periodicity is "
                              "not supported",
                              names[0], face->centre[0], face->centre[1], face->centre[2],
                              names[1]);
    }
    return SF_OK;
}

/* Finds the way from a copy back to its original, and returns whether all nodes agree on it. */
static bool find_shift(const sf_assembly *a, const sf_gmsh_copy *copy, translation *shift)
{
    const double scale = a->options->scale;
    for (int axis = 0; axis < 3; axis++)
        shift->x[axis] = -scale * copy->shift[axis];
    for (int i = 0; i < copy->count; i++) {
        translation step;
        for (int axis = 0; axis < 3; axis++)
            step.x[axis] =
                scale * (a->file.x[copy->pairs[i][1]][axis] - a->file.x[copy->pairs[i][0]][axis]);
        if (i == 0)
            *shift = step;
        if (sf_distance(step.x, shift->x) > tolerance * sf_distance(shift->x, (double[3]){0}))
            return false;
    }
    return !copy->rotated;
}

/* A file need not hold the boundary elements, and then only the nodes tell. */
static bool is_on_copy(const welder *w, const sf_outer_face *face, int index)
{
    int listed = 0;
    for (int v = 0; v < face->corners; v++)
        listed += w->mark[face->node[v]] == index + 1;
    return listed == face->corners ||
           (face->entity != 0 && face->entity == w->assembly->file.copies[index].entity);
}

static sf_status weld_copy(welder *w, int index)
{
    const sf_assembly *a = w->assembly;
    const sf_gmsh_copy *copy = &a->file.copies[index];
    for (int i = 0; i < copy->count; i++)
        w->mark[copy->pairs[i][0]] = index + 1;
    translation shift;
    const bool translated = find_shift(a, copy, &shift);
    if (translated)
        SF_TRY(settle(w, &shift));
    int left = 0;
    for (sf_outer_face *face = a->outer; face < a->outer + a->outer_count; face++) {
        if (face->periodic)
            continue;
        if (!is_on_copy(w, face, index)) {
            /* Gmsh lists no nodes for an extruded surface, which leaves only the translation. */
            if (copy->count == 0 && face->entity == 0 && translated)
                weld(w, face, &shift, NULL);
            continue;
        }
        if (!translated)
            return SF_FAIL_IN(&a->file.scanner, copy->at,
                              "entity %d is periodic by a rotation or reflection; rotational "
                              "periodicity is not supported. To give these sides conditions "
                              "instead, remove the $Periodic section",
                              copy->entity);
        left += !weld(w, face, &shift, NULL);
    }
    /* Gmsh's periodic entities also serve just to copy a mesh. */
    if (left > 0)
        sf_warn("%s: %d faces of periodic entity %d have no boundary opposite them, and stay "
                "boundaries",
                a->mesh->path, left, copy->entity);
    return SF_OK;
}

sf_status sf_assemble_periodic(sf_assembly *assembly)
{
    const sf_gmsh *file = &assembly->file;
    if (assembly->options->pair_count + file->copy_count == 0)
        return SF_OK;
    welder w = {.assembly = assembly};
    SF_NEW(assembly->scratch, w.ties, file->node_count, assembly->error);
    SF_NEW(assembly->scratch, w.mark, file->node_count, assembly->error);
    for (int axis = 0; axis < 3; axis++) {
        double largest = 1e-100;
        for (int node = 0; node < file->node_count; node++)
            largest = fmax(largest, fabs(assembly->grid->x[node][axis]));
        w.quantum[axis] = ldexp(1, ilogb(largest) - 50);
    }
    for (int node = 0; node < file->node_count; node++)
        w.ties[node].parent = node;
    for (int i = 0; i < assembly->options->pair_count; i++)
        SF_TRY(weld_pair(&w, &assembly->options->pairs[i]));
    for (int i = 0; i < file->copy_count; i++)
        if (file->copies[i].dimension == assembly->mesh->info.dimension - 1)
            SF_TRY(weld_copy(&w, i));
    snap_nodes(&w);
    return SF_OK;
}
