/* Polynomials on the unit line, triangle and tetrahedron, of which all shapes are products. */
#ifndef SF_MESH_SIMPLEX_H
#define SF_MESH_SIMPLEX_H

#include "mesh/dense.h"
#include "mesh/topology.h"

enum {
    SF_MAX_FINE_DEGREE = 9
};

typedef struct {
    int dimension, degree, nodes;
    sf_dense position; /* nodes x dimension */
    sf_dense to_modes; /* from nodal values to orthonormal modes */
    sf_dense mass, inverse_mass;
} sf_simplex;

sf_status sf_simplex_create(sf_arena *arena, int dimension, int degree, sf_simplex *simplex,
                            sf_error *error);

/* The nodal basis at a point: values[node]. */
void sf_simplex_basis(const sf_simplex *simplex, const long double *point, long double *values);

/* From nodal values to values at `points` (one to a row), or to their derivative at the nodes. */
sf_dense sf_simplex_interpolation(sf_arena *arena, const sf_simplex *simplex, sf_dense points);
sf_dense sf_simplex_derivative(sf_arena *arena, const sf_simplex *simplex, int axis);

/* Point `index` of the Gauss rule with `count` points on [0, 1]. */
void sf_gauss_point(int count, int index, double *x, double *weight);

#endif
