/* The readers of a Gmsh file's sections, and what they share. */
#ifndef SF_MESH_GMSH_READER_H
#define SF_MESH_GMSH_READER_H

#include "mesh/gmsh.h"
#include "mesh/table.h"

enum {
    SF_GMSH_TYPES = 141
};

typedef struct {
    sf_gmsh *file;
    sf_scanner *in;
    sf_arena *arena;
    int version;       /* 2 or 4 */
    sf_table nodes;    /* by tag */
    sf_table entities; /* by dimension and tag, into entity_groups */
    int entity_count;
    int **entity_groups;
    sf_gmsh_type *types[SF_GMSH_TYPES]; /* by number, as they turn up */
} sf_gmsh_reader;

/* Each starts on the line after the section's name. */
sf_status sf_gmsh_read_nodes(sf_gmsh_reader *reader);
sf_status sf_gmsh_read_parametric_nodes(sf_gmsh_reader *reader);
sf_status sf_gmsh_read_elements(sf_gmsh_reader *reader);

#endif
