#include "io/snapshot_read.h"

#include "io/lagrange.h"

#include <math.h>
#include <stdlib.h>

#define BATCH_CELLS 256

sf_status sf_snapshot_open(const char *path, sf_snapshot *snapshot, sf_error *error)
{
    sf_h5_file *file = &snapshot->file;
    SF_TRY(sf_h5_open(path, "snapshot", file, error));
    sf_h5_get(file, "/", "time", SF_H5_DOUBLE, 1, &snapshot->time);
    snapshot->points = sf_h5_find(file, "VTKHDF/Points", SF_H5_DOUBLE, 3);
    snapshot->offsets = sf_h5_find(file, "VTKHDF/Offsets", SF_H5_INT64, 1);
    snapshot->types = sf_h5_find(file, "VTKHDF/Types", SF_H5_BYTE, 1);
    return sf_h5_check(file, error);
}

static bool find_field(sf_snapshot *snapshot, const sf_snapshot_field *field, sf_h5_table *table)
{
    const sf_array_path path = sf_snapshot_array(field->prefix, field->name);
    if (!sf_h5_has(&snapshot->file, path.text))
        return false;
    *table = sf_h5_find(&snapshot->file, path.text, SF_H5_DOUBLE, (uint64_t)field->components);
    return true;
}

typedef struct {
    double centre;
    size_t first;
} line_cell;

static int by_centre(const void *first, const void *second)
{
    const double a = ((const line_cell *)first)->centre, b = ((const line_cell *)second)->centre;
    return (a > b) - (a < b);
}

sf_status sf_snapshot_line(sf_snapshot *snapshot, sf_arena *arena, sf_profile_points *line,
                           sf_error *error)
{
    const size_t cells = snapshot->types.rows, each = cells ? snapshot->points.rows / cells : 0;
    if (each < 2)
        return SF_FAIL_AT(error, snapshot->file.path.text, 0, "its cells are not lines");
    double *position;
    line_cell *order;
    line->count = cells * each;
    SF_NEW(&snapshot->file.arena, position, 3 * line->count + 1, error);
    SF_NEW(&snapshot->file.arena, order, cells + 1, error);
    SF_NEW(arena, line->x, line->count + 1, error);
    SF_NEW(arena, line->point, line->count + 1, error);
    sf_h5_read(&snapshot->file, &snapshot->points, 0, line->count, position);
    SF_TRY(sf_h5_check(&snapshot->file, error));
    for (size_t cell = 0; cell < cells; cell++)
        order[cell] =
            (line_cell){position[3 * cell * each] + position[3 * (cell * each + 1)], cell * each};
    qsort(order, cells, sizeof *order, by_centre);
    /* A cell has its two ends first, and then the points between them. */
    for (size_t i = 0; i < line->count; i++) {
        const size_t along = i % each;
        line->point[i] = order[i / each].first + (along == 0          ? 0
                                                  : along == each - 1 ? 1
                                                                      : along + 1);
        line->x[i] = position[3 * line->point[i]];
    }
    return SF_OK;
}

sf_status sf_snapshot_profile(sf_snapshot *snapshot, const sf_profile_points *line,
                              const sf_snapshot_field *field, sf_arena *arena, double **values,
                              sf_error *error)
{
    sf_h5_table table;
    *values = NULL;
    if (!find_field(snapshot, field, &table))
        return SF_OK;
    SF_NEW(arena, *values, line->count + 1, error);
    double *stored = calloc(line->count + 1, table.columns * sizeof *stored);
    if (!stored)
        return SF_OUT_OF_MEMORY(error);
    sf_h5_read(&snapshot->file, &table, 0, line->count, stored);
    for (size_t i = 0; i < line->count; i++)
        (*values)[i] = stored[line->point[i] * table.columns + (size_t)field->component];
    free(stored);
    return sf_h5_check(&snapshot->file, error);
}

typedef struct {
    sf_snapshot *snapshot;
    const sf_slice *slice;
    int field_count;
    const sf_snapshot_field *fields;
    sf_h5_table tables[SF_MAX_SLICE_FIELDS];
    double *pixels;
    sf_lagrange_cell cell; /* the latest kind */
    int cell_type;

    /* A batch of cells. Positions are in pixels, and in depth from the slice. */
    uint64_t first_point, points;
    bool values_read;
    double position[BATCH_CELLS * SF_MAX_CELL_POINTS][3];
    double values[SF_MAX_SLICE_FIELDS][3 * BATCH_CELLS * SF_MAX_CELL_POINTS];
} painter;

static bool choose_cell(painter *p, int type, int64_t points)
{
    if (type == p->cell_type && points == p->cell.points)
        return true;
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++)
        for (int degree = 1; degree <= SF_MAX_DEGREE; degree++)
            if (sf_lagrange_type(shape) == type && sf_shape_nodes(shape, degree) == points) {
                sf_lagrange_cell_make(shape, degree, &p->cell);
                p->cell_type = type;
                return true;
            }
    return false;
}

static void paint_pixel(painter *p, size_t pixel, const int64_t *corner, const double *weight)
{
    const size_t area = (size_t)p->slice->size[0] * (size_t)p->slice->size[1];
    for (int f = 0; f < p->field_count; f++) {
        if (!p->values_read)
            sf_h5_read(&p->snapshot->file, &p->tables[f], p->first_point, p->points, p->values[f]);
        const int components = p->fields[f].components;
        const double *values = p->values[f] + p->fields[f].component;
        const double base = values[corner[0] * components];
        double change = 0;
        for (int c = 0; c < 3; c++) /* a triangle's third weight is zero */
            change += weight[c] * (values[corner[c + 1] * components] - base);
        p->pixels[(size_t)f * area + pixel] = base + change;
    }
    p->values_read = true;
}

