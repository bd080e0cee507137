/* A block of elements at one polynomial degree, laid out for the kernels (kernels/layout.h).
 *
 * Lanes beyond the last element repeat that element, neighbours and all.
 *
 * Values from outside the block arrive in chunks of SF_LANES face points. In an array of
 * [group][field][point][lane] with P points to an element, they are stored after the block's own
 * groups: ghost chunk c is point c % P of group `groups + c / P`. What a block sends, its trace, is
 * [chunk][field][lane]. A chunk that is not full repeats its last point. */
#ifndef SF_MESH_BLOCK_H
#define SF_MESH_BLOCK_H

#include "kernels/layout.h"
#include "mesh/mesh.h"

/* What one other block sends to this one. */
typedef struct {
    int block;
    int trace_chunks; /* the length of that block's whole trace */
    int trace_first;  /* where the part for this block starts in it */
    int ghost_first;  /* where that part goes */
    int chunks;
} sf_link;

/* Offsets, in doubles, of field 0 of points in an array with ghosts. */
typedef struct {
    int *across; /* [group][face point][lane] the same place, seen from the other side */
    int *sent;   /* [trace chunk][lane] */
} sf_point_map;

/* Rows of a group's geometry. An affine block stores one metric and one normal to a face, others
 * one to a node and one to a face point. Metrics satisfy the discrete metric identities. */
typedef struct {
    int metrics, normals; /* how many are stored */
    int metric;           /* [metric][i][axis] J d(xi_i)/d(x_axis) */
    int inverse_jacobian; /* [metric] */
    int normal;           /* [normal][axis] outward, of unit length */
    int area;             /* [normal] */
    int size;             /* twice the element's volume over its surface */
    int rows;
} sf_geometry_rows;

sf_geometry_rows sf_geometry_rows_of(const sf_reference *reference, bool affine);

typedef struct {
    const sf_reference *reference[SF_SHAPES]; /* for the shapes in the mesh */
    const sf_boundary_kind *boundary_kinds;   /* [boundary of the mesh] */
    int state_fields;                         /* of the array that `nodes` points into */
    int face_fields;                          /* the same for `face_points`; 0 leaves it unset */
} sf_block_options;

typedef struct {
    int id, elements, groups;
    const sf_reference *reference;
    bool affine;
    sf_element_id *element_id; /* [element]; element e is lane e % SF_LANES of group e / SF_LANES */
    double *geometry;          /* [group][geometry row][lane] */
    int *boundary_kind;        /* [group][face][lane] */

    /* On a slip wall or outflow `nodes.across` is the point itself, as `face_points.across` is on
     * every boundary. */
    sf_point_map nodes;       /* into [group][state field][node][lane] */
    sf_point_map face_points; /* into [group][face field][face point][lane] */
    int trace_chunks, ghost_chunks;
    int link_count; /* other blocks only, in rising order */
    sf_link *links;

    /* Points on the other boundaries take prescribed values, from the last ghost chunks. */
    int prescribed_first, prescribed_chunks;
    int *prescribed_boundary;    /* [chunk][lane] boundary of the mesh */
    double *prescribed_position; /* [chunk][lane][3] */
    double *prescribed_normal;   /* [chunk][lane][3] outward */

    struct sf_block_mapping *mapping; /* for the functions below */
    sf_arena arena;
} sf_block;

/* Thread-safe. Free the block even after a failure. */
sf_status sf_block_create(const sf_mesh *mesh, int id, const sf_block_options *options,
                          sf_block *block, sf_error *error);
void sf_block_free(sf_block *block);

/* Where a reference point of an element lies; unused coordinates are 0. */
void sf_block_position(const sf_block *block, int element, const double point[3], double x[3]);

/* The same for all of an element's nodes: x[node][3]. */
void sf_block_node_positions(const sf_block *block, int element, double *x);
void sf_block_centre(const sf_block *block, int element, double x[3]);

/* Weights, volume[node], that integrate nodal values to the totals that the scheme conserves. */
void sf_block_node_volumes(const sf_block *block, int element, double *volume);

/* The element of lowest id that holds x, and x's reference point; -1 if there is none. */
int sf_block_locate(const sf_block *block, const double x[3], double point[3]);

/* Where an element's value is in an array of [group][field][node][lane]. */
static inline size_t sf_block_index(const sf_block *block, int fields, int element, int field,
                                    int node)
{
    const size_t row = ((size_t)(element / SF_LANES) * (size_t)fields + (size_t)field) *
                           (size_t)block->reference->nodes +
                       (size_t)node;
    return row * SF_LANES + (size_t)(element % SF_LANES);
}

#endif
