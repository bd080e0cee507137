/* Any bytes are either refused or give a mesh whose blocks can be built. */
#include "base/log.h"
#include "mesh/block.h"
#include "mesh/source.h"

#include <stdlib.h>

static void build_blocks(sf_mesh *mesh)
{
    static sf_reference references[SF_SHAPES];
    sf_error error;
    sf_boundary_kind *kinds = calloc((size_t)mesh->info.boundary_count + 1, sizeof *kinds);
    if (!kinds || sf_mesh_cut(mesh, 3, &error) != SF_OK)
        abort();
    for (int b = 0; b < mesh->info.boundary_count; b++)
        kinds[b] = b % 2 ? SF_SLIP_WALL : SF_INFLOW;
    sf_block_options options = {.boundary_kinds = kinds, .state_fields = 2, .face_fields = 1};
    for (sf_shape s = 0; s < SF_SHAPES; s++) {
        if (!references[s].nodes &&
            sf_reference_create(s, 1, false, &references[s], &error) != SF_OK)
            abort();
        options.reference[s] = &references[s];
    }
    for (int id = 0; id < mesh->info.blocks; id++) {
        sf_block block;
        if (sf_block_create(mesh, id, &options, &block, &error) == SF_ERR_SYSTEM)
            abort();
        sf_block_free(&block);
    }
    free(kinds);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const sf_periodic_pair pair = {{"1", "2"}, 1};
    const sf_mesh_options options = {.scale = 1, .pair_count = size % 4 == 0, .pairs = &pair};
    sf_log_set_level(SF_LOG_NOTHING);
    sf_mesh *mesh = calloc(1, sizeof *mesh);
    if (!mesh)
        abort();
    mesh->path = "fuzz.msh";
    sf_error error;
    const sf_status status =
        sf_unstructured_create(&options, (const char *)data, size, mesh, &error);
    if (status == SF_OK)
        build_blocks(mesh);
    else if (status != SF_ERR_INPUT)
        abort();
    sf_mesh_free(mesh);
    return 0;
}
