/* Reference elements: nodes and the linear operators of the nodal DG scheme.
 *
 * Coordinates run from 0 to 1. Vertices are numbered as in Gmsh; faces run anticlockwise seen from
 * outside.
 *
 *     shape  vertices                          faces
 *     line   0 1                               0 1
 *     tri    00 10 01                          01 12 20
 *     quad   00 10 11 01                       01 12 23 30
 *     tet    000 100 010 001                   021 013 032 123
 *     hex    000 100 110 010 001 101 111 011   0321 0154 1265 2376 3047 4567
 *     prism  000 100 010 001 101 011           021 345 0143 1254 2035
 *
 * Nodes are listed with the first coordinate running fastest. A face's points are listed as the
 * nodes of its own shape, laid on its vertices in the order above. */
#ifndef SF_MESH_REFERENCE_H
#define SF_MESH_REFERENCE_H

#include "base/arena.h"

#include <stdbool.h>

typedef enum {
    SF_LINE,
    SF_TRI,
    SF_QUAD,
    SF_TET,
    SF_HEX,
    SF_PRISM,
    SF_SHAPES
} sf_shape;

/* "line", "tri", "quad", "tet", "hex" or "prism". */
const char *sf_shape_name(sf_shape shape);
int sf_shape_dimension(sf_shape shape);
int sf_shape_nodes(sf_shape shape, int degree);

/* A matrix with `width` entries in every row, padded with zeros at a valid column. Entries that
 * vanish by the element's tensor structure are left out, which is sum factorisation. */
typedef struct {
    int rows, columns, width;
    int *column;   /* [row][width] */
    double *value; /* [row][width] */
} sf_sparse;

/* A product of sparse matrices; factor[0] is applied first. */
typedef struct {
    int factors;
    sf_sparse factor[3];
} sf_factored;

/* Nodes are Gauss-Lobatto points, and on simplices a symmetric set with Gauss-Lobatto edges. At
 * degree 0 there is one node, at the centre, and one point on each face.
 *
 * With M the exact mass matrix, a conservation law reads
 *     J du/dt = sum_i weak[i] (metric_i . F) - lift (area n . F*),
 * where metric_i = J grad(xi_i), and area n = sum_i metric_i face_direction[face][i]. */
typedef struct {
    sf_shape shape;
    int degree, dimension, nodes, faces;
    int face_points;        /* over all faces, face by face */
    int face_start[7];      /* face f has the points face_start[f] to face_start[f + 1] - 1 */
    int fine_face_start[7]; /* the same for the fine face points below */
    double face_direction[6][3];
    int *face_node;      /* [face point] the node that lies there */
    double *position;    /* [node][3] reference coordinates */
    double *weight;      /* [node] integral of the basis function */
    double *face_weight; /* [face point] weight . lift: the same, over the face */

    sf_sparse derivative[3]; /* nodes x nodes: d/d(xi_i) */
    sf_sparse weak[3];       /* nodes x nodes: M^-1 derivative[i]^T M */
    sf_sparse lift;          /* nodes x face points: M^-1 times the face mass matrices */
    sf_sparse own_lift;      /* face points x face points: one face's lift, at its own points */

    /* Over-integration: interpolation to the nodes of a higher degree, and the L2 projection back.
     * Fine face points are listed face by face; on a face they are a symmetric set. */
    int fine_nodes, fine_face_points;
    sf_factored refine, project;
    sf_sparse face_refine, face_project;

    struct sf_precise_reference *precise; /* for set-up work within src/mesh */
    sf_arena arena;
} sf_reference;

/* The over-integration members are set only if `fine` is. Free the result even after a failure. */
sf_status sf_reference_create(sf_shape shape, int degree, bool fine, sf_reference *reference,
                              sf_error *error);
void sf_reference_free(sf_reference *reference);

/* The value of each basis function at a reference point: values[node]. */
void sf_reference_basis(const sf_reference *reference, const double point[3], double *values);

#endif
