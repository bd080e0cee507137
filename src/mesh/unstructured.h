/* A mesh held whole in memory, and the steps that make one from a Gmsh file. */
#ifndef SF_MESH_UNSTRUCTURED_H
#define SF_MESH_UNSTRUCTURED_H

#include "mesh/gmsh.h"
#include "mesh/source.h"
#include "mesh/table.h"

/* What lies beyond a face. */
typedef struct {
    int cell; /* or -1 - the boundary's number */
    int16_t face, turn;
} sf_join;

typedef struct {
    sf_shape shape;
    int *nodes;     /* [node of the shape's map] */
    sf_join *joins; /* [face] */
} sf_cell;

/* The data of the mesh's source. */
typedef struct {
    int cell_count;
    sf_cell *cells;
    double (*x)[3];

    int *members, *block_start; /* cells, block by block, and [block + 1] where each begins */
    int *block_of, *place;      /* [cell] */
    sf_arena cut_arena;         /* holds those four */
} sf_unstructured;

extern const sf_mesh_source sf_unstructured_source;

void sf_cell_positions(const sf_mesh *mesh, const sf_cell *cell, double (*x)[3]);

/* A face with a cell on one side only. */
typedef struct {
    int cell, face;
    int entity; /* 0 if the file does not say */
    int groups; /* into sf_assembly.group_sets */
    int corners, node[SF_MAX_FACE_VERTICES];
    double centre[3], size; /* the mean of its corners, and its shortest edge */
    bool periodic;
} sf_outer_face;

/* The set `parent` with one more group. Set 0 is empty. */
typedef struct {
    int parent;
    const char *name;
} sf_group_set;

typedef struct {
    const sf_mesh_options *options;
    sf_gmsh file;
    sf_mesh *mesh;
    sf_unstructured *grid;
    int *origin; /* [cell] its element in the file */

    int outer_count, group_set_count;
    sf_outer_face *outer;
    sf_group_set *group_sets;
    struct sf_face_tree *tree;

    sf_table cell_table, face_table, name_table, set_table;
    sf_arena *scratch;
    sf_error *error;
} sf_assembly;

/* Records "file:line: element N ...", and yields SF_ERR_INPUT. */
#define SF_FAIL_CELL(assembly, cell, format, ...)                                                  \
    SF_FAIL_IN(&(assembly)->file.scanner, (assembly)->file.elements[(assembly)->origin[cell]].at,  \
               "element %lld " format, sf_cell_tag(assembly, cell), ##__VA_ARGS__)

static inline long long sf_cell_tag(const sf_assembly *assembly, int cell)
{
    return assembly->file.elements[assembly->origin[cell]].tag;
}

/* The steps, in order. */
sf_status sf_assemble_cells(sf_assembly *assembly);
sf_status sf_assemble_faces(sf_assembly *assembly);
sf_status sf_assemble_groups(sf_assembly *assembly);
sf_status sf_assemble_tree(sf_assembly *assembly);
sf_status sf_assemble_periodic(sf_assembly *assembly);
sf_status sf_assemble_check_gaps(const sf_assembly *assembly);
sf_status sf_assemble_check_connection(const sf_assembly *assembly);
sf_status sf_assemble_boundaries(const sf_assembly *assembly);

/* The same for any order of the nodes. */
sf_key sf_key_of_nodes(int count, const int *nodes);

/* The nodes of an element's vertices. */
void sf_element_corners(const sf_gmsh_element *element, int *corners);

/* Lists the pairs of nodes that meet when a face is joined, and returns how many there are; -1 if
 * the two sides' nodes are laid out differently. */
int sf_joined_nodes(const sf_mesh *mesh, int cell, int face, sf_join join, int (*pairs)[2]);

/* Joins the face to the other side, and that to it. */
void sf_join_faces(const sf_mesh *mesh, int cell, int face, sf_join join);

bool sf_in_group(const sf_assembly *assembly, const sf_outer_face *face, const char *name);

/* The first outer face, not yet periodic and close to x, that `accept` takes; or null. */
typedef bool sf_face_test(const sf_assembly *assembly, const sf_outer_face *face, void *context);
sf_outer_face *sf_find_face(const sf_assembly *assembly, const double x[3], sf_face_test *accept,
                            void *context);

double sf_distance(const double a[3], const double b[3]);

#endif
