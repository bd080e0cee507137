/* How large blocks should be. The choice changes the speed of a run, never its result. */
#ifndef SF_TASKS_BLOCK_SIZE_H
#define SF_TASKS_BLOCK_SIZE_H

#include "codelets/problem.h"

typedef struct {
    int ranks;
    int cpu_workers, devices; /* over all ranks */
    size_t core_cache;        /* bytes; the least of any rank */
    bool balanced;            /* blocks may migrate */
} sf_resources;

/* Whether a whole step is less work than it takes to share it out. */
bool sf_too_small_to_split(const sf_problem *problem);

/* Elements to a block. */
int sf_choose_block_size(const sf_problem *problem, const sf_resources *resources);

#endif
