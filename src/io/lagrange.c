#include "io/lagrange.h"

#include <string.h>

/* Corners, as lattice points of degree 1, then edges and faces by their corners. A quadrilateral
 * face is given by a corner and its two neighbours; its points run fastest toward the first. */
typedef struct {
    int type, corners, edges, triangles, quadrilaterals;
    int corner[8][3], edge[12][2], triangle[4][3], quadrilateral[6][3];
} topology;

/* clang-format off */
static const topology topologies[SF_SHAPES] = {
    [SF_LINE] = {68, 2, 1, 0, 0, {{0, 0, 0}, {1, 0, 0}}, .edge = {{0, 1}}},
    [SF_TRI] = {69, 3, 3, 1, 0, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}},
                .edge = {{0, 1}, {1, 2}, {2, 0}}, .triangle = {{0, 1, 2}}},
    [SF_QUAD] = {70, 4, 4, 0, 1, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
                 .edge = {{0, 1}, {1, 2}, {3, 2}, {0, 3}}, .quadrilateral = {{0, 1, 3}}},
    [SF_TET] = {71, 4, 6, 4, 0, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                .edge = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}},
                .triangle = {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}}},
    [SF_HEX] = {72, 8, 12, 0, 6,
                {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                 {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
                .edge = {{0, 1}, {1, 2}, {3, 2}, {0, 3}, {4, 5}, {5, 6},
                         {7, 6}, {4, 7}, {0, 4}, {1, 5}, {2, 6}, {3, 7}},
                .quadrilateral = {{0, 3, 4}, {1, 2, 5}, {0, 1, 4},
                                  {3, 2, 7}, {0, 1, 3}, {4, 5, 7}}},
    [SF_PRISM] = {73, 6, 9, 2, 3,
                  {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
                  .edge = {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}},
                  .quadrilateral = {{0, 1, 3}, {1, 2, 4}, {2, 0, 5}}},
};
/* clang-format on */

int sf_lagrange_type(sf_shape shape)
{
    return topologies[shape].type;
}

static void add(sf_lagrange_cell *cell, int i, int j, int k)
{
    memcpy(cell->lattice[cell->points++], (int[3]){i, j, k}, sizeof cell->lattice[0]);
}

/* The point that is u steps from corner c[0] toward c[1] and v steps toward c[2], in a copy of the
 * shape that has `size` steps to an edge and is moved by `inset` along each axis. */
static void add_between(sf_lagrange_cell *cell, const topology *shape, int size, int inset,
                        const int c[3], int u, int v)
{
    int point[3] = {0};
    for (int axis = 0; axis < cell->dimension; axis++)
        point[axis] = inset + (size - u - v) * shape->corner[c[0]][axis] +
                      u * shape->corner[c[1]][axis] + v * shape->corner[c[2]][axis];
    add(cell, point[0], point[1], point[2]);
}

static void add_corners_and_edges(sf_lagrange_cell *cell, const topology *shape, int size,
                                  int inset)
{
    for (int c = 0; c < (size ? shape->corners : 1); c++)
        add_between(cell, shape, size, inset, (int[3]){c, c, c}, 0, 0);
    for (int e = 0; e < shape->edges; e++)
        for (int u = 1; u < size; u++)
            add_between(cell, shape, size, inset, (int[3]){shape->edge[e][0], shape->edge[e][1], 0},
                        u, 0);
}

/* Inside a triangle of a simplex, the points form ever smaller triangles. */
static void add_rings(sf_lagrange_cell *cell, const topology *shape, int size, int inset,
                      const int c[3])
{
    for (int ring = 1; 3 * ring <= size; ring++) {
        const int steps = size - 3 * ring, far = ring + steps;
        add_between(cell, shape, size, inset, c, ring, ring);
        if (steps == 0)
            return;
        add_between(cell, shape, size, inset, c, far, ring);
        add_between(cell, shape, size, inset, c, ring, far);
        for (int s = 1; s < steps; s++)
            add_between(cell, shape, size, inset, c, ring + s, ring);
        for (int s = 1; s < steps; s++)
            add_between(cell, shape, size, inset, c, far - s, ring + s);
        for (int s = 1; s < steps; s++)
            add_between(cell, shape, size, inset, c, ring, far - s);
    }
}

static void add_simplex_points(sf_lagrange_cell *cell, const topology *shape)
{
    const int shells = cell->dimension == 3 ? cell->degree / 4 : 0;
    for (int inset = 0; inset <= shells; inset++) {
        const int size = cell->degree - 4 * inset;
        add_corners_and_edges(cell, shape, size, inset);
        for (int t = 0; t < shape->triangles; t++)
            add_rings(cell, shape, size, inset, shape->triangle[t]);
    }
}

/* The inner points of a hexahedron's or prism's cross-section, row by row. */
static void add_layer(sf_lagrange_cell *cell, bool triangular, int k)
{
    for (int j = 1; j < cell->degree; j++)
        for (int i = 1; i < cell->degree - (triangular ? j : 0); i++)
            add(cell, i, j, k);
}

static void add_product_points(sf_lagrange_cell *cell, const topology *shape)
{
    const int degree = cell->degree;
    add_corners_and_edges(cell, shape, degree, 0);
    for (int t = 0; t < shape->triangles; t++)
        add_layer(cell, true, t * degree);
    for (int q = 0; q < shape->quadrilaterals; q++)
        for (int v = 1; v < degree; v++)
            for (int u = 1; u < degree; u++)
                add_between(cell, shape, degree, 0, shape->quadrilateral[q], u, v);
    for (int k = 1; k < degree && cell->dimension == 3; k++)
        add_layer(cell, shape->triangles > 0, k);
}

/* In coordinates that add up along a simplex's axes, each shape is a union of Kuhn's simplices:
 * the walks from a lattice point that take one step along every axis. */
static void add_simplices(sf_lagrange_cell *cell, sf_shape shape)
{
    static const int walks[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                    {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    static const int walk_count[4] = {0, 1, 2, 6};
    int found[SF_MAX_DEGREE + 2][SF_MAX_DEGREE + 2][SF_MAX_DEGREE + 2];
    int summed[SF_MAX_CELL_POINTS][3];
    memset(found, -1, sizeof found);
    for (int p = 0; p < cell->points; p++) {
        int *at = memcpy(summed[p], cell->lattice[p], sizeof summed[p]);
        at[1] += shape == SF_TET ? at[2] : 0;
        at[0] += topologies[shape].triangles ? at[1] : 0;
        found[at[0]][at[1]][at[2]] = p;
    }
    for (int p = 0; p < cell->points; p++)
        for (int w = 0; w < walk_count[cell->dimension]; w++) {
            int at[3] = {summed[p][0], summed[p][1], summed[p][2]}, corner[4] = {p}, step = 0;
            for (; step < cell->dimension && corner[step] >= 0; step++) {
                at[walks[w][step]]++;
                corner[step + 1] = found[at[0]][at[1]][at[2]];
            }
            if (corner[step] >= 0)
                memcpy(cell->simplex[cell->simplices++], corner, sizeof corner);
        }
}

void sf_lagrange_cell_make(sf_shape shape, int degree, sf_lagrange_cell *cell)
{
    cell->degree = degree;
    cell->dimension = sf_shape_dimension(shape);
    cell->points = cell->simplices = 0;
    if (shape == SF_TRI || shape == SF_TET)
        add_simplex_points(cell, &topologies[shape]);
    else
        add_product_points(cell, &topologies[shape]);
    add_simplices(cell, shape);
}

void sf_lagrange_point(const sf_lagrange_cell *cell, int point, double reference[3])
{
    for (int axis = 0; axis < 3; axis++)
        reference[axis] = (double)cell->lattice[point][axis] / cell->degree;
}
