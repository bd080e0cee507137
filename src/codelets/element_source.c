#include "codelets/element_source.h"

#include "chem/source.h"
#include "kernels/flow_layout.h"
#include "mesh/block.h"
#include "mesh/spectrum.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    sf_buffer *source;
    const sf_reference *reference;
    sf_arena arena;
    sf_error *error;
} writer;

static void put_constant(writer *out, const char *name, int value)
{
    sf_buffer_printf(out->source, "enum { %s = %d };\n", name, value);
}

static void put_number(writer *out, const char *name, double value)
{
    sf_buffer_printf(out->source, "#define %s (%s)\n", name, sf_literal(value).text);
}

static void put_operator(writer *out, const char *name, const sf_sparse *matrix)
{
    const int entries = matrix->rows * matrix->width;
    sf_buffer_printf(out->source, "enum { %s_rows = %d, %s_width = %d };\n", name, matrix->rows,
                     name, matrix->width);
    char table[64];
    snprintf(table, sizeof table, "%s_column", name);
    sf_source_integers(out->source, table, matrix->column, entries);
    snprintf(table, sizeof table, "%s_value", name);
    sf_source_doubles(out->source, table, matrix->value, entries, 0);
}

/* The derivatives one below another, and their weak forms side by side. */
static sf_status put_derivatives(writer *out)
{
    const sf_reference *reference = out->reference;
    const int nodes = reference->nodes, dimension = reference->dimension;
    sf_sparse below = {.rows = dimension * nodes}, beside = {.rows = nodes};
    for (int i = 0; i < dimension; i++) {
        if (reference->derivative[i].width > below.width)
            below.width = reference->derivative[i].width;
        beside.width += reference->weak[i].width;
    }
    SF_NEW(&out->arena, below.column, below.rows * below.width, out->error);
    SF_NEW(&out->arena, below.value, below.rows * below.width, out->error);
    SF_NEW(&out->arena, beside.column, beside.rows * beside.width, out->error);
    SF_NEW(&out->arena, beside.value, beside.rows * beside.width, out->error);

    for (int node = 0; node < nodes; node++) {
        int next = node * beside.width;
        for (int i = 0; i < dimension; i++) {
            const sf_sparse *strong = &reference->derivative[i], *weak = &reference->weak[i];
            for (int k = 0; k < strong->width; k++) {
                const int entry = (i * nodes + node) * below.width + k;
                below.column[entry] = strong->column[node * strong->width + k];
                below.value[entry] = strong->value[node * strong->width + k];
            }
            for (int k = 0; k < weak->width; k++, next++) {
                beside.column[next] = i * nodes + weak->column[node * weak->width + k];
                beside.value[next] = weak->value[node * weak->width + k];
            }
        }
    }
    put_operator(out, "derivative", &below);
    put_operator(out, "weak", &beside);
    return SF_OK;
}

static int face_of_point(const int *start, int point)
{
    int face = 0;
    while (point >= start[face + 1])
        face++;
    return face;
}

/* Lists, unless `row` is null, the entries of a node's lift times their faces' directions along one
 * reference axis. Returns how many there are. */
static int list_axial_lift(const sf_reference *reference, int axis, int node, const sf_sparse *row)
{
    const sf_sparse *lift = &reference->lift;
    int count = 0;
    for (int entry = node * lift->width; entry < (node + 1) * lift->width; entry++) {
        const int point = lift->column[entry], face = face_of_point(reference->face_start, point);
        const double value = lift->value[entry] * reference->face_direction[face][axis];
        if (row && value != 0) {
            row->column[count] = point;
            row->value[count] = value;
        }
        count += value != 0;
    }
    return count;
}

/* What the faces' jumps add to the derivatives, laid out as those are. */
static sf_status put_axial_lift(writer *out)
{
    const int nodes = out->reference->nodes;
    sf_sparse axial = {.rows = out->reference->dimension * nodes};
    for (int row = 0; row < axial.rows; row++) {
        const int count = list_axial_lift(out->reference, row / nodes, row % nodes, NULL);
        axial.width = count > axial.width ? count : axial.width;
    }
    SF_NEW(&out->arena, axial.column, axial.rows * axial.width, out->error);
    SF_NEW(&out->arena, axial.value, axial.rows * axial.width, out->error);
    for (int row = 0; row < axial.rows; row++)
        list_axial_lift(out->reference, row / nodes, row % nodes,
                        &(sf_sparse){.column = axial.column + row * axial.width,
                                     .value = axial.value + row * axial.width});
    put_operator(out, "axial_lift", &axial);
    return SF_OK;
}

