/* The steps of building a block. */
#ifndef SF_MESH_BLOCK_PARTS_H
#define SF_MESH_BLOCK_PARTS_H

#include "mesh/block.h"
#include "mesh/source.h"

/* A block keeps its own copy, and so may outlive the mesh. */
struct sf_block_mapping {
    sf_map map;
    const double (*nodes)[3]; /* [element][map node] */
    long double *at_nodes;    /* [reference node][map node] the map's basis */
};

static inline const double (*sf_block_map_nodes(const sf_block *block, int element))[3]
{
    return block->mapping->nodes + element * block->mapping->map.nodes;
}

/* Where an element's value is in an array of [group][row][lane]. */
static inline size_t sf_lane_index(int rows, int element, int row)
{
    return ((size_t)(element / SF_LANES) * (size_t)rows + (size_t)row) * SF_LANES +
           (size_t)(element % SF_LANES);
}

/* Fills the lanes beyond the last element in such an array, whose items have `size` bytes. */
void sf_block_pad(const sf_block *block, void *array, int rows, size_t size);

/* The map's basis at the nodes of `reference`, as in sf_block_mapping; null without memory. */
long double *sf_map_at_nodes(const sf_map *map, const sf_reference *reference, sf_arena *arena);

/* Sets `geometry`. */
sf_status sf_block_measure(const sf_mesh *mesh, sf_block *block, sf_arena *scratch,
                           sf_error *error);

/* Sets the boundary kinds, point maps, links and prescribed points. Needs the geometry. */
sf_status sf_block_connect(const sf_mesh *mesh, const sf_piece *piece,
                           const sf_block_options *options, sf_block *block, sf_arena *scratch,
                           sf_error *error);

#endif
