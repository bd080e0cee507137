#include "mesh/reference.h"

#include "mesh/precise.h"

#include <math.h>
#include <string.h>

typedef struct {
    sf_reference *reference;
    const sf_topology *topology;
    const sf_simplex *simplex; /* by dimension */
    sf_arena *scratch;
    sf_error *error;
} builder;

/* Entries that vanish in exact arithmetic come out below a double's resolution, and are dropped.
 * If `precise` is not null it receives the values unrounded. */
static sf_status compress(const builder *b, sf_dense dense, sf_sparse *sparse,
                          long double **precise)
{
    if (!dense.entries)
        return SF_OUT_OF_MEMORY(b->error);
    long double noise = 0;
    for (int i = 0; i < dense.rows * dense.columns; i++)
        if (fabsl(dense.entries[i]) > noise)
            noise = fabsl(dense.entries[i]);
    noise *= 1e-17L;
    *sparse = (sf_sparse){.rows = dense.rows, .columns = dense.columns, .width = 1};
    for (int i = 0; i < dense.rows; i++) {
        int width = 0;
        for (int j = 0; j < dense.columns; j++)
            width += fabsl(sf_dense_row(dense, i)[j]) > noise;
        sparse->width = width > sparse->width ? width : sparse->width;
    }
    sf_arena *arena = &b->reference->arena;
    const int count = sparse->rows * sparse->width;
    long double *values;
    SF_NEW(arena, sparse->column, count, b->error);
    SF_NEW(arena, sparse->value, count, b->error);
    SF_NEW(precise ? arena : b->scratch, values, count, b->error);
    for (int i = 0; i < dense.rows; i++)
        for (int j = 0, k = i * sparse->width; j < dense.columns; j++)
            if (fabsl(sf_dense_row(dense, i)[j]) > noise) {
                values[k] = sf_dense_row(dense, i)[j];
                sparse->value[k] = (double)values[k];
                sparse->column[k++] = j;
            }
    if (precise)
        *precise = values;
    return SF_OK;
}

/* The tensor product over a shape's factors of a matrix given for each dimension of simplex. */
static sf_dense over_factors(const builder *b, const sf_topology *topology,
                             const sf_dense matrix[4])
{
    sf_dense factor[3];
    for (int f = 0; f < topology->factors; f++)
        factor[f] = matrix[topology->factor_dimension[f]];
    return sf_dense_kronecker(b->scratch, topology->factors, factor);
}

/* `matrix` applied to one factor, where earlier and later factors have the nodes of the given
 * simplices. */
static sf_dense along_factor(const builder *b, int which, sf_dense matrix,
                             const sf_simplex *earlier, const sf_simplex *later)
{
    sf_dense factor[3];
    for (int f = 0; f < b->topology->factors; f++) {
        const sf_simplex *simplex =
            (f < which ? earlier : later) + b->topology->factor_dimension[f];
        factor[f] = f == which ? matrix : sf_dense_identity(b->scratch, simplex->nodes);
    }
    return sf_dense_kronecker(b->scratch, b->topology->factors, factor);
}

/* The adjoint, in the L2 products, of a map between two simplices' nodal values. */
static sf_dense adjoint(const builder *b, sf_dense map, const sf_simplex *from,
                        const sf_simplex *to)
{
    const sf_dense tested =
        sf_dense_product(b->scratch, sf_dense_transpose(b->scratch, map), to->mass);
    return sf_dense_product(b->scratch, from->inverse_mass, tested);
}

static void place(sf_dense into, int row, int column, sf_dense part)
{
    for (int i = 0; i < part.rows; i++)
        memcpy(sf_dense_row(into, row + i) + column, sf_dense_row(part, i),
               (size_t)part.columns * sizeof *part.entries);
}

/* Each row's sum: of a mass matrix, the integrals of the basis. */
static void sum_rows(sf_dense mass, double *sums)
{
    for (int i = 0; i < mass.rows; i++) {
        long double sum = 0;
        for (int j = 0; j < mass.columns; j++)
            sum += sf_dense_row(mass, i)[j];
        sums[i] = fabsl(sum) < 1e-18L ? 0 : (double)sum;
    }
}

