/* The tables of numbers that starflame writes as CSV. */
#ifndef SF_IO_TABLE_H
#define SF_IO_TABLE_H

#include "base/arena.h"

typedef struct {
    int columns;
    size_t rows;
    char **names;
    double *values; /* [column][row]; an empty cell is not a number */
} sf_table;

/* Empty rows are left out, and so is a last line that has no end, as a killed run leaves it. */
sf_status sf_table_read(const char *path, sf_arena *arena, sf_table *table, sf_error *error);

/* The values of the column whose name is those two parts, or null. */
const double *sf_table_column(const sf_table *table, const char *prefix, const char *name);

#endif
