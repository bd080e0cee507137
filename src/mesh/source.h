/* What a box, a Gmsh mesh and a prepared mesh each provide: blocks, at no particular degree. */
#ifndef SF_MESH_SOURCE_H
#define SF_MESH_SOURCE_H

#include "mesh/map.h"
#include "mesh/mesh.h"

enum {
    SF_NO_BLOCK = -1,
    SF_MAX_BLOCK_ELEMENTS = 1 << 24
};

/* What lies beyond a face. */
typedef struct {
    int64_t element; /* its index if in the same block, else its id; or the boundary's number */
    int32_t block;   /* SF_NO_BLOCK at a boundary */
    int16_t face, turn;
} sf_side;

typedef struct {
    sf_shape shape;
    int elements;
    sf_element_id *id;  /* [element] */
    double (*nodes)[3]; /* [element][node of the shape's map] */
    sf_side *sides;     /* [element][face] */
} sf_piece;

/* The faces that a block shares with another. */
typedef struct {
    int block;
    int faces, quads; /* all, and the quadrilaterals among them */
} sf_contact;

/* Starts as {0}; in rising order of block. */
typedef struct {
    int count, capacity;
    sf_contact *items;
} sf_contacts;

sf_status sf_contacts_add(sf_contacts *contacts, sf_contact contact, sf_arena *arena,
                          sf_error *error);

/* All but `cut` are thread-safe. */
typedef struct {
    sf_status (*cut)(sf_mesh *mesh, int block_elements, sf_error *error);
    int (*elements)(const sf_mesh *mesh, int block, sf_shape *shape);
    /* Fills arrays that are already there. */
    sf_status (*fill)(const sf_mesh *mesh, int block, sf_piece *piece, sf_arena *scratch,
                      sf_error *error);
    sf_status (*contacts)(const sf_mesh *mesh, int block, sf_contacts *contacts, sf_arena *arena,
                          sf_error *error);
    void (*release)(sf_mesh *mesh); /* what is not in the arena; may be null */
} sf_mesh_source;

struct sf_mesh {
    sf_mesh_info info;
    const char *path;      /* null for a box */
    sf_map map[SF_SHAPES]; /* for the shapes in the mesh */
    double spacing[3];     /* of a box's cells, else 0 */
    const sf_mesh_source *source;
    void *data; /* the source's own */
    sf_arena arena;
};

/* Ids and nodes go in `arena`, sides in `scratch`. */
sf_status sf_mesh_piece(const sf_mesh *mesh, int block, sf_piece *piece, sf_arena *arena,
                        sf_arena *scratch, sf_error *error);

/* The whole number of blocks, at least 1, that comes closest to the wanted size. */
static inline int64_t sf_block_count(int64_t elements, int block_elements)
{
    const int64_t count = (elements + block_elements / 2) / block_elements;
    return count > 0 ? count : 1;
}

/* Counts a face of the element in `contacts` if another block lies beyond it. */
sf_status sf_contacts_count(sf_contacts *contacts, int block, sf_shape shape, int face, int beyond,
                            sf_arena *arena, sf_error *error);

/* These fill a zeroed mesh, whose `path` is set. `bytes` are those of a Gmsh file. */
sf_status sf_box_create(const sf_mesh_options *options, sf_mesh *mesh, sf_error *error);
sf_status sf_unstructured_create(const sf_mesh_options *options, const char *bytes, size_t length,
                                 sf_mesh *mesh, sf_error *error);
sf_status sf_prepared_open(sf_mesh *mesh, sf_error *error);

#endif