static sf_status list_nodes(const builder *b)
{
    sf_reference *r = b->reference;
    SF_NEW(&r->arena, r->position, 3 * r->nodes, b->error);
    SF_NEW(&r->arena, r->precise->position, r->nodes, b->error);
    for (int node = 0; node < r->nodes; node++)
        for (int f = 0, axis = 0, rest = node; f < b->topology->factors; f++) {
            const sf_simplex *simplex = &b->simplex[b->topology->factor_dimension[f]];
            const long double *position = sf_dense_row(simplex->position, rest % simplex->nodes);
            for (int i = 0; i < simplex->dimension; i++, axis++) {
                r->precise->position[node][axis] = position[i];
                r->position[3 * node + axis] = (double)position[i];
            }
            rest /= simplex->nodes;
        }
    for (int f = 0; f < r->faces; f++) {
        r->face_points += sf_lattice_size(b->topology->face[f].topology, r->degree);
        r->face_start[f + 1] = r->face_points;
        sf_face_direction(b->topology, f, r->face_direction[f]);
    }
    SF_NEW(&r->arena, r->face_node, r->face_points, b->error);
    for (int f = 0; f < r->faces; f++)
        for (int i = r->face_start[f]; i < r->face_start[f + 1]; i++)
            r->face_node[i] = sf_lattice_on_face(b->topology, r->degree, f, i - r->face_start[f]);
    return SF_OK;
}

static sf_status build_derivatives(const builder *b)
{
    sf_reference *r = b->reference;
    for (int f = 0, axis = 0; f < b->topology->factors; f++) {
        const sf_simplex *simplex = &b->simplex[b->topology->factor_dimension[f]];
        for (int i = 0; i < simplex->dimension; i++, axis++) {
            const sf_dense strong = sf_simplex_derivative(b->scratch, simplex, i);
            const sf_dense weak = adjoint(b, strong, simplex, simplex);
            SF_TRY(compress(b, along_factor(b, f, strong, b->simplex, b->simplex),
                            &r->derivative[axis], &r->precise->derivative[axis]));
            SF_TRY(compress(b, along_factor(b, f, weak, b->simplex, b->simplex), &r->weak[axis],
                            NULL));
        }
    }
    return SF_OK;
}

/* The rows of `a` at the nodes of a face. */
static sf_dense rows_on_face(const builder *b, sf_dense a, int face)
{
    const sf_reference *r = b->reference;
    const int first = r->face_start[face];
    const sf_dense rows = sf_dense_zero(b->scratch, r->face_start[face + 1] - first, a.columns);
    if (!a.entries || !rows.entries)
        return (sf_dense){0};
    for (int i = 0; i < rows.rows; i++)
        place(rows, i, 0, (sf_dense){1, a.columns, sf_dense_row(a, r->face_node[first + i])});
    return rows;
}

static sf_status build_integrals(const builder *b)
{
    sf_reference *r = b->reference;
    sf_dense masses[4], inverses[4];
    for (int d = 0; d < 4; d++) {
        masses[d] = b->simplex[d].mass;
        inverses[d] = b->simplex[d].inverse_mass;
    }
    const sf_dense mass = over_factors(b, b->topology, masses);
    const sf_dense inverse_mass = over_factors(b, b->topology, inverses);
    const sf_dense lift = sf_dense_zero(b->scratch, r->nodes, r->face_points);
    const sf_dense own_lift = sf_dense_zero(b->scratch, r->face_points, r->face_points);
    if (!mass.entries || !lift.entries || !own_lift.entries)
        return SF_OUT_OF_MEMORY(b->error);
    SF_NEW(&r->arena, r->weight, r->nodes, b->error);
    SF_NEW(&r->arena, r->face_weight, r->face_points, b->error);
    sum_rows(mass, r->weight);
    for (int f = 0; f < r->faces; f++) {
        const sf_dense face_mass = over_factors(b, b->topology->face[f].topology, masses);
        const sf_dense spread = sf_dense_transpose(b->scratch, rows_on_face(b, inverse_mass, f));
        const sf_dense face_lift = sf_dense_product(b->scratch, spread, face_mass);
        const sf_dense own = rows_on_face(b, face_lift, f);
        if (!own.entries)
            return SF_OUT_OF_MEMORY(b->error);
        sum_rows(face_mass, r->face_weight + r->face_start[f]);
        place(lift, 0, r->face_start[f], face_lift);
        place(own_lift, r->face_start[f], r->face_start[f], own);
    }
    SF_TRY(compress(b, lift, &r->lift, NULL));
    return compress(b, own_lift, &r->own_lift, NULL);
}

/* Simplices up to the dimension of the shape's first factor, which is its largest. */
static sf_status create_simplices(const builder *b, sf_arena *arena, int degree,
                                  sf_simplex simplex[4])
{
    for (int d = 1; d <= b->topology->factor_dimension[0]; d++)
        SF_TRY(sf_simplex_create(arena, d, degree, &simplex[d], b->error));
    return SF_OK;
}

