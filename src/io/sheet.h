/* Tables of numbers as programs, people and spreadsheets save them. */
#ifndef SF_IO_SHEET_H
#define SF_IO_SHEET_H

#include "base/arena.h"

#include <stdbool.h>

enum {
    SF_MAX_SHEET_BYTES = 64 << 20,
    SF_MAX_SHEET_COLUMNS = 4096,
    SF_MAX_TITLE_ROWS = 1000
};

typedef struct {
    char **cells; /* [column] without quotes and blanks */
    long line;
} sf_sheet_row;

typedef struct {
    const char *path;
    int columns, row_count;
    sf_sheet_row header, *rows;
    char separator;
    struct {
        long doubtful_line; /* the first where it could separate thousands, or 0 */
        bool decimal;       /* somewhere it could not */
    } point, comma;
} sf_sheet;

/* Cells are separated by commas, semicolons, tabs, bars or blanks. The header is the first row
 * with a cell that `is_key` accepts, and what is above it is a title. Without one the sheet has
 * no columns. Empty rows and those that start with # are left out. */
sf_status sf_sheet_read(sf_arena *arena, const char *path, bool (*is_key)(const char *cell),
                        sf_sheet *sheet, sf_error *error);

/* A column's numbers, which may have decimal commas. */
sf_status sf_sheet_column(sf_arena *arena, sf_sheet *sheet, int column, double **values,
                          sf_error *error);

/* Fails if a comma or point in the columns read so far could as well separate thousands. */
sf_status sf_sheet_check_marks(const sf_sheet *sheet, sf_error *error);

#endif
