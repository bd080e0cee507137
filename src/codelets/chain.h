/* The StarPU codelet, and its performance model, for each list of codelets that a task runs. */
#ifndef SF_CODELETS_CHAIN_H
#define SF_CODELETS_CHAIN_H

#include "codelets/job.h"

typedef struct sf_chain {
    const sf_codelet *codelets[SF_MAX_CHAIN + 1];
    unsigned reads, writes; /* over all of them */
    bool receives;
    int trials; /* tasks that were dealt out in turn */
    char name[96], symbol[112];
    struct starpu_codelet codelet;
    struct starpu_perfmodel model;
    struct sf_chain *next;
} sf_chain;

/* Finds the job's chain in a list that starts as null, or adds it. `function` runs the tasks on
 * every device; their argument starts with the job. Returns null if memory runs out. */
sf_chain *sf_chain_of(sf_chain **list, const sf_job *job, starpu_cpu_func_t function,
                      bool modelled);

/* Deals each run's first tasks of a chain out to all workers in turn, whatever the models say. A
 * model learns only from tasks that run, so a worker once found slow would else stay idle in every
 * later run. Leaves any other task to the scheduler. */
void sf_chain_try_workers(sf_chain *chain, struct starpu_task *task);

/* Call it after StarPU has stopped: that saves the models. */
void sf_chains_free(sf_chain *list);

#endif
