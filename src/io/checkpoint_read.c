#include "io/checkpoint.h"

#include "base/log.h"
#include "base/ranks.h"
#include "io/convert.h"

#include <inttypes.h>
#include <stdlib.h>

/* One of this rank's elements. */
typedef struct {
    uint64_t id;
    int block, element;
    bool filled;
} place;

typedef struct {
    sf_checkpoint checkpoint;
    sf_checkpoint_header wanted;
    sf_solution *solution;
    sf_restart *restart;
    sf_converter converter;
    size_t place_count;
    place *places; /* rising in id */
    sf_checkpoint_entry *entries;
    double *rows, *geometry, *converted_row;
    sf_arena arena;
} reader;

static int by_id(const void *first, const void *second)
{
    const uint64_t a = ((const place *)first)->id, b = ((const place *)second)->id;
    return (a > b) - (a < b);
}

static sf_status list_places(reader *r, sf_error *error)
{
    size_t count = 0;
    for (int b = 0; b < r->solution->block_count; b++)
        count += (size_t)r->solution->blocks[b].block->elements;
    SF_NEW(&r->arena, r->places, count + 1, error);
    for (int b = 0; b < r->solution->block_count; b++) {
        const sf_block *block = r->solution->blocks[b].block;
        for (int element = 0; element < block->elements; element++)
            r->places[r->place_count++] =
                (place){(uint64_t)block->element_id[element], b, element, false};
    }
    qsort(r->places, count, sizeof *r->places, by_id);
    return SF_OK;
}

/* Null for another rank's element. */
static place *place_of(const reader *r, sf_shape shape, uint64_t id)
{
    place *found = bsearch(&(place){.id = id}, r->places, r->place_count, sizeof *r->places, by_id);
    return found && r->solution->blocks[found->block].block->reference->shape == shape ? found
                                                                                       : NULL;
}

/* The last element also fills the lanes beyond it. */
static void fill_lanes(const sf_block *block, int element, const double *row, double *array,
                       int fields)
{
    const int end = element == block->elements - 1 ? block->groups * SF_LANES : element + 1;
    for (; element < end; element++) {
        double *lane = array + sf_block_index(block, fields, element, 0, 0);
        for (int i = 0; i < fields * block->reference->nodes; i++)
            lane[i * SF_LANES] = row[i];
    }
}

static sf_status read_run(reader *r, sf_shape shape, uint64_t first, size_t count,
                          const sf_checkpoint_entry *entries, sf_error *error)
{
    const sf_checkpoint_tables *tables = &r->checkpoint.tables[shape];
    const bool convert = r->restart->converted;
    const sf_checkpoint_part part = convert ? SF_PART_FINISHED : SF_PART_STANDING;
    SF_TRY(sf_checkpoint_rows(&r->checkpoint, shape, part, first, count, entries, r->rows, error));
    if (convert)
        SF_TRY(sf_checkpoint_rows(&r->checkpoint, shape, SF_PART_GEOMETRY, first, count, entries,
                                  r->geometry, error));
    const int state_fields = sf_state_fields(&r->wanted.variables);
    for (size_t i = 0; i < count; i++) {
        place *at = place_of(r, shape, entries[i].element);
        const sf_block_fields *fields = &r->solution->blocks[at->block];
        double *row = r->rows + i * tables->part[part].columns;
        if (convert) {
            sf_convert_element(&r->converter, fields->block, at->element, row,
                               r->geometry + i * tables->part[SF_PART_GEOMETRY].columns,
                               r->converted_row);
            row = r->converted_row;
        }
        fill_lanes(fields->block, at->element, row, fields->state, state_fields);
        fill_lanes(fields->block, at->element, row + state_fields * fields->block->reference->nodes,
                   fields->record, SF_RECORD_FIELDS);
        at->filled = true;
    }
    return SF_OK;
}

