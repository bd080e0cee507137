#include "mesh/unstructured.h"

#include "base/hash.h"

#include <math.h>

/* Exactly so: were a cell only nearly affine, its faces would not match its neighbours'. */
static bool is_affine(const sf_map *map, const double (*x)[3])
{
    if (map->order > 1)
        return false;
    const sf_topology *topology = map->topology;
    for (int v = 0; v < topology->vertices; v++)
        for (int axis = 0; axis < 3; axis++) {
            long double gap = (long double)x[map->vertex_node[v]][axis] - x[0][axis];
            for (int i = 0; i < topology->dimension; i++)
                if (topology->vertex[v][i])
                    gap -= (long double)x[map->vertex_node[topology->axis_vertex[i]]][axis] -
                           x[0][axis];
            if (gap != 0)
                return false;
        }
    return true;
}

static void summarise(sf_mesh *mesh)
{
    const sf_unstructured *grid = mesh->data;
    sf_mesh_info *info = &mesh->info;
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++) {
        info->affine[shape] = info->shape_elements[shape] > 0;
        info->order[shape] = info->shape_elements[shape] > 0 ? mesh->map[shape].order : 0;
    }
    for (int axis = 0; axis < 3; axis++)
        info->lower[axis] = info->upper[axis] = grid->x[grid->cells[0].nodes[0]][axis];
    for (const sf_cell *cell = grid->cells; cell < grid->cells + grid->cell_count; cell++) {
        const sf_map *map = &mesh->map[cell->shape];
        double x[SF_MAX_MAP_NODES][3];
        sf_cell_positions(mesh, cell, x);
        info->affine[cell->shape] = info->affine[cell->shape] && is_affine(map, x);
        for (int n = 0; n < map->nodes; n++)
            for (int axis = 0; axis < 3; axis++) {
                info->lower[axis] = fmin(info->lower[axis], x[n][axis]);
                info->upper[axis] = fmax(info->upper[axis], x[n][axis]);
            }
        int32_t beyond[SF_MAX_FACES];
        for (int f = 0; f < map->topology->faces; f++)
            beyond[f] = cell->joins[f].cell < 0 ? -1 : cell->joins[f].cell;
        info->hash = sf_hash(info->hash, x, (size_t)map->nodes * sizeof *x);
        info->hash = sf_hash(info->hash, beyond, (size_t)map->topology->faces * sizeof *beyond);
    }
}

static sf_status assemble(sf_assembly *a, const char *bytes, size_t length)
{
    SF_NEW(&a->mesh->arena, a->grid, 1, a->error);
    a->mesh->data = a->grid;
    a->mesh->source = &sf_unstructured_source;
    SF_TRY(sf_gmsh_parse(a->mesh->path, bytes, length, a->scratch, &a->file, a->error));
    SF_TRY(sf_assemble_cells(a));
    SF_TRY(sf_assemble_faces(a));
    SF_TRY(sf_assemble_groups(a));
    SF_TRY(sf_assemble_tree(a));
    SF_TRY(sf_assemble_periodic(a));
    SF_TRY(sf_assemble_check_gaps(a));
    SF_TRY(sf_assemble_check_connection(a));
    SF_TRY(sf_assemble_boundaries(a));
    summarise(a->mesh);
    return SF_OK;
}

sf_status sf_unstructured_create(const sf_mesh_options *options, const char *bytes, size_t length,
                                 sf_mesh *mesh, sf_error *error)
{
    sf_arena scratch = {0};
    sf_assembly assembly = {.options = options, .mesh = mesh, .scratch = &scratch, .error = error};
    const sf_status status = assemble(&assembly, bytes, length);
    sf_table_free(&assembly.cell_table);
    sf_table_free(&assembly.face_table);
    sf_table_free(&assembly.name_table);
    sf_table_free(&assembly.set_table);
    sf_arena_free(&scratch);
    return status;
}