static sf_status put_faces_of_points(writer *out, const char *name, const int *start, int points)
{
    int *face_of;
    SF_NEW(&out->arena, face_of, points, out->error);
    for (int point = 0; point < points; point++)
        face_of[point] = face_of_point(start, point);
    sf_source_integers(out->source, name, face_of, points);
    return SF_OK;
}

static sf_status put_face_points(writer *out)
{
    const sf_reference *reference = out->reference;
    int *start, *points;
    SF_NEW(&out->arena, start, reference->nodes + 1, out->error);
    SF_NEW(&out->arena, points, reference->face_points, out->error);
    for (int node = 0, next = 0; node < reference->nodes; node++) {
        for (int point = 0; point < reference->face_points; point++)
            if (reference->face_node[point] == node)
                points[next++] = point;
        start[node + 1] = next;
    }
    sf_source_integers(out->source, "node_points_start", start, reference->nodes + 1);
    sf_source_integers(out->source, "node_points", points, reference->face_points);
    sf_source_integers(out->source, "point_node", reference->face_node, reference->face_points);
    sf_source_integers(out->source, "face_start", reference->face_start, reference->faces + 1);
    return put_faces_of_points(out, "point_face", reference->face_start, reference->face_points);
}

static bool is_tensor_product(const sf_reference *reference)
{
    return reference->faces == 2 * reference->dimension;
}

/* Gauss-Lobatto weights are positive, and a linear simplex's mean is that of its faces. */
static bool needs_inner_point(const sf_reference *reference)
{
    return !is_tensor_product(reference) && reference->degree > 1;
}

static sf_status put_limiter_weights(writer *out)
{
    const sf_reference *reference = out->reference;
    double *mean, *rim;
    SF_NEW(&out->arena, mean, reference->nodes, out->error);
    SF_NEW(&out->arena, rim, reference->nodes, out->error);
    double volume = 0;
    for (int node = 0; node < reference->nodes; node++)
        volume += reference->weight[node];
    for (int node = 0; node < reference->nodes; node++)
        mean[node] = reference->weight[node] / volume;
    for (int face = 0; face < reference->faces; face++) {
        const int *start = &reference->face_start[face];
        double area = 0;
        for (int point = start[0]; point < start[1]; point++)
            area += reference->face_weight[point];
        for (int point = start[0]; point < start[1]; point++)
            rim[reference->face_node[point]] +=
                reference->face_weight[point] / (area * reference->faces);
    }
    sf_source_doubles(out->source, "mean_weight", mean, reference->nodes, 0);
    sf_source_doubles(out->source, "rim_weight", rim, reference->nodes, 0);

    /* The weight of both ends in the shortest Gauss-Lobatto rule that is exact at this degree. */
    const int points = reference->degree < 2 ? 3 : reference->degree / 2 + 2;
    put_number(out, "RIM_SHARE", 2.0 / (points * (points - 1)));
    put_constant(out, "INNER_POINT", needs_inner_point(reference));
    return SF_OK;
}

static sf_status put_stability_constants(writer *out)
{
    const sf_reference *reference = out->reference;
    double norm[3], stiffness[6];
    for (int i = 0; i < reference->dimension; i++)
        SF_TRY(sf_derivative_norm(reference, i, &norm[i], out->error));
    sf_source_doubles(out->source, "derivative_norm", norm, reference->dimension, 0);

    /* In a tensor product only opposite faces' liftings overlap, by 1 / (p + 1). At degree 0, a
     * penalty of 2 gives the usual difference quotient. */
    const double penalty = is_tensor_product(reference) && reference->degree > 0 ? 1.5 : 2.0;
    put_number(out, "BR2_PENALTY", penalty);

    /* By Fourier analysis in 1D, the spectral radius of BR2 is at most this share of the penalty
     * times the sum of the squared norms of the faces' liftings. On other shapes it is more, and
     * most on flat ones of high degree: this excess covers the stability limits that were found on
     * elements stretched up to 100 times. */
    const double excess =
        is_tensor_product(reference) ? 1.0 : 1.15 + 0.1 * fmax(reference->degree - 2, 0);
    const double share = excess * (0.2 + 0.8 / (reference->degree + 1));
    for (int face = 0; face < reference->faces; face++) {
        double lifting;
        SF_TRY(sf_lifting_norm(reference, face, &lifting, out->error));
        stiffness[face] = 0.5 * share * penalty * lifting * lifting;
    }
    sf_source_doubles(out->source, "face_stiffness", stiffness, reference->faces, 0);
    return SF_OK;
}