/* The rows of the inverse of the matrix whose columns are the edges. */
static void invert(double edge[3][3], double inverse[3][3])
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            inverse[i][j] = edge[(i + 1) % 3][(j + 1) % 3] * edge[(i + 2) % 3][(j + 2) % 3] -
                            edge[(i + 1) % 3][(j + 2) % 3] * edge[(i + 2) % 3][(j + 1) % 3];
    const double determinant =
        edge[0][0] * inverse[0][0] + edge[0][1] * inverse[0][1] + edge[0][2] * inverse[0][2];
    for (int i = 0; i < 9; i++)
        inverse[i / 3][i % 3] /= determinant;
}

static void paint_simplex(painter *p, const int64_t *corner)
{
    const double tolerance = 1e-7, *origin = p->position[corner[0]];
    double edge[3][3] = {[2][2] = 1}, inverse[3][3], low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = high[axis] = origin[axis];
        for (int c = 1; c <= p->cell.dimension; c++) {
            edge[c - 1][axis] = p->position[corner[c]][axis] - origin[axis];
            low[axis] = fmin(low[axis], p->position[corner[c]][axis]);
            high[axis] = fmax(high[axis], p->position[corner[c]][axis]);
        }
    }
    if (!(fmax(low[2], -high[2]) <= tolerance * (high[2] - low[2])))
        return;
    int first[2], last[2];
    for (int axis = 0; axis < 2; axis++) {
        first[axis] = (int)fmin(p->slice->size[axis], fmax(0, ceil(low[axis] - tolerance)));
        last[axis] = (int)fmax(-1, fmin(p->slice->size[axis] - 1, floor(high[axis] + tolerance)));
    }
    invert(edge, inverse);
    for (int row = first[1]; row <= last[1]; row++)
        for (int column = first[0]; column <= last[0]; column++) {
            double w[3];
            for (int c = 0; c < 3; c++)
                w[c] = inverse[c][0] * (column - origin[0]) + inverse[c][1] * (row - origin[1]) -
                       inverse[c][2] * origin[2];
            if (fmin(w[0], fmin(w[1], w[2])) >= -tolerance && w[0] + w[1] + w[2] <= 1 + tolerance)
                paint_pixel(p, (size_t)row * (size_t)p->slice->size[0] + (size_t)column, corner, w);
        }
}

static void read_positions(painter *p)
{
    const sf_slice *slice = p->slice;
    sf_h5_read(&p->snapshot->file, &p->snapshot->points, p->first_point, p->points, p->position);
    for (uint64_t i = 0; i < p->points; i++) {
        double x[3];
        memcpy(x, p->position[i], sizeof x);
        for (int axis = 0; axis < 2; axis++) {
            const double pitch = (slice->upper[axis] - slice->lower[axis]) / slice->size[axis];
            p->position[i][axis] = (x[slice->axes[axis]] - slice->lower[axis]) / pitch - 0.5;
        }
        p->position[i][2] = x[slice->axes[2]] - slice->depth;
    }
}

static sf_status paint_batch(painter *p, uint64_t first, uint64_t count, sf_error *error)
{
    sf_h5_file *file = &p->snapshot->file;
    int64_t offsets[BATCH_CELLS + 1] = {0};
    uint8_t types[BATCH_CELLS] = {0};
    sf_h5_read(file, &p->snapshot->offsets, first, count + 1, offsets);
    sf_h5_read(file, &p->snapshot->types, first, count, types);
    for (uint64_t cell = 0; cell < count; cell++)
        if (offsets[cell] < 0 || offsets[cell + 1] < 0 ||
            !choose_cell(p, types[cell], offsets[cell + 1] - offsets[cell]))
            sf_h5_fail(file, "it has a cell that is not a Lagrange cell");
    SF_TRY(sf_h5_check(file, error));
    p->first_point = (uint64_t)offsets[0];
    p->points = (uint64_t)(offsets[count] - offsets[0]);
    p->values_read = false;
    read_positions(p);
    for (uint64_t cell = 0; cell < count; cell++) {
        choose_cell(p, types[cell], offsets[cell + 1] - offsets[cell]);
        for (int s = 0; s < p->cell.simplices; s++) {
            int64_t corner[4];
            for (int c = 0; c < 4; c++)
                corner[c] = offsets[cell] - offsets[0] + p->cell.simplex[s][c];
            paint_simplex(p, corner);
        }
    }
    return sf_h5_check(file, error);
}

sf_status sf_snapshot_slice(sf_snapshot *snapshot, const sf_slice *slice, int field_count,
                            const sf_snapshot_field *fields, double *pixels, sf_error *error)
{
    painter *p;
    SF_NEW(&snapshot->file.arena, p, 1, error);
    p->snapshot = snapshot;
    p->slice = slice;
    p->field_count = field_count;
    p->fields = fields;
    p->pixels = pixels;
    for (int f = 0; f < field_count; f++)
        if (!find_field(snapshot, &fields[f], &p->tables[f]))
            sf_h5_fail(&snapshot->file, "it has no %s%s", fields[f].prefix, fields[f].name);
    for (size_t i = 0; i < (size_t)field_count * (size_t)slice->size[0] * (size_t)slice->size[1];
         i++)
        pixels[i] = NAN;
    const uint64_t cells = snapshot->types.rows;
    for (uint64_t first = 0; first < cells; first += BATCH_CELLS)
        SF_TRY(paint_batch(p, first, cells - first < BATCH_CELLS ? cells - first : BATCH_CELLS,
                           error));
    return SF_OK;
}