static sf_status build_fine_faces(const builder *b, int degree, const sf_dense refine[4],
                                  const sf_dense project[4])
{
    sf_reference *r = b->reference;
    for (int f = 0; f < r->faces; f++) {
        r->fine_face_points += sf_lattice_size(b->topology->face[f].topology, degree);
        r->fine_face_start[f + 1] = r->fine_face_points;
    }
    const sf_dense up = sf_dense_zero(b->scratch, r->fine_face_points, r->face_points);
    const sf_dense down = sf_dense_zero(b->scratch, r->face_points, r->fine_face_points);
    for (int f = 0; f < r->faces; f++) {
        const sf_dense face_up = over_factors(b, b->topology->face[f].topology, refine);
        const sf_dense face_down = over_factors(b, b->topology->face[f].topology, project);
        if (!up.entries || !down.entries || !face_up.entries || !face_down.entries)
            return SF_OUT_OF_MEMORY(b->error);
        place(up, r->fine_face_start[f], r->face_start[f], face_up);
        place(down, r->face_start[f], r->fine_face_start[f], face_down);
    }
    SF_TRY(compress(b, up, &r->face_refine, NULL));
    return compress(b, down, &r->face_project, NULL);
}

static sf_status build_fine(const builder *b)
{
    sf_reference *r = b->reference;
    const int degree = r->degree + (r->degree + 1) / 2;
    sf_simplex fine[4] = {{0}};
    SF_TRY(create_simplices(b, b->scratch, degree, fine));
    sf_dense refine[4] = {{0}}, project[4] = {{0}};
    for (int d = 1; d <= b->topology->factor_dimension[0]; d++) {
        refine[d] = sf_simplex_interpolation(b->scratch, &b->simplex[d], fine[d].position);
        project[d] = adjoint(b, refine[d], &b->simplex[d], &fine[d]);
    }
    r->fine_nodes = sf_lattice_size(b->topology, degree);
    r->refine.factors = r->project.factors = b->topology->factors;
    for (int f = 0; f < b->topology->factors; f++) {
        const int d = b->topology->factor_dimension[f];
        SF_TRY(compress(b, along_factor(b, f, refine[d], fine, b->simplex), &r->refine.factor[f],
                        NULL));
        SF_TRY(compress(b, along_factor(b, f, project[d], b->simplex, fine), &r->project.factor[f],
                        NULL));
    }
    return build_fine_faces(b, degree, refine, project);
}

static sf_status build(builder *b, bool fine)
{
    sf_reference *r = b->reference;
    SF_NEW(&r->arena, r->precise, 1, b->error);
    b->simplex = r->precise->simplex;
    SF_TRY(create_simplices(b, &r->arena, r->degree, r->precise->simplex));
    SF_TRY(list_nodes(b));
    SF_TRY(build_derivatives(b));
    SF_TRY(build_integrals(b));
    return fine ? build_fine(b) : SF_OK;
}

sf_status sf_reference_create(sf_shape shape, int degree, bool fine, sf_reference *reference,
                              sf_error *error)
{
    const sf_topology *topology = sf_topology_of(shape);
    *reference = (sf_reference){.shape = shape,
                                .degree = degree,
                                .dimension = topology->dimension,
                                .faces = topology->faces};
    if (degree < 0 || degree > SF_MAX_DEGREE)
        return SF_FAIL(error, SF_ERR_INPUT, "the degree must be from 0 to %d, not %d",
                       SF_MAX_DEGREE, degree);
    reference->nodes = sf_lattice_size(topology, degree);
    sf_arena scratch = {0};
    builder b = {.reference = reference, .topology = topology, .scratch = &scratch, .error = error};
    const sf_status status = build(&b, fine);
    sf_arena_free(&scratch);
    return status;
}

void sf_reference_free(sf_reference *reference)
{
    sf_arena_free(&reference->arena);
}

void sf_reference_basis(const sf_reference *reference, const double point[3], double *values)
{
    const sf_topology *topology = sf_topology_of(reference->shape);
    const long double at[3] = {point[0], point[1], point[2]};
    int count = 1;
    values[0] = 1;
    for (int f = 0, axis = 0; f < topology->factors; f++) {
        const sf_simplex *simplex = &reference->precise->simplex[topology->factor_dimension[f]];
        long double factor[SF_MAX_NODES];
        sf_simplex_basis(simplex, at + axis, factor);
        for (int j = simplex->nodes - 1; j >= 0; j--)
            for (int i = 0; i < count; i++)
                values[j * count + i] = (double)(values[i] * factor[j]);
        count *= simplex->nodes;
        axis += simplex->dimension;
    }
}
