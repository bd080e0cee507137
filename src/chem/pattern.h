/* Which species react, the order in which they are eliminated, and where the Jacobian's entries
 * are stored. kernels/jacobian.h describes the matrix. */
#ifndef SF_CHEM_PATTERN_H
#define SF_CHEM_PATTERN_H

#include "chem/mechanism.h"

#define SF_PANEL_ROWS 4

typedef struct {
    int unknowns; /* at least 1: without reactions, the first species stands in */
    int *species; /* [unknown] */
    int *unknown; /* [species], or -1 */
    bool dense;
    int order, entries; /* of the matrix, with any border and fill */
    int *row_start;     /* [order + 1] */
    int *diagonal;      /* [order] its place in the row */
    int *column;        /* [entries] */

    /* The last rows form panels of SF_PANEL_ROWS. They read the entries above the diagonal by
     * columns; a row of `order` ends each column. */
    int panels, uppers;
    int *upper_start;             /* [order] */
    int *upper_row, *upper_entry; /* [uppers] */
} sf_pattern;

sf_status sf_pattern_create(const sf_mechanism *mechanism, sf_arena *arena, sf_pattern *pattern,
                            sf_error *error);

/* The entry of two unknowns that some reaction couples. */
int sf_pattern_entry(const sf_pattern *pattern, int row, int column);

/* What a reaction makes of each species, less what it uses; none is 0. */
typedef struct {
    int count;
    sf_species_value items[2 * SF_MAX_SIDE_SPECIES];
} sf_net_change;

sf_net_change sf_net_change_of(const sf_reaction *reaction);

#endif
