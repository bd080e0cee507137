#include "io/snapshot.h"

#include "base/ranks.h"
#include "io/h5file.h"
#include "io/lagrange.h"
#include "io/resample.h"

#include <math.h>

/* Values at a node or point: these, then the quantities of io/variables.h. */
enum {
    HEAT_RELEASE,
    MAX_PRESSURE,
    ODE_DEGREE,
    QUANTITIES
};

/* How many points are gathered for one write. */
#define BATCH_POINTS 32768

typedef struct {
    sf_resampler resampler;
    double *position; /* [point][3] in the reference element */
} cell_points;

typedef struct {
    sf_h5_table table;
    int column; /* the first of the values that it holds */
} point_array;

typedef struct {
    const sf_variables *variables;
    const sf_solution *solution;
    sf_arena arena;
    cell_points cells[SF_SHAPES];
    int columns, array_count;
    point_array *arrays;
    sf_h5_table points, connectivity, offsets, types, block, rank, element;
    uint64_t next_cell, next_point;

    double *nodal, *values; /* for a batch: [node][column], and [point][3] */
    int64_t *integers;
    uint8_t *bytes;
} writer;

sf_array_path sf_snapshot_array(const char *prefix, const char *name)
{
    sf_array_path path;
    size_t length = (size_t)snprintf(path.text, sizeof path.text, "VTKHDF/PointData/%s", prefix);
    for (; *name && length + 4 < sizeof path.text; name++)
        length += (size_t)snprintf(path.text + length, 4, strchr("/.%", *name) ? "%%%02X" : "%c",
                                   (unsigned char)*name);
    return path;
}

/* A cell's degree must hold both the solution and the geometry. */
static sf_status prepare_shape(writer *w, const sf_reference *reference, sf_error *error)
{
    const int order = sf_mesh_describe(w->solution->problem->mesh)->order[reference->shape];
    sf_lagrange_cell *cell;
    SF_NEW(&w->arena, cell, 1, error);
    sf_lagrange_cell_make(reference->shape, reference->degree > order ? reference->degree : order,
                          cell);
    cell_points *points = &w->cells[reference->shape];
    SF_NEW(&w->arena, points->position, 3 * cell->points, error);
    for (int point = 0; point < cell->points; point++)
        sf_lagrange_point(cell, point, points->position + 3 * point);
    return sf_resampler_create(reference, cell->points, points->position, &w->arena,
                               &points->resampler, error);
}

/* Also counts this rank's cells and points. */
static sf_status prepare(writer *w, uint64_t counts[2], sf_error *error)
{
    size_t batch = 0;
    for (int b = 0; b < w->solution->block_count; b++) {
        const sf_block *block = w->solution->blocks[b].block;
        const cell_points *cell = &w->cells[block->reference->shape];
        if (!cell->position)
            SF_TRY(prepare_shape(w, block->reference, error));
        const size_t points = (size_t)block->elements * (size_t)cell->resampler.points;
        counts[0] += (uint64_t)block->elements;
        counts[1] += points;
        batch = points > batch ? points : batch;
    }
    batch = batch < BATCH_POINTS ? batch : BATCH_POINTS;
    w->columns = QUANTITIES + SF_SHOW_SPECIES + w->variables->species;
    SF_NEW(&w->arena, w->arrays, w->columns, error);
    SF_NEW(&w->arena, w->nodal, batch * (size_t)w->columns, error);
    SF_NEW(&w->arena, w->values, 3 * batch, error);
    SF_NEW(&w->arena, w->integers, batch, error);
    SF_NEW(&w->arena, w->bytes, batch, error);
    return SF_OK;
}

static void define_array(writer *w, sf_h5_file *file, const char *prefix, const char *name,
                         int column, uint64_t components)
{
    const sf_array_path path = sf_snapshot_array(prefix, name);
    w->arrays[w->array_count++] = (point_array){
        sf_h5_define(file, path.text, SF_H5_DOUBLE, w->points.rows, components), column};
}

