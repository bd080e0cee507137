/* The table that a batch ends with. */
#include "run/batch.h"

#include "base/log.h"
#include "base/number.h"
#include "io/files.h"
#include "io/quoting.h"

/* After the run's name and result, and before its note. */
typedef struct {
    sf_words keys;
    int swept; /* the first so many are keys of the case, and the others of the summary */
    int shown; /* the first so many are printed too */
} columns;

static sf_status add_column(sf_batch *batch, columns *c, const char *key, size_t length,
                            sf_error *error)
{
    for (int i = 0; i < c->keys.count; i++)
        if (strlen(c->keys.items[i]) == length && !strncmp(c->keys.items[i], key, length))
            return SF_OK;
    const char *copy = sf_arena_text(&batch->arena, key, length);
    return copy ? sf_words_add(&batch->arena, &c->keys, copy, error) : SF_OUT_OF_MEMORY(error);
}

static sf_status find_columns(sf_batch *batch, columns *c, sf_error *error)
{
    static const char *const always[] = {"time", "steps", "loop_seconds"};
    const sf_job *end = batch->jobs + batch->job_count;
    for (const sf_job *job = batch->jobs; job < end; job++)
        for (int i = 0; i < job->swept.count; i++)
            SF_TRY(add_column(batch, c, job->swept.items[i], strcspn(job->swept.items[i], "="),
                              error));
    c->swept = c->keys.count;
    for (int i = 0; i < 3 + batch->columns.count; i++) {
        const char *key = i < 3 ? always[i] : batch->columns.items[i - 3];
        SF_TRY(add_column(batch, c, key, strlen(key), error));
    }
    c->shown = c->keys.count;
    for (const sf_job *job = batch->jobs; job < end; job++)
        for (int i = 0; i < job->expectations.count; i++) {
            const char *key = job->expectations.items[i].key;
            SF_TRY(add_column(batch, c, key, strlen(key), error));
        }
    return SF_OK;
}

/* Columns -2 and -1 are the name and the result, and the last the note. A null job is the header.
 */
static const char *cell(const columns *c, const sf_job *job, int column)
{
    if (column == -2)
        return job ? job->name : "run";
    if (column == -1)
        return job ? sf_job_result(job) : "result";
    if (column == c->keys.count)
        return !job ? "note" : job->note ? job->note : "";
    const char *key = c->keys.items[column];
    if (!job || column >= c->swept)
        return job ? sf_job_value(job, key) : key;
    const size_t length = strlen(key);
    for (int i = 0; i < job->swept.count; i++)
        if (!strncmp(job->swept.items[i], key, length) && job->swept.items[i][length] == '=')
            return job->swept.items[i] + length + 1;
    return "";
}

static const sf_job *job_of_row(const sf_batch *batch, int row)
{
    return row ? &batch->jobs[row - 1] : NULL;
}

static sf_status write_csv(const sf_batch *batch, const columns *c, sf_error *error)
{
    sf_buffer text = {0};
    for (int row = 0; row <= batch->job_count; row++)
        for (int column = -2; column <= c->keys.count; column++) {
            sf_csv_text(&text, "", cell(c, job_of_row(batch, row), column));
            sf_buffer_printf(&text, "%c", column < c->keys.count ? ',' : '\n');
        }
    const sf_path path = sf_path_in(batch->folder, "batch.csv");
    const sf_status status = sf_file_write(path.text, &text, error);
    sf_buffer_free(&text);
    return status;
}

static const char *shorten(const char *text, sf_number_text *room)
{
    double value = 0;
    if (!strchr(text, '.') || !sf_number_parse(text, &value))
        return text;
    *room = sf_number_rounded(value, 6);
    return room->text;
}

/* The names tell the swept values, so those are left out. */
static sf_status print_table(sf_batch *batch, const columns *c, FILE *stream, sf_error *error)
{
    int *widths = NULL;
    SF_NEW(&batch->arena, widths, c->shown + 2, error);
    for (int printing = 0; printing < 2; printing++)
        for (int row = 0; row <= batch->job_count; row++) {
            const sf_job *job = job_of_row(batch, row);
            for (int column = -2; column < c->shown; column += column == -1 ? c->swept + 1 : 1) {
                sf_number_text room;
                const char *whole = cell(c, job, column);
                const char *text = column < 0 ? whole : shorten(whole, &room);
                int *width = &widths[column + 2];
                *width = (int)strlen(text) > *width ? (int)strlen(text) : *width;
                if (printing)
                    fprintf(stream, "%*s  ", column < 0 ? -*width : *width, text);
            }
            if (printing)
                fprintf(stream, "%s\n", cell(c, job, c->keys.count));
        }
    fflush(stream);
    return SF_OK;
}

/* Only a finished run can tell whether its summary has a key. */
static void warn_of_empty_columns(const sf_batch *batch)
{
    for (int i = 0; i < batch->columns.count; i++) {
        bool finished = false, filled = false;
        for (const sf_job *job = batch->jobs; job < batch->jobs + batch->job_count; job++) {
            finished |= job->state == SF_JOB_PASSED || job->state == SF_JOB_MISSED;
            filled |= *sf_job_value(job, batch->columns.items[i]) != 0;
        }
        if (finished && !filled)
            sf_warn("%s: no run's summary.json has a value for the column '%s'",
                    batch->options->path, batch->columns.items[i]);
    }
}

sf_status sf_batch_report(sf_batch *batch, FILE *stream, sf_error *error)
{
    columns c = {0};
    SF_TRY(find_columns(batch, &c, error));
    SF_TRY(print_table(batch, &c, stream, error));
    SF_TRY(write_csv(batch, &c, error));
    warn_of_empty_columns(batch);
    int others = 0;
    for (int j = 0; j < batch->job_count; j++)
        others += batch->jobs[j].state != SF_JOB_PASSED;
    if (others)
        return SF_FAIL(error, SF_ERR_SYSTEM, "%d of %d runs did not pass", others,
                       batch->job_count);
    return SF_OK;
}
