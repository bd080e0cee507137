/* The polynomial that takes a reference element to its place in the mesh. */
#ifndef SF_MESH_MAP_H
#define SF_MESH_MAP_H

#include "mesh/topology.h"

enum {
    SF_MAX_MAP_ORDER = 3,
    SF_MAX_MAP_NODES = 64
};

/* Its nodes are evenly spaced, in the order of the lattice. */
typedef struct {
    const sf_topology *topology;
    int order, nodes;
    bool edges_only;                /* serendipity: no nodes inside faces or the cell */
    int point[SF_MAX_MAP_NODES][3]; /* [node] in the lattice */
    int node_at[SF_MAX_MAP_NODES];  /* [lattice index] or -1 */
    int vertex_node[SF_MAX_VERTICES];
} sf_map;

void sf_map_init(sf_map *map, sf_shape shape, int order, bool edges_only);

/* values[node] */
void sf_map_basis(const sf_map *map, const long double point[3], long double *values);

/* gradients[node][reference axis] */
void sf_map_gradients(const sf_map *map, const double point[3], double (*gradients)[3]);

/* `nodes` are an element's coordinates. */
void sf_map_position(const sf_map *map, const double (*nodes)[3], const double point[3],
                     double x[3]);

/* tangent[i][axis] = d(x_axis)/d(xi_i), completed with the identity. */
void sf_map_tangents(const sf_map *map, const double (*nodes)[3], const double (*gradients)[3],
                     long double tangent[3][3]);

/* Sets metric[i] = J grad(xi_i), and returns J. */
long double sf_metrics_of(long double tangent[3][3], long double metric[3][3]);

void sf_reference_centre(const sf_topology *topology, double point[3]);

#endif