/* Every rank goes through the index, a batch at a time, and reads the runs that are its own. */
static sf_status read_shape(reader *r, sf_shape shape, sf_error *error)
{
    const sf_checkpoint_tables *tables = &r->checkpoint.tables[shape];
    const size_t batch = sf_checkpoint_batch(tables);
    SF_NEW(&r->arena, r->entries, batch, error);
    SF_NEW(&r->arena, r->rows, batch * tables->part[SF_PART_STANDING].columns, error);
    SF_NEW(&r->arena, r->geometry, batch * tables->part[SF_PART_GEOMETRY].columns, error);
    for (uint64_t first = 0; first < tables->index.rows; first += batch) {
        const size_t count =
            tables->index.rows - first < batch ? tables->index.rows - first : batch;
        sf_h5_read(&r->checkpoint.file, &tables->index, first, count, r->entries);
        SF_TRY(sf_h5_check(&r->checkpoint.file, error));
        for (size_t start = 0, end = 0; start < count; start = ++end) {
            while (end < count && place_of(r, shape, r->entries[end].element))
                end++;
            if (end > start)
                SF_TRY(read_run(r, shape, first + start, end - start, r->entries + start, error));
        }
    }
    return SF_OK;
}

static sf_status compare_runs(reader *r, sf_error *error)
{
    const sf_checkpoint_header *stored = &r->checkpoint.header, *wanted = &r->wanted;
    const char *path = r->checkpoint.file.path.text;
    if (stored->mesh_hash != wanted->mesh_hash || stored->elements != wanted->elements ||
        stored->dimension != wanted->dimension)
        return SF_FAIL_AT(error, path, 0,
                          "the checkpoint is of another mesh (%" PRId64 "D, %" PRId64
                          " elements) than the case's (%" PRId64 "D, %" PRId64
                          " elements); a restart needs the same geometry and connectivity",
                          stored->dimension, stored->elements, wanted->dimension, wanted->elements);
    r->restart->converted = stored->mechanism_hash != wanted->mechanism_hash ||
                            stored->settings_hash != wanted->settings_hash ||
                            stored->degree != wanted->degree ||
                            stored->variables.species != wanted->variables.species;
    if (!r->restart->converted)
        return SF_OK;
    SF_NEW(&r->arena, r->converted_row,
           (sf_state_fields(&wanted->variables) + SF_RECORD_FIELDS) * SF_MAX_ELEMENT_NODES, error);
    return sf_converter_create(path, stored, wanted, r->solution, &r->converter, error);
}

static void take_over(const reader *r)
{
    const sf_checkpoint_header *stored = &r->checkpoint.header;
    r->restart->progress = stored->progress;
    r->solution->totals = stored->totals;
    r->solution->timeline = stored->timeline;
    if (!r->restart->converted)
        return;
    r->solution->timeline.chemistry_owed = 0;
    memset(r->solution->timeline.limit, 0, sizeof stored->timeline.limit);
    if (sf_rank() == 0 && stored->degree != r->wanted.degree)
        sf_log("restart: from degree %" PRId64 " to %" PRId64, stored->degree, r->wanted.degree);
    if (sf_rank() == 0 && stored->variables.species != r->wanted.variables.species)
        sf_log("restart: from %d species to %d", stored->variables.species,
               r->wanted.variables.species);
    if (sf_rank() == 0 && r->converter.thermo_differs)
        sf_log("restart: the thermodynamic data differ; T, p and velocity are kept, not energy");
}

static sf_status read_own_share(reader *r, const char *path, sf_error *error)
{
    if (!r->restart)
        return SF_OUT_OF_MEMORY(error);
    SF_TRY(sf_checkpoint_open(path, &r->restart->arena, &r->checkpoint, error));
    SF_TRY(sf_checkpoint_describe(r->solution, &r->arena, &r->wanted, error));
    SF_TRY(compare_runs(r, error));
    SF_TRY(list_places(r, error));
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++)
        if (r->checkpoint.tables[shape].index.rows && r->place_count)
            SF_TRY(read_shape(r, shape, error));
    for (size_t i = 0; i < r->place_count; i++)
        if (!r->places[i].filled)
            sf_h5_fail(&r->checkpoint.file, "element %" PRIu64 " is missing", r->places[i].id);
    return sf_h5_check(&r->checkpoint.file, error);
}

sf_status sf_checkpoint_read(const char *path, sf_solution *solution, sf_restart **restart,
                             sf_error *error)
{
    *restart = calloc(1, sizeof **restart);
    reader r = {.solution = solution, .restart = *restart};
    const sf_status status = sf_ranks_agree(read_own_share(&r, path, error), error);
    if (status == SF_OK)
        take_over(&r);
    sf_h5_close(&r.checkpoint.file);
    sf_converter_free(&r.converter);
    sf_arena_free(&r.arena);
    return status;
}

void sf_restart_free(sf_restart *restart)
{
    if (restart)
        sf_arena_free(&restart->arena);
    free(restart);
}
