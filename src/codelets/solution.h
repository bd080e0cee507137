/* A rank's share of the solution, as the host sees it for input and output. */
#ifndef SF_CODELETS_SOLUTION_H
#define SF_CODELETS_SOLUTION_H

#include "codelets/problem.h"
#include "mesh/block.h"

/* A step's size comes from the stability limit found this many steps earlier. */
#define SF_STEP_LAG 2

/* Where the time loop stands. With the fields, this fixes every later step. */
typedef struct {
    double time;
    int64_t step;              /* steps taken since the original start */
    double last_step;          /* s; the size of the latest step */
    double planned_step;       /* s; the same, before it was cut to land on an output time */
    double chemistry_owed;     /* s; the Strang half-step that is merged into the next step */
    double limit[SF_STEP_LAG]; /* s; stability limits, oldest first; 0 to find them afresh */
} sf_timeline;

/* Counted over the whole run, on all ranks. */
typedef struct {
    double min_temperature, min_pressure, min_concentration;
    int64_t steps_redone, elements_limited, chemistry_repairs;
} sf_run_totals;

/* Index the arrays with sf_block_index. */
typedef struct {
    const sf_block *block;
    double *state;        /* SF_STATE_FIELDS; readers of input need not set the sound speed */
    double *record;       /* SF_RECORD_FIELDS */
    double *heat_release; /* one field, W/m3; null without reactions */
} sf_block_fields;

typedef struct {
    const sf_problem *problem;
    sf_timeline timeline;
    sf_run_totals totals;
    int block_count; /* may be 0 */
    sf_block_fields *blocks;
} sf_solution;

#endif
