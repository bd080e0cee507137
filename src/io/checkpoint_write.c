#include "io/checkpoint_format.h"

#include "base/ranks.h"

typedef struct {
    sf_h5_file file;
    sf_checkpoint_header header;
    sf_checkpoint_tables tables[SF_SHAPES];
    uint64_t next_row[SF_SHAPES];
    const sf_solution *states[2]; /* standing, finished */
    bool differ;
} writer;

static double *copy_lane(const sf_block *block, const double *array, int fields, int element,
                         double *row)
{
    const double *lane = array + sf_block_index(block, fields, element, 0, 0);
    for (int i = 0; i < fields * block->reference->nodes; i++)
        *row++ = lane[i * SF_LANES];
    return row;
}

static void fill_row(const writer *w, int part, int b, int element, double *row)
{
    const sf_block_fields *fields = &w->states[part == SF_PART_FINISHED]->blocks[b];
    const sf_block *block = fields->block;
    if (part == SF_PART_GEOMETRY) {
        sf_block_node_positions(block, element, row);
        sf_block_node_volumes(block, element, row + 3 * block->reference->nodes);
    } else {
        row = copy_lane(block, fields->state, sf_state_fields(&w->header.variables), element, row);
        copy_lane(block, fields->record, SF_RECORD_FIELDS, element, row);
    }
}

static void write_batch(writer *w, int b, int first, size_t count, sf_checkpoint_entry *entries,
                        double *rows)
{
    const sf_block *block = w->states[0]->blocks[b].block;
    const sf_checkpoint_tables *tables = &w->tables[block->reference->shape];
    uint64_t *next_row = &w->next_row[block->reference->shape];
    for (int part = 0; part < SF_PARTS; part++) {
        const sf_h5_table *table = &tables->part[part];
        if (part == SF_PART_FINISHED && !w->differ) {
            for (size_t i = 0; i < count; i++)
                entries[i].checksum[part] = entries[i].checksum[SF_PART_STANDING];
            continue;
        }
        for (size_t i = 0; i < count; i++) {
            double *row = rows + i * table->columns;
            fill_row(w, part, b, first + (int)i, row);
            entries[i].element = (uint64_t)block->element_id[first + (int)i];
            entries[i].checksum[part] = sf_checkpoint_checksum(table, entries[i].element, row);
        }
        sf_h5_write(&w->file, table, *next_row, count, rows);
    }
    sf_h5_write(&w->file, &tables->index, *next_row, count, entries);
    *next_row += count;
}

static void write_block(writer *w, int b)
{
    const sf_block *block = w->states[0]->blocks[b].block;
    const sf_checkpoint_tables *tables = &w->tables[block->reference->shape];
    const size_t elements = (size_t)block->elements, most = sf_checkpoint_batch(tables);
    const size_t batch = elements < most ? elements : most;
    sf_arena arena = {0};
    sf_checkpoint_entry *entries = sf_arena_alloc(&arena, batch, sizeof *entries);
    double *rows =
        sf_arena_alloc(&arena, batch * tables->part[SF_PART_STANDING].columns, sizeof *rows);
    if (entries && rows)
        for (size_t first = 0; first < elements; first += batch)
            write_batch(w, b, (int)first, elements - first < batch ? elements - first : batch,
                        entries, rows);
    else
        sf_h5_fail(&w->file, "out of memory");
    sf_arena_free(&arena);
}

/* Finds this rank's first rows. A partial solution must not replace a whole checkpoint. */
static sf_status share_rows(writer *w, const sf_mesh_info *mesh, sf_error *error)
{
    for (int b = 0; b < w->states[0]->block_count; b++) {
        const sf_block *block = w->states[0]->blocks[b].block;
        w->next_row[block->reference->shape] += (uint64_t)block->elements;
    }
    uint64_t all[SF_SHAPES];
    memcpy(all, w->next_row, sizeof all);
    sf_ranks_reduce_counts(all, SF_SHAPES, SF_RANKS_SUM);
    sf_ranks_sum_before(w->next_row, SF_SHAPES);
    for (int shape = 0; shape < SF_SHAPES; shape++)
        if (all[shape] != (uint64_t)mesh->shape_elements[shape])
            return SF_FAIL(error, SF_ERR_SYSTEM, "a checkpoint needs every block exactly once");
    return SF_OK;
}

static sf_status write_file(writer *w, const char *path, const char *case_text, sf_error *error)
{
    const sf_mesh_info *mesh = sf_mesh_describe(w->states[0]->problem->mesh);
    SF_TRY(share_rows(w, mesh, error));
    SF_TRY(sf_checkpoint_create(path, &w->header, case_text, mesh, w->differ, &w->file, w->tables,
                                error));
    for (int b = 0; b < w->states[0]->block_count; b++)
        write_block(w, b);
    return sf_h5_commit(&w->file, true, error);
}

sf_status sf_checkpoint_write(const char *path, const char *case_text,
                              const sf_output_progress *progress, const sf_solution *standing,
                              const sf_solution *finished, sf_error *error)
{
    uint64_t differ = standing != finished;
    sf_ranks_reduce_counts(&differ, 1, SF_RANKS_MAX);
    writer w = {.states = {standing, finished}, .differ = differ};
    sf_arena arena = {0};
    sf_status status =
        sf_ranks_agree(sf_checkpoint_describe(standing, &arena, &w.header, error), error);
    w.header.progress = *progress;
    if (status == SF_OK)
        status = write_file(&w, path, case_text, error);
    sf_arena_free(&arena);
    return status;
}
