/* A mesh, cut into blocks that can each be built without the others. */
#ifndef SF_MESH_MESH_H
#define SF_MESH_MESH_H

#include "mesh/reference.h"

#include <stdint.h>

/* An element's place in the mesh's own order. Indices within a block are plain ints. */
typedef int64_t sf_element_id;

typedef struct sf_mesh sf_mesh;

/* Two named boundaries that are one another's translate. */
typedef struct {
    const char *names[2];
    long line;
} sf_periodic_pair;

/* A Gmsh file or a prepared mesh, or with a null `path` a box, whose sides are named xmin, xmax,
 * ymin, ... */
typedef struct {
    const char *path;
    double scale; /* metres per unit of a Gmsh file */
    const sf_periodic_pair *pairs;
    int pair_count;

    sf_shape shape;
    double lower[3], upper[3];
    int64_t cells[3];
    bool periodic[3];

    const char *source; /* the file and line that asked for the mesh, for messages */
    long line;
} sf_mesh_options;

typedef struct {
    int dimension;
    sf_element_id elements, shape_elements[SF_SHAPES];
    bool affine[SF_SHAPES]; /* every element of the shape has constant metrics */
    int order[SF_SHAPES];   /* of its geometry: 1 if straight-sided, up to 3 */
    double lower[3], upper[3];
    int boundary_count;                /* of those that have faces, periodic ones aside */
    const char *const *boundary_names; /* "default" for faces in no group */
    /* [boundary] all of its names, ended by a null: its faces may be in several groups, and a group
     * may span several boundaries. The first is the one in `boundary_names`. */
    const char *const *const *boundary_groups;
    const char *const *periodic_groups; /* those that have periodic faces, ended by a null */
    uint64_t hash;                      /* of geometry and connectivity, not of the blocks */
    int blocks;                         /* 0 until the mesh is cut */
} sf_mesh_info;

sf_status sf_mesh_create(const sf_mesh_options *options, sf_mesh **mesh, sf_error *error);
void sf_mesh_free(sf_mesh *mesh);
const sf_mesh_info *sf_mesh_describe(const sf_mesh *mesh);

/* Cuts the mesh into compact blocks of one shape and about `block_elements` elements. Blocks are
 * numbered so that any run of consecutive ones is compact too. The result is deterministic. */
sf_status sf_mesh_cut(sf_mesh *mesh, int block_elements, sf_error *error);

sf_shape sf_mesh_block_shape(const sf_mesh *mesh, int block);
int sf_mesh_block_elements(const sf_mesh *mesh, int block);

/* Writes a mesh that has been cut as a prepared mesh (docs/meshes.md), replacing `path` atomically.
 * Such a mesh keeps its blocks when it is cut, and is read block by block, by sf_block_create. That
 * takes serial HDF5 calls, so no other thread may be using HDF5 for anything else meanwhile. */
sf_status sf_mesh_save(const sf_mesh *mesh, const char *path, sf_error *error);

#endif
