/* Vertices, faces and node lattices of the shapes drawn up in reference.h. */
#ifndef SF_MESH_TOPOLOGY_H
#define SF_MESH_TOPOLOGY_H

#include "mesh/reference.h"

enum {
    SF_MAX_VERTICES = 8,
    SF_MAX_FACES = 6,
    SF_MAX_FACE_VERTICES = 4
};

/* Every shape is a product of simplices: a prism is a triangle times a line. */
typedef struct sf_topology {
    const char *name;
    int dimension, factors, factor_dimension[3];
    int vertices, vertex[SF_MAX_VERTICES][3];
    int axis_vertex[3]; /* the vertex one step from vertex 0 along each axis */
    int faces;
    struct {
        const struct sf_topology *topology;
        int vertex[SF_MAX_FACE_VERTICES];
    } face[SF_MAX_FACES];
} sf_topology;

const sf_topology *sf_topology_of(sf_shape shape);

/* The lattice of a degree is the shape's integer points when its edges have that length. */
int sf_lattice_size(const sf_topology *topology, int degree);
void sf_lattice_point(const sf_topology *topology, int degree, int index, int point[3]);
int sf_lattice_index(const sf_topology *topology, int degree, const int point[3]);

/* The index in the shape's lattice of point `index` in the lattice of one of its faces. */
int sf_lattice_on_face(const sf_topology *topology, int degree, int face, int index);

/* A turn says how two sides of a face meet: bits 2v and 2v + 1 hold the other side's number for
 * this side's vertex v. Returns -1 unless the lists hold the same labels. */
int sf_turn_between(int vertices, const int *here, const int *there);

/* Whether two faces with that many vertices, so turned, have their cells on opposite sides. */
bool sf_faces_oppose(int vertices, int face, int other_face, int turn);

/* The other side's index for point `index` in the lattice of a face. */
int sf_lattice_turned(const sf_topology *face, int degree, int turn, int index);

/* The outward normal of a face, scaled by its measure over that of its own reference shape. */
void sf_face_direction(const sf_topology *topology, int face, double direction[3]);

#endif