static void define_arrays(writer *w, sf_h5_file *file)
{
    const sf_mechanism *mechanism = w->solution->problem->mechanism;
    sf_h5_group(file, "VTKHDF/PointData");
    define_array(w, file, "", "rho", QUANTITIES + SF_SHOW_DENSITY, 1);
    define_array(w, file, "", "velocity", QUANTITIES + SF_SHOW_VELOCITY, 3);
    define_array(w, file, "", "p", QUANTITIES + SF_SHOW_PRESSURE, 1);
    define_array(w, file, "", "T", QUANTITIES + SF_SHOW_TEMPERATURE, 1);
    for (int s = 0; s < mechanism->species_count; s++)
        define_array(w, file, "Y_", mechanism->species[s].name, QUANTITIES + SF_SHOW_SPECIES + s,
                     1);
    define_array(w, file, "", "heat_release", HEAT_RELEASE, 1);
    define_array(w, file, "", "p_max", MAX_PRESSURE, 1);
    define_array(w, file, "", "ode_degree", ODE_DEGREE, 1);
}

static void store_count(sf_h5_file *file, const char *name, uint64_t count)
{
    sf_h5_store(file, name, SF_H5_INT64, 1, &count);
}

static void define_grid(writer *w, sf_h5_file *file, uint64_t cells, uint64_t points)
{
    sf_h5_group(file, "VTKHDF");
    sf_h5_set(file, "VTKHDF", "Version", SF_H5_INT64, 2, (int64_t[]){1, 0});
    sf_h5_set_text(file, "VTKHDF", "Type", "UnstructuredGrid");
    store_count(file, "VTKHDF/NumberOfCells", cells);
    store_count(file, "VTKHDF/NumberOfPoints", points);
    store_count(file, "VTKHDF/NumberOfConnectivityIds", points);
    w->points = sf_h5_define(file, "VTKHDF/Points", SF_H5_DOUBLE, points, 3);
    w->connectivity = sf_h5_define(file, "VTKHDF/Connectivity", SF_H5_INT64, points, 1);
    w->offsets = sf_h5_define(file, "VTKHDF/Offsets", SF_H5_INT64, cells + 1, 1);
    w->types = sf_h5_define(file, "VTKHDF/Types", SF_H5_BYTE, cells, 1);
    if (sf_rank() == 0)
        sf_h5_write(file, &w->offsets, cells, 1, &points);
    sf_h5_group(file, "VTKHDF/CellData");
    w->block = sf_h5_define(file, "VTKHDF/CellData/block", SF_H5_INT64, cells, 1);
    w->rank = sf_h5_define(file, "VTKHDF/CellData/rank", SF_H5_INT64, cells, 1);
    w->element = sf_h5_define(file, "VTKHDF/CellData/element", SF_H5_INT64, cells, 1);
}

static void define_time(sf_h5_file *file, uint64_t run_id, const sf_timeline *timeline)
{
    sf_h5_group(file, "VTKHDF/FieldData");
    sf_h5_store(file, "VTKHDF/FieldData/TimeValue", SF_H5_DOUBLE, 1, &timeline->time);
    sf_h5_set(file, "/", "starflame_snapshot", SF_H5_INT64, 1, &(int64_t){SF_SNAPSHOT_VERSION});
    sf_h5_set(file, "/", "run_id", SF_H5_UINT64, 1, &run_id);
    sf_h5_set(file, "/", "time", SF_H5_DOUBLE, 1, &timeline->time);
    sf_h5_set(file, "/", "step", SF_H5_INT64, 1, &timeline->step);
}

static void gather_nodes(writer *w, const sf_block_fields *fields, int first, int count)
{
    const sf_block *block = fields->block;
    double *row = w->nodal;
    for (int element = first; element < first + count; element++)
        for (int node = 0; node < block->reference->nodes; node++, row += w->columns) {
            const int state_fields = sf_state_fields(w->variables);
            sf_node_quantities(w->variables,
                               sf_block_node(block, fields->state, state_fields, element, node),
                               row + QUANTITIES);
            const sf_node record =
                sf_block_node(block, fields->record, SF_RECORD_FIELDS, element, node);
            row[ODE_DEGREE] = *sf_node_field(record, SF_RECORD_ODE_DEGREE);
            row[MAX_PRESSURE] = fmax(*sf_node_field(record, SF_RECORD_MAX_PRESSURE),
                                     row[QUANTITIES + SF_SHOW_PRESSURE]);
            row[HEAT_RELEASE] =
                fields->heat_release
                    ? fields->heat_release[sf_block_index(block, 1, element, 0, node)]
                    : 0;
        }
}

