#include "io/checkpoint.h"

#include "base/number.h"
#include "io/checkpoint_format.h"
#include "io/quoting.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Elements that are read, and then printed side by side. */
#define BATCH 64

typedef struct {
    uint64_t row;
    sf_checkpoint_entry entry;
    sf_shape shape;
    bool found;
} source;

typedef struct {
    double *state, *geometry, *quantities;
    sf_buffer text;
} slot;

typedef struct {
    sf_checkpoint checkpoint;
    source *sources; /* [element] */
    slot slots[BATCH];
    sf_arena arena;
} exporter;

static sf_status prepare(exporter *e, sf_error *error)
{
    sf_h5_file *file = &e->checkpoint.file;
    const uint64_t elements = (uint64_t)e->checkpoint.header.elements;
    uint64_t widest = 0;
    SF_NEW(&e->arena, e->sources, elements + 1, error);
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++) {
        const sf_checkpoint_tables *tables = &e->checkpoint.tables[shape];
        sf_checkpoint_entry *entries;
        SF_NEW(&e->arena, entries, tables->index.rows + 1, error);
        sf_h5_read(file, &tables->index, 0, tables->index.rows, entries);
        for (uint64_t row = 0; row < tables->index.rows; row++) {
            const uint64_t id = entries[row].element;
            if (id >= elements || e->sources[id].found)
                sf_h5_fail(file, "its list of elements is wrong");
            else
                e->sources[id] = (source){row, entries[row], shape, true};
        }
        if (tables->part[SF_PART_FINISHED].columns > widest)
            widest = tables->part[SF_PART_FINISHED].columns;
    }
    for (int i = 0; i < BATCH; i++) {
        SF_NEW(&e->arena, e->slots[i].state, widest, error);
        SF_NEW(&e->arena, e->slots[i].geometry, widest, error);
        SF_NEW(&e->arena, e->slots[i].quantities,
               SF_SHOW_SPECIES + e->checkpoint.header.variables.species, error);
    }
    return sf_h5_check(file, error);
}

static void print_numbers(sf_buffer *text, const double *values, int count)
{
    for (int i = 0; i < count; i++) {
        const sf_number_text number = sf_number_rounded(values[i], 17);
        sf_buffer_append(text, number.text, strlen(number.text));
        sf_buffer_append(text, ",", 1);
    }
}

static void print_element(const sf_variables *variables, int nodes, slot *s)
{
    const int degree_field = sf_state_fields(variables) + SF_RECORD_ODE_DEGREE;
    s->text.length = 0;
    for (int node = 0; node < nodes; node++) {
        const sf_node state = {s->state + node, (size_t)nodes};
        sf_node_quantities(variables, state, s->quantities);
        print_numbers(&s->text, s->geometry + 3 * node, 3);
        print_numbers(&s->text, s->quantities, SF_SHOW_SPECIES);
        print_numbers(&s->text, sf_node_field(state, degree_field), 1);
        print_numbers(&s->text, s->quantities + SF_SHOW_SPECIES, variables->species);
        if (!s->text.failed)
            s->text.text[s->text.length - 1] = '\n';
    }
}

static sf_status print_batch(exporter *e, const source *sources, int count, sf_error *error)
{
    const sf_checkpoint_header *header = &e->checkpoint.header;
    for (int i = 0; i < count; i++) {
        const source *s = &sources[i];
        SF_TRY(sf_checkpoint_rows(&e->checkpoint, s->shape, SF_PART_FINISHED, s->row, 1, &s->entry,
                                  e->slots[i].state, error));
        SF_TRY(sf_checkpoint_rows(&e->checkpoint, s->shape, SF_PART_GEOMETRY, s->row, 1, &s->entry,
                                  e->slots[i].geometry, error));
    }
#pragma omp parallel for if (header->elements > 64L * BATCH)
    for (int i = 0; i < count; i++)
        print_element(&header->variables, sf_shape_nodes(sources[i].shape, (int)header->degree),
                      &e->slots[i]);
    return SF_OK;
}

static sf_status put(const sf_buffer *text, FILE *stream, const char *path, sf_error *error)
{
    SF_TRY(sf_buffer_check(text, error));
    if (fwrite(text->text, 1, text->length, stream) != text->length)
        return SF_FILE_FAIL(error, "write", path);
    return SF_OK;
}

static sf_status print_table(exporter *e, FILE *stream, const char *path, sf_error *error)
{
    const sf_checkpoint_header *header = &e->checkpoint.header;
    sf_buffer *line = &e->slots[0].text;
    sf_buffer_printf(line, "x,y,z,");
    for (int quantity = 0; quantity < SF_SHOW_SPECIES; quantity++)
        sf_buffer_printf(line, "%s,", sf_quantity_name(quantity));
    sf_buffer_printf(line, "ode_degree");
    for (int s = 0; s < header->variables.species; s++) {
        sf_buffer_printf(line, ",");
        sf_csv_text(line, sf_quantity_name(SF_SHOW_SPECIES), header->species_names[s]);
    }
    sf_buffer_printf(line, "\n");
    SF_TRY(put(line, stream, path, error));
    for (int64_t first = 0; first < header->elements; first += BATCH) {
        const int count =
            header->elements - first < BATCH ? (int)(header->elements - first) : BATCH;
        SF_TRY(print_batch(e, e->sources + first, count, error));
        for (int i = 0; i < count; i++)
            SF_TRY(put(&e->slots[i].text, stream, path, error));
    }
    return SF_OK;
}

/* A plain file is replaced only by a complete table; a pipe, device or link is written through. */
static sf_status write_table(exporter *e, const char *path, sf_error *error)
{
    if (strcmp(path, "-") == 0)
        return print_table(e, stdout, "the output", error);
    struct stat target, checkpoint;
    if (stat(path, &target) == 0 && stat(e->checkpoint.file.path.text, &checkpoint) == 0 &&
        target.st_dev == checkpoint.st_dev && target.st_ino == checkpoint.st_ino)
        return SF_FAIL_AT(error, path, 0, "this is the checkpoint itself; name another file");
    const bool plain = lstat(path, &target) != 0 || S_ISREG(target.st_mode);
    const sf_path partial = sf_path_partial(path);
    FILE *stream = fopen(plain ? partial.text : path, "we");
    if (!stream)
        return SF_FILE_FAIL(error, "write", path);
    sf_status status = print_table(e, stream, path, error);
    if (fclose(stream) != 0 && status == SF_OK)
        status = SF_FILE_FAIL(error, "write", path);
    if (plain && status != SF_OK)
        unlink(partial.text);
    return plain && status == SF_OK ? sf_file_complete(path, false, error) : status;
}

sf_status sf_checkpoint_export(const char *path, const char *csv_path, sf_error *error)
{
    exporter e = {0};
    sf_status status = sf_checkpoint_open(path, &e.arena, &e.checkpoint, error);
    if (status == SF_OK)
        status = prepare(&e, error);
    if (status == SF_OK)
        status = write_table(&e, csv_path, error);
    for (int i = 0; i < BATCH; i++)
        sf_buffer_free(&e.slots[i].text);
    sf_h5_close(&e.checkpoint.file);
    sf_arena_free(&e.arena);
    return status;
}
