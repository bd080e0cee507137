/* The contents of a Gmsh file, of format 2.2 or 4.1, before any sense is made of them. */
#ifndef SF_MESH_GMSH_H
#define SF_MESH_GMSH_H

#include "mesh/map.h"
#include "mesh/scanner.h"

enum {
    SF_GMSH_MAX_ELEMENTS = 100000000,
    SF_GMSH_MAX_NODES = 500000000
};

typedef struct {
    int number; /* Gmsh's */
    sf_shape shape;
    int dimension;
    sf_map map;                 /* a point has one node, and no topology */
    int node[SF_MAX_MAP_NODES]; /* the map's number for each of Gmsh's nodes */
} sf_gmsh_type;

/* Refuses by name the types that cannot be used. */
sf_status sf_gmsh_type_init(const sf_scanner *scanner, const char *at, int number,
                            sf_gmsh_type *type);

typedef struct {
    const sf_gmsh_type *type;
    int *nodes;        /* in the order of the type's map */
    const int *groups; /* the numbers of its physical groups, ended by 0 */
    const char *at;    /* its place in the file */
    int64_t tag;
    int entity;
} sf_gmsh_element;

typedef struct {
    int dimension, number;
    const char *name;
} sf_gmsh_group;

/* An entity whose mesh is a copy of another's. */
typedef struct {
    int dimension, entity;
    bool rotated;    /* by its own account */
    double shift[3]; /* the same: from the original to the copy */
    int count;
    int (*pairs)[2]; /* nodes: the copy, the original */
    const char *at;
} sf_gmsh_copy;

typedef struct {
    sf_scanner scanner; /* for messages */
    int node_count, element_count, group_count, copy_count;
    double (*x)[3];
    sf_gmsh_element *elements; /* of every dimension, in the file's order */
    sf_gmsh_group *groups;     /* those with names */
    sf_gmsh_copy *copies;
} sf_gmsh;

/* The result lives in `arena`, and may point into `bytes`. */
sf_status sf_gmsh_parse(const char *path, const char *bytes, size_t length, sf_arena *arena,
                        sf_gmsh *file, sf_error *error);

#endif
