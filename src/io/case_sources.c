/* The sections `mechanism` and `mesh`. */
#include "io/case_parts.h"

#include "base/text.h"
#include "io/quoting.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

sf_status sf_case_read_path(sf_case *setup, sf_value value, const char **path, sf_error *error)
{
    const char *name = "", *folder = sf_path_directory(&setup->arena, setup->path);
    SF_TRY(sf_read_text(value, &name, error));
    *path = folder ? sf_path_join(&setup->arena, folder, name) : NULL;
    if (!*path)
        return SF_OUT_OF_MEMORY(error);
    if (access(*path, R_OK) != 0)
        return SF_YAML_FAIL(error, value.node,
                            "cannot read %s: %s; paths start from the case file's folder", *path,
                            strerror(errno));
    return SF_OK;
}

static sf_status read_subset(sf_case *setup, const sf_yaml *list, sf_mechanism_options *options,
                             sf_error *error)
{
    SF_TRY(sf_yaml_expect(list, SF_YAML_SEQUENCE, "species", error));
    if (!list->count)
        return SF_YAML_FAIL(error, list, "species must name at least one");
    const char **names = NULL;
    SF_NEW(&setup->arena, names, list->count, error);
    for (int i = 0; i < list->count; i++)
        SF_TRY(sf_read_text((sf_value){list->items[i], "a species"}, &names[i], error));
    options->species = names;
    options->species_count = list->count;
    return SF_OK;
}

/* A name that is no file beside the case is a bundled one, or lies along CANTERA_DATA. */
static void append_file(sf_case *setup, sf_buffer *line, const char *option, const char *folder,
                        const char *name)
{
    if (!name)
        return;
    const char *path = sf_path_join(&setup->arena, folder, name);
    sf_buffer_printf(line, "%s", option);
    sf_shell_word(line, path && access(path, F_OK) == 0 ? path : name);
}

static sf_status keep_arguments(sf_case *setup, const sf_mechanism_options *options,
                                sf_error *error)
{
    sf_buffer line = {0};
    append_file(setup, &line, "", options->directory, options->file);
    append_file(setup, &line, " --thermo ", options->directory, options->thermo);
    if (options->phase) {
        sf_buffer_printf(&line, " --phase ");
        sf_shell_word(&line, options->phase);
    }
    bool has_comma = false;
    for (int i = 0; i < options->species_count; i++)
        has_comma |= strchr(options->species[i], ',') != NULL;
    for (int i = 0; i < options->species_count; i++) {
        sf_buffer_printf(&line, "%s", i && !has_comma ? "," : " --species ");
        sf_shell_word(&line, options->species[i]);
    }
    if (setup->problem.scheme.smooth_thermo_fit)
        sf_buffer_printf(&line, " --thermo-fit smooth");
    if (!line.failed)
        setup->problem.mechanism_arguments = sf_arena_text(&setup->arena, line.text, line.length);
    sf_buffer_free(&line);
    return setup->problem.mechanism_arguments ? SF_OK : SF_OUT_OF_MEMORY(error);
}

sf_status sf_case_read_mechanism(sf_case *setup, sf_value value, sf_error *error)
{
    const sf_yaml *map = value.node, *subset = sf_yaml_get(map, "species");
    if (map->kind != SF_YAML_SCALAR) {
        SF_TRY(sf_read_section(value, SF_WORDS("file", "thermo", "transport", "phase", "species"),
                               error));
        SF_TRY(sf_require_keys(value, SF_WORDS("file"), error));
        value = sf_value_in(map, "file");
    }
    sf_mechanism_options options = {.directory = sf_path_directory(&setup->arena, setup->path),
                                    .asked_file = value.node->file,
                                    .asked_line = value.node->line};
    if (!options.directory)
        return SF_OUT_OF_MEMORY(error);
    SF_TRY(sf_read_text(value, &options.file, error));
    SF_TRY(sf_read_text(sf_value_in(map, "thermo"), &options.thermo, error));
    SF_TRY(sf_read_text(sf_value_in(map, "transport"), &options.transport, error));
    SF_TRY(sf_read_text(sf_value_in(map, "phase"), &options.phase, error));
    if (subset)
        SF_TRY(read_subset(setup, subset, &options, error));
    SF_TRY(sf_mechanism_load(&options, &setup->mechanism, error));
    setup->problem.mechanism = setup->mechanism;
    SF_TRY(sf_thermo_create(setup->mechanism, setup->problem.scheme.smooth_thermo_fit,
                            &setup->thermo, error));
    return keep_arguments(setup, &options, error);
}

