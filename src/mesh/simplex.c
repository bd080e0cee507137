#include "mesh/simplex.h"

#include <complex.h>
#include <math.h>
#include <string.h>

/* Polynomials take complex arguments: a tiny imaginary step gives their derivative exactly. */
typedef long double complex dual;
static const long double tiny = 0x1p-100L;

static const sf_topology *simplex_topology(int dimension)
{
    return sf_topology_of(dimension == 1 ? SF_LINE : dimension == 2 ? SF_TRI : SF_TET);
}

/* s^n P(t / s), for the Jacobi polynomial P of degree n with the weight (1 - x)^a. */
static dual jacobi(int n, int a, dual t, dual s)
{
    dual before = 1, value = n == 0 ? 1 : ((a + 2) * t + a * s) / 2;
    for (int k = 2; k <= n; k++) {
        const int c = 2 * k + a;
        const dual next = (c - 1) * (c * (c - 2) * t + a * a * s) * value -
                          2 * (k + a - 1) * (k - 1) * c * s * s * before;
        before = value;
        value = next / (2 * k * (k + a) * (c - 2));
    }
    return value;
}

/* The root near x of the Legendre polynomial of degree n, less that of degree n - 2 if `lobatto`.
 */
static long double legendre_root(int n, bool lobatto, long double x)
{
    for (int iteration = 0; iteration < 8; iteration++) {
        const dual t = x + tiny * I;
        const dual value = jacobi(n, 0, t, 1) - (lobatto ? jacobi(n - 2, 0, t, 1) : 0);
        x -= creall(value) / (cimagl(value) / tiny);
    }
    return x;
}

void sf_gauss_point(int count, int index, double *x, double *weight)
{
    const long double t = legendre_root(count, false, -cos(M_PI * (index + 0.75) / (count + 0.5)));
    const long double slope = cimagl(jacobi(count, 0, t + tiny * I, 1)) / tiny;
    *x = (double)((1 + t) / 2);
    *weight = (double)(1 / ((1 - t * t) * slope * slope));
}

typedef struct {
    long double x[SF_MAX_FINE_DEGREE + 1][SF_MAX_FINE_DEGREE + 1]; /* [degree][point] on [0, 1] */
} lobatto_points;

static void find_lobatto_points(int degree, lobatto_points *points)
{
    for (int n = 0; n <= degree; n++)
        for (int i = 0; 2 * i <= n; i++) {
            const long double t = 2 * i == n ? 0
                                  : i == 0   ? -1
                                             : legendre_root(n + 1, true, -cos(M_PI * i / n));
            points->x[n][i] = (1 + t) / 2;
            points->x[n][n - i] = (1 - t) / 2;
        }
}

/* The barycentric coordinates of a node are a weighted mean of its projections on the facets
 * (T. Isaac, SIAM J. Sci. Comput. 42, 2020), so a face has the nodes of the simplex below.
 * Adds `share` of them, for the facet on the vertices in the bit set `vertices`. */
static void add_node(const lobatto_points *lobatto, const int index[4], unsigned vertices,
                     long double share, long double barycentric[4])
{
    int degree = 0;
    for (int v = 0; v < 4; v++)
        degree += vertices >> v & 1 ? index[v] : 0;
    long double weight[4], total = 0;
    for (int v = 0; v < 4; v++) {
        weight[v] = vertices >> v & 1 ? lobatto->x[degree][degree - index[v]] : 0;
        total += weight[v];
    }
    for (int v = 0; v < 4; v++) {
        if (vertices == 1U << v)
            barycentric[v] += share;
        else if (weight[v] > 0)
            add_node(lobatto, index, vertices & ~(1U << v), share * weight[v] / total, barycentric);
    }
}

static void place_nodes(const sf_simplex *simplex)
{
    lobatto_points lobatto;
    find_lobatto_points(simplex->degree, &lobatto);
    for (int node = 0; node < simplex->nodes; node++) {
        int index[4];
        sf_lattice_point(simplex_topology(simplex->dimension), simplex->degree, node, index + 1);
        index[0] = simplex->degree - index[1] - index[2] - index[3];
        long double barycentric[4] = {0};
        add_node(&lobatto, index, (2U << simplex->dimension) - 1, 1, barycentric);
        memcpy(sf_dense_row(simplex->position, node), barycentric + 1,
               (size_t)simplex->dimension * sizeof *barycentric);
    }
}

/* An orthonormal polynomial of Dubiner's family, or with `axis` >= 0 its derivative. */
static long double mode(const sf_simplex *simplex, int index, const long double *point, int axis)
{
    int degree[3];
    sf_lattice_point(simplex_topology(simplex->dimension), simplex->degree, index, degree);
    int below = degree[0] + degree[1] + degree[2];
    dual value = 1, room = 1;
    for (int k = simplex->dimension - 1; k >= 0; k--) {
        const dual x = point[k] + (k == axis ? tiny * I : 0);
        below -= degree[k];
        const int a = 2 * below + k;
        value *= sqrtl(2 * degree[k] + a + 1) * jacobi(degree[k], a, 2 * x - room, room);
        room -= x;
    }
    return axis < 0 ? creall(value) : cimagl(value) / tiny;
}

static sf_dense modes_at(sf_arena *arena, const sf_simplex *simplex, sf_dense points, int axis)
{
    const sf_dense modes = sf_dense_zero(arena, points.rows, simplex->nodes);
    for (int i = 0; modes.entries && i < modes.rows; i++)
        for (int m = 0; m < modes.columns; m++)
            sf_dense_row(modes, i)[m] = mode(simplex, m, sf_dense_row(points, i), axis);
    return modes;
}

sf_status sf_simplex_create(sf_arena *arena, int dimension, int degree, sf_simplex *simplex,
                            sf_error *error)
{
    const int nodes = sf_lattice_size(simplex_topology(dimension), degree);
    *simplex = (sf_simplex){.dimension = dimension,
                            .degree = degree,
                            .nodes = nodes,
                            .position = sf_dense_zero(arena, nodes, dimension)};
    if (!simplex->position.entries)
        return SF_OUT_OF_MEMORY(error);
    place_nodes(simplex);
    const sf_dense to_nodes = modes_at(arena, simplex, simplex->position, -1);
    const sf_dense to_modes = sf_dense_inverse(arena, to_nodes);
    simplex->to_modes = to_modes;
    simplex->mass = sf_dense_product(arena, sf_dense_transpose(arena, to_modes), to_modes);
    simplex->inverse_mass = sf_dense_product(arena, to_nodes, sf_dense_transpose(arena, to_nodes));
    return simplex->mass.entries && simplex->inverse_mass.entries ? SF_OK : SF_OUT_OF_MEMORY(error);
}

void sf_simplex_basis(const sf_simplex *simplex, const long double *point, long double *values)
{
    memset(values, 0, (size_t)simplex->nodes * sizeof *values);
    for (int m = 0; m < simplex->nodes; m++) {
        const long double value = mode(simplex, m, point, -1);
        for (int node = 0; node < simplex->nodes; node++)
            values[node] += value * sf_dense_row(simplex->to_modes, m)[node];
    }
}

sf_dense sf_simplex_interpolation(sf_arena *arena, const sf_simplex *simplex, sf_dense points)
{
    return sf_dense_product(arena, modes_at(arena, simplex, points, -1), simplex->to_modes);
}

sf_dense sf_simplex_derivative(sf_arena *arena, const sf_simplex *simplex, int axis)
{
    return sf_dense_product(arena, modes_at(arena, simplex, simplex->position, axis),
                            simplex->to_modes);
}