static void write_array(writer *w, sf_h5_file *file, const point_array *array,
                        const sf_resampler *resampler, int count)
{
    const size_t stride = (size_t)w->columns;
    double *value = w->values;
    for (int element = 0; element < count; element++) {
        const double *nodal =
            w->nodal + (size_t)element * resampler->nodes * stride + array->column;
        for (int point = 0; point < resampler->points; point++)
            for (uint64_t c = 0; c < array->table.columns; c++)
                *value++ = array->column == ODE_DEGREE
                               ? nodal[(size_t)resampler->nearest[point] * stride]
                               : sf_resample(resampler, point, nodal + c, stride);
    }
    sf_h5_write(file, &array->table, w->next_point, (uint64_t)count * resampler->points, w->values);
}

/* Writes start, start + step, ... */
static void write_progression(writer *w, sf_h5_file *file, const sf_h5_table *table, uint64_t first,
                              int count, uint64_t start, int step)
{
    for (int i = 0; i < count; i++)
        w->integers[i] = (int64_t)start + (int64_t)i * step;
    sf_h5_write(file, table, first, (uint64_t)count, w->integers);
}

static void write_batch(writer *w, sf_h5_file *file, const sf_block_fields *fields, int first,
                        int count)
{
    const sf_block *block = fields->block;
    const cell_points *cell = &w->cells[block->reference->shape];
    const int each = cell->resampler.points, points = count * each;
    for (int i = 0; i < points; i++)
        sf_block_position(block, first + i / each, cell->position + 3 * (i % each),
                          w->values + 3 * i);
    sf_h5_write(file, &w->points, w->next_point, (uint64_t)points, w->values);
    write_progression(w, file, &w->connectivity, w->next_point, points, w->next_point, 1);
    write_progression(w, file, &w->offsets, w->next_cell, count, w->next_point, each);
    write_progression(w, file, &w->block, w->next_cell, count, (uint64_t)block->id, 0);
    write_progression(w, file, &w->rank, w->next_cell, count, (uint64_t)sf_rank(), 0);
    sf_h5_write(file, &w->element, w->next_cell, (uint64_t)count, block->element_id + first);
    memset(w->bytes, sf_lagrange_type(block->reference->shape), (size_t)count);
    sf_h5_write(file, &w->types, w->next_cell, (uint64_t)count, w->bytes);

    gather_nodes(w, fields, first, count);
    for (int a = 0; a < w->array_count; a++)
        write_array(w, file, &w->arrays[a], &cell->resampler, count);
    w->next_cell += (uint64_t)count;
    w->next_point += (uint64_t)points;
}

static sf_status write_file(writer *w, const char *path, uint64_t run_id, sf_error *error)
{
    uint64_t before[2] = {0};
    SF_TRY_ALL(prepare(w, before, error), error);
    uint64_t all[2] = {before[0], before[1]};
    sf_ranks_sum_before(before, 2);
    sf_ranks_reduce_counts(all, 2, SF_RANKS_SUM);
    w->next_cell = before[0];
    w->next_point = before[1];

    sf_h5_file file;
    const uint64_t bytes = 40 * all[0] + (8 * all[1] + 1024) * (uint64_t)(w->columns + 4);
    SF_TRY(sf_h5_create(path, bytes, &file, error));
    define_grid(w, &file, all[0], all[1]);
    define_arrays(w, &file);
    define_time(&file, run_id, &w->solution->timeline);
    for (int b = 0; b < w->solution->block_count; b++) {
        const sf_block_fields *fields = &w->solution->blocks[b];
        const int elements = fields->block->elements;
        const int batch = BATCH_POINTS / w->cells[fields->block->reference->shape].resampler.points;
        for (int first = 0; first < elements; first += batch)
            write_batch(w, &file, fields, first,
                        elements - first < batch ? elements - first : batch);
    }
    return sf_h5_commit(&file, false, error);
}

sf_status sf_snapshot_write(const char *path, uint64_t run_id, const sf_variables *variables,
                            const sf_solution *solution, sf_error *error)
{
    writer w = {.variables = variables, .solution = solution};
    const sf_status status = write_file(&w, path, run_id, error);
    sf_arena_free(&w.arena);
    return status;
}
