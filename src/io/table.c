#include "io/table.h"

#include "base/append.h"
#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <stdint.h>

/* Cuts the next cell off *cursor, in place, and takes its quotes away. Null at the end. */
static char *next_cell(char **cursor)
{
    char *cell = *cursor, *from = cell, *to = cell;
    if (!cell)
        return NULL;
    for (bool quoted = false; *from && (quoted || *from != ','); from++) {
        if (*from != '"')
            *to++ = *from;
        else if (quoted && from[1] == '"')
            *to++ = *from++;
        else
            quoted = !quoted;
    }
    *cursor = *from ? from + 1 : NULL;
    *to = '\0';
    return cell;
}

static bool is_empty(const char *line)
{
    const char end = line[strspn(line, " \t,")];
    return end == '\n' || end == '\0';
}

static bool read_row(char *line, sf_table *table, size_t row)
{
    for (int column = 0; column < table->columns; column++) {
        double *value = &table->values[(size_t)column * table->rows + row];
        const char *cell = next_cell(&line);
        *value = NAN;
        if (!cell || (!is_empty(cell) && !sf_number_parse(cell, value)))
            return false;
    }
    return !line;
}

sf_status sf_table_read(const char *path, sf_arena *arena, sf_table *table, sf_error *error)
{
    sf_text text;
    *table = (sf_table){0};
    SF_TRY(sf_text_read(arena, path, (size_t)1 << 36, &text, error));
    char *cursor = strchr(text.text, '\n');
    if (!cursor)
        return SF_OK;
    *cursor++ = '\0';
    for (char *header = text.text, *name; (name = next_cell(&header));)
        SF_APPEND(arena, table->names, table->columns, error, sf_trim(name));
    for (const char *line = cursor, *end; (end = strchr(line, '\n')); line = end + 1)
        table->rows += !is_empty(line);
    SF_NEW(arena, table->values, (size_t)table->columns * table->rows + 1, error);
    for (size_t row = 0, number = 2; row < table->rows; number++) {
        char *line = sf_next_line(&cursor);
        if (!is_empty(line) && !read_row(line, table, row++))
            return SF_FAIL_AT(error, path, (long)number,
                              "expected a number for each of the %d columns, with commas between, "
                              "as starflame wrote them; mend the file or move it away",
                              table->columns);
    }
    return SF_OK;
}

const double *sf_table_column(const sf_table *table, const char *prefix, const char *name)
{
    const size_t length = strlen(prefix);
    for (int column = 0; column < table->columns; column++)
        if (strncmp(table->names[column], prefix, length) == 0 &&
            strcmp(table->names[column] + length, name) == 0)
            return table->values + (size_t)column * table->rows;
    return NULL;
}