/* Unless it is named, the element is the line, quadrilateral or hexahedron that fits `cells`. */
static sf_status read_shape(const sf_yaml *box, sf_shape *shape, sf_error *error)
{
    const char *names[SF_SHAPES + 1] = {0};
    for (int s = 0; s < SF_SHAPES; s++)
        names[s] = sf_shape_name((sf_shape)s);
    const int count = sf_yaml_get(box, "cells")->count;
    int choice = count <= 1 ? SF_LINE : count == 2 ? SF_QUAD : SF_HEX;
    SF_TRY(sf_read_choice(sf_value_in(box, "element"), names, &choice, error));
    *shape = (sf_shape)choice;
    return SF_OK;
}

static sf_status read_box(sf_value box, sf_mesh_options *mesh, sf_error *error)
{
    SF_TRY(sf_read_section(box, SF_WORDS("lower", "upper", "cells", "element", "periodic"), error));
    SF_TRY(sf_require_keys(box, SF_WORDS("lower", "upper", "cells"), error));
    SF_TRY(read_shape(box.node, &mesh->shape, error));
    const int dimension = sf_shape_dimension(mesh->shape);
    SF_TRY(
        sf_read_vector(sf_value_in(box.node, "lower"), dimension, SF_LENGTH, mesh->lower, error));
    SF_TRY(
        sf_read_vector(sf_value_in(box.node, "upper"), dimension, SF_LENGTH, mesh->upper, error));
    const sf_yaml *cells[3] = {0}, *periodic = sf_yaml_get(box.node, "periodic");
    SF_TRY(sf_read_components(sf_value_in(box.node, "cells"), dimension, cells, error));
    for (int axis = 0; axis < dimension; axis++)
        SF_TRY(sf_read_integer((sf_value){cells[axis], "cells"}, 1, INT32_MAX, &mesh->cells[axis],
                               error));
    if (sf_yaml_is_null(periodic))
        return SF_OK;
    SF_TRY(sf_yaml_expect(periodic, SF_YAML_SEQUENCE, "periodic", error));
    for (int i = 0; i < periodic->count; i++) {
        int axis = 0;
        SF_TRY(sf_read_axis((sf_value){periodic->items[i], "a periodic axis"}, dimension, &axis,
                            error));
        mesh->periodic[axis] = true;
    }
    return SF_OK;
}

static sf_status read_pairs(sf_case *setup, const sf_yaml *list, sf_mesh_options *mesh,
                            sf_error *error)
{
    SF_TRY(sf_yaml_expect(list, SF_YAML_SEQUENCE, "periodic", error));
    sf_periodic_pair *pairs = NULL;
    SF_NEW(&setup->arena, pairs, list->count + 1, error);
    for (int i = 0; i < list->count; i++) {
        const sf_yaml *pair = list->items[i];
        if (pair->kind != SF_YAML_SEQUENCE || pair->count != 2)
            return SF_YAML_FAIL(error, pair,
                                "periodic is a list of pairs of boundaries: [[left, right]]");
        pairs[i].line = pair->line;
        for (int side = 0; side < 2; side++)
            SF_TRY(sf_read_text((sf_value){pair->items[side], "a boundary"}, &pairs[i].names[side],
                                error));
    }
    mesh->pairs = pairs;
    mesh->pair_count = list->count;
    return SF_OK;
}

sf_status sf_case_read_mesh(sf_case *setup, sf_value value, const sf_case_options *options,
                            sf_error *error)
{
    const sf_yaml *map = value.node;
    SF_TRY(sf_read_section(value, SF_WORDS("box", "file", "scale", "periodic"), error));
    SF_TRY(sf_refuse_both(map, "box", "file", error));
    const sf_value box = sf_value_in(map, "box"), file = sf_value_in(map, "file");
    const sf_yaml *source = box.node ? box.node : file.node, *pairs = sf_yaml_get(map, "periodic");
    if (!source)
        return SF_YAML_FAIL(error, map, "mesh needs the key 'box' or 'file'");
    sf_mesh_options mesh = {.scale = 1, .source = source->file, .line = source->line};
    if (box.node) {
        if (map->count > 1)
            return SF_YAML_FAIL(error, pairs ? pairs : sf_yaml_get(map, "scale"),
                                "scale and periodic go here only with a mesh file; a box takes "
                                "lengths with units, and its own 'periodic'");
        SF_TRY(read_box(box, &mesh, error));
    } else {
        SF_TRY(sf_case_read_path(setup, file, &mesh.path, error));
        SF_TRY(sf_read_positive(sf_value_in(map, "scale"), SF_LENGTH, &mesh.scale, error));
        if (!sf_yaml_is_null(pairs))
            SF_TRY(read_pairs(setup, pairs, &mesh, error));
    }
    setup->mesh_path = mesh.path;
    if (options->create_mesh)
        return options->create_mesh(options->mesh_context, &mesh, &setup->problem.mesh, error);
    return sf_mesh_create(&mesh, &setup->problem.mesh, error);
}