static sf_status put_over_integration(writer *out, bool wanted)
{
    static const char *const refine[] = {"refine0", "refine1", "refine2"};
    static const char *const project[] = {"project0", "project1", "project2"};
    const sf_reference absent = {0}, *reference = wanted ? out->reference : &absent;
    const sf_sparse none = {0};
    put_constant(out, "OVER_INTEGRATED", wanted);
    put_constant(out, "FINE_NODES", reference->fine_nodes);
    put_constant(out, "FINE_FACE_POINTS", reference->fine_face_points);
    for (int k = 0; k < 3; k++) {
        const sf_factored *up = &reference->refine, *down = &reference->project;
        put_operator(out, refine[k], k < up->factors ? &up->factor[k] : &none);
        put_operator(out, project[k], k < down->factors ? &down->factor[k] : &none);
    }
    put_operator(out, "face_refine", &reference->face_refine);
    put_operator(out, "face_project", &reference->face_project);
    return put_faces_of_points(out, "fine_point_face", reference->fine_face_start,
                               reference->fine_face_points);
}

static void put_sizes(writer *out, bool affine)
{
    const sf_reference *reference = out->reference;
    const sf_geometry_rows rows = sf_geometry_rows_of(reference, affine);
    put_constant(out, "DIMENSION", reference->dimension);
    put_constant(out, "DEGREE", reference->degree);
    put_constant(out, "NODES", reference->nodes);
    put_constant(out, "FACES", reference->faces);
    put_constant(out, "FACE_POINTS", reference->face_points);
    put_constant(out, "AFFINE", affine);
    put_constant(out, "METRIC_ROW", rows.metric);
    put_constant(out, "INVERSE_JACOBIAN_ROW", rows.inverse_jacobian);
    put_constant(out, "NORMAL_ROW", rows.normal);
    put_constant(out, "AREA_ROW", rows.area);
    put_constant(out, "SIZE_ROW", rows.size);
    put_constant(out, "GEOMETRY_ROWS", rows.rows);
}

static sf_status put_element(writer *out, const sf_element_options *options)
{
    const sf_scheme *scheme = &options->scheme;
    put_sizes(out, options->affine);
    put_constant(out, "WORK_ROWS", sf_element_work_rows(options));
    put_constant(out, "VISCOUS", options->viscous);
    put_constant(out, "ARTIFICIAL_VISCOSITY", scheme->artificial_viscosity);
    put_constant(out, "POSITIVITY_LIMITER", scheme->limiter != SF_LIMITER_NONE);
    put_constant(out, "ENTROPY_LIMITER", scheme->limiter == SF_LIMITER_ENTROPY);
    put_constant(out, "FROZEN", scheme->thermo != SF_THERMO_EXACT);
    put_constant(out, "FROZEN_MEAN_CP", scheme->thermo == SF_THERMO_FROZEN_MEAN_CP);
    put_operator(out, "lift", &out->reference->lift);
    put_operator(out, "own_lift", &out->reference->own_lift);
    SF_TRY(put_derivatives(out));
    SF_TRY(put_axial_lift(out));
    SF_TRY(put_face_points(out));
    SF_TRY(put_limiter_weights(out));
    SF_TRY(put_stability_constants(out));
    SF_TRY(put_over_integration(out, scheme->over_integrated));
    return sf_buffer_check(out->source, out->error);
}

sf_status sf_element_source(const sf_element_options *options, sf_buffer *source, sf_error *error)
{
    writer out = {.source = source, .reference = options->reference, .error = error};
    const sf_status status = put_element(&out, options);
    sf_arena_free(&out.arena);
    return status;
}

/* An upper bound; each kernel checks it when it is compiled. */
int sf_element_work_rows(const sf_element_options *options)
{
    const sf_reference *reference = options->reference;
    const int variables = SF_FIELD_ENERGY(options->species, reference->dimension) + 1;
    int points = (reference->dimension + 2) * reference->nodes + 4 * reference->face_points;
    if (options->scheme.over_integrated)
        points +=
            5 * reference->fine_nodes + 3 * reference->face_points + reference->fine_face_points;
    return variables * points;
}
