/* starflame prepare: a Gmsh mesh, checked and cut into blocks once and for all. */
#include "base/log.h"
#include "cli/options.h"
#include "cli/verbs.h"
#include "mesh/mesh.h"

#include <string.h>
#include <sys/stat.h>

static sf_status split_pair(const char *text, sf_arena *arena, sf_periodic_pair *pair,
                            sf_error *error)
{
    const char *comma = strchr(text, ',');
    if (!comma)
        return SF_FAIL(error, SF_ERR_INPUT,
                       "--periodic takes two names, as in left,right; not '%s'", text);
    *pair = (sf_periodic_pair){{sf_arena_text(arena, text, (size_t)(comma - text)), comma + 1}, 0};
    return pair->names[0] ? SF_OK : SF_OUT_OF_MEMORY(error);
}

static sf_status read_mesh(sf_mesh_options options, const sf_option_list *periodic, sf_mesh **mesh,
                           sf_error *error)
{
    sf_periodic_pair pairs[SF_MAX_REPEATS];
    sf_arena arena = {0};
    sf_status status = SF_OK;
    for (int i = 0; status == SF_OK && i < periodic->count; i++)
        status = split_pair(periodic->values[i], &arena, &pairs[i], error);
    options.pairs = pairs;
    options.pair_count = periodic->count;
    if (status == SF_OK)
        status = sf_mesh_create(&options, mesh, error);
    sf_arena_free(&arena);
    return status;
}

static sf_status write_mesh(sf_mesh *mesh, int block_elements, const char *path, sf_error *error)
{
    SF_TRY(sf_mesh_cut(mesh, block_elements, error));
    SF_TRY(sf_mesh_save(mesh, path, error));
    const sf_mesh_info *info = sf_mesh_describe(mesh);
    sf_log("%s: %lld elements in %d blocks", path, (long long)info->elements, info->blocks);
    for (int b = 0; b < info->boundary_count; b++)
        for (const char *const *name = info->boundary_groups[b]; *name; name++)
            sf_log("  %s %s", name == info->boundary_groups[b] ? "boundary" : "    also", *name);
    return SF_OK;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

sf_status sf_verb_prepare(int argc, char **argv, sf_error *error)
{
    sf_mesh_options source = {.scale = 1};
    sf_option_list periodic = {0};
    const char *output = NULL;
    int block_elements = 1024;
    const sf_option options[] = {
        {"MESH", NULL, "a Gmsh file", .text = &source.path, .required = true},
        {"--output", "FILE", "where the prepared mesh goes", .text = &output, .letter = 'o',
         .required = true},
        {"--block-elements", "N", "the size of a block (1024)", .integer = &block_elements,
         .positive = true},
        {"--scale", "S", "metres to a unit of the file (1)", .number = &source.scale,
         .positive = true},
        {"--periodic", "A,B", "join two boundaries; may be repeated", .list = &periodic},
        {0},
    };
    const sf_command command = {
        "Checks a mesh and stores it in blocks, so that each rank of a run reads only its own.\n"
        "Name the result as a case's mesh file.",
        "starflame prepare channel.msh -o channel.h5 --periodic left,right", options};
    SF_TRY(sf_parse_options(&command, argc, argv, error));
    if (is_same_file(source.path, output))
        return SF_FAIL(error, SF_ERR_INPUT, "the output would replace the mesh %s", source.path);
    sf_mesh *mesh = NULL;
    SF_TRY(read_mesh(source, &periodic, &mesh, error));
    const sf_status status = write_mesh(mesh, block_elements, output, error);
    sf_mesh_free(mesh);
    return status;
}
