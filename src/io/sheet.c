#include "io/sheet.h"

#include "base/append.h"
#include "base/number.h"
#include "base/text.h"

#include <string.h>

/* Cuts the next cell off *cursor, in place; *cursor is null after the last. */
static char *next_cell(char **cursor, char separator)
{
    char *from = *cursor + strspn(*cursor, separator == '\t' ? " " : " \t");
    char *const cell = from, *to = from;
    const bool has_quotes = *from == '"';
    for (bool quoted = false; *from && (quoted || *from != separator); from++) {
        if (!has_quotes || *from != '"')
            *to++ = *from;
        else if (quoted && from[1] == '"')
            *to++ = *from++;
        else
            quoted = !quoted;
    }
    *cursor = *from ? from + 1 : NULL;
    *to = 0;
    return sf_trim(cell);
}

/* Keeps the first `room` cells, and counts up to the last that is not empty. */
static int split(char *line, char separator, char **cells, int room)
{
    int filled = 0;
    for (int count = 0; line; count++) {
        char *cell = next_cell(&line, separator);
        if (count < room)
            cells[count] = cell;
        if (*cell)
            filled = count + 1;
    }
    return filled;
}

static sf_status try_header(sf_arena *arena, const char *line, bool (*is_key)(const char *),
                            sf_sheet *sheet, sf_error *error)
{
    char **cells = sheet->header.cells;
    line += *line == '#';
    for (const char *separator = "\t;,| "; *separator; separator++) {
        if (!strchr(line, *separator))
            continue;
        char *copy = sf_arena_text(arena, line, strlen(line));
        if (!copy)
            return SF_OUT_OF_MEMORY(error);
        const int count = split(copy, *separator, cells, SF_MAX_SHEET_COLUMNS);
        if (count > SF_MAX_SHEET_COLUMNS)
            return SF_FAIL_AT(error, sheet->path, sheet->header.line,
                              "more than the limit of %d columns", SF_MAX_SHEET_COLUMNS);
        /* Among words, only the first counts: a title may well speak of x. */
        const int candidates = *separator == ' ' ? 1 : count;
        for (int i = 0; count > 1 && i < candidates; i++)
            if (is_key(cells[i])) {
                sheet->columns = count;
                sheet->separator = *separator;
                return SF_OK;
            }
    }
    return SF_OK;
}

static sf_status add_row(sf_arena *arena, char *text, long line, sf_sheet *sheet, sf_error *error)
{
    const char *start = text + strspn(text, " \t");
    const bool comment = *start == '#';
    /* A spreadsheet's #N/A or #DIV/0! is no comment. */
    const bool may_be_cell = comment && start[1] >= 'A' && start[1] <= 'Z';
    if ((comment && !may_be_cell) || !text[strspn(text, " \t,;|\"")])
        return SF_OK;
    sf_sheet_row row = {.line = line};
    SF_NEW(arena, row.cells, sheet->columns, error);
    const int count = split(text, sheet->separator, row.cells, sheet->columns);
    if (comment && count != sheet->columns)
        return SF_OK;
    if (count > sheet->columns || !row.cells[sheet->columns - 1])
        return SF_FAIL_AT(error, sheet->path, line,
                          "this row has %d cell%s, but the header on line %ld has %d%s", count,
                          count == 1 ? "" : "s", sheet->header.line, sheet->columns,
                          count > sheet->columns && sheet->separator == ','
                              ? "; with decimal commas, separate the cells by semicolons"
                              : "");
    SF_APPEND(arena, sheet->rows, sheet->row_count, error, row);
    return SF_OK;
}

sf_status sf_sheet_read(sf_arena *arena, const char *path, bool (*is_key)(const char *cell),
                        sf_sheet *sheet, sf_error *error)
{
    *sheet = (sf_sheet){.path = path};
    sf_text text;
    SF_TRY(sf_text_read(arena, path, SF_MAX_SHEET_BYTES, &text, error));
    SF_NEW(arena, sheet->header.cells, SF_MAX_SHEET_COLUMNS, error);
    long number = 0;
    for (char *cursor = text.text, *line; (line = sf_next_line(&cursor));) {
        number++;
        if (sheet->columns) {
            SF_TRY(add_row(arena, line, number, sheet, error));
        } else if (number <= SF_MAX_TITLE_ROWS) {
            sheet->header.line = number;
            SF_TRY(try_header(arena, line, is_key, sheet, error));
        }
    }
    return SF_OK;
}

/* Such as 1,234 or -101.325. */
static bool may_be_thousands(const char *text, const char *mark)
{
    text += *text == '-' || *text == '+';
    return *text != '0' && mark > text && mark - text <= 3 && strlen(mark + 1) == 3 &&
           strspn(mark + 1, "0123456789") == 3;
}

static bool read_number(sf_sheet *sheet, char *cell, long line, double *value)
{
    static const char minus_sign[] = "\u2212";
    if (!strncmp(cell, minus_sign, strlen(minus_sign))) {
        memmove(cell + 1, cell + strlen(minus_sign), strlen(cell) - strlen(minus_sign) + 1);
        *cell = '-';
    }
    char *mark = strpbrk(cell, ".,");
    if (!mark)
        return sf_number_parse(cell, value);
    const char written = *mark;
    __typeof__(sheet->point) *use = written == '.' ? &sheet->point : &sheet->comma;
    if (!may_be_thousands(cell, mark))
        use->decimal = true;
    else if (!use->doubtful_line)
        use->doubtful_line = line;
    *mark = '.';
    const bool read = sf_number_parse(cell, value);
    *mark = written;
    return read;
}

sf_status sf_sheet_column(sf_arena *arena, sf_sheet *sheet, int column, double **values,
                          sf_error *error)
{
    const char *name = sheet->header.cells[column];
    SF_NEW(arena, *values, sheet->row_count, error);
    for (int r = 0; r < sheet->row_count; r++) {
        char *cell = sheet->rows[r].cells[column];
        const long line = sheet->rows[r].line;
        if (!*cell)
            return SF_FAIL_AT(error, sheet->path, line, "the cell of '%s' is empty", name);
        if (!read_number(sheet, cell, line, &(*values)[r]))
            return SF_FAIL_AT(error, sheet->path, line,
                              "'%.80s' under '%s' is not a plain number, such as 1234.5", cell,
                              name);
    }
    return SF_OK;
}

sf_status sf_sheet_check_marks(const sf_sheet *sheet, sf_error *error)
{
    const bool comma =
        sheet->comma.doubtful_line && (!sheet->comma.decimal || sheet->point.decimal);
    if (!comma && !(sheet->point.doubtful_line && sheet->comma.decimal))
        return SF_OK;
    return SF_FAIL_AT(error, sheet->path, (comma ? sheet->comma : sheet->point).doubtful_line,
                      "the %s in a number here could mark decimals or thousands; save the table "
                      "with decimal points and no thousands separators",
                      comma ? "comma" : "point");
}
