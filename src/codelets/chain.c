#include "codelets/chain.h"

#include "codelets/worker.h"

#include <stdio.h>
#include <string.h>

enum {
    TRIALS = 2 /* to a worker; StarPU does not count the first */
};

/* The flow's cost depends on the kernels and the block's size alone, so history predicts it. */
static uint32_t flow_footprint(struct starpu_task *task)
{
    const sf_job *job = task->cl_arg;
    const uint64_t key[] = {job->part->kernels->hash, (uint64_t)job->count};
    return starpu_hash_crc32c_be_n(key, sizeof key, 0);
}

static size_t flow_size(struct starpu_task *task, unsigned implementation)
{
    (void)implementation;
    const sf_job *job = task->cl_arg;
    return (size_t)job->count;
}

/* The chemistry's comes from DGODE's degrees; StarPU wants microseconds. */
static double chemistry_cost(struct starpu_task *task, struct starpu_perfmodel_arch *arch,
                             unsigned implementation)
{
    (void)implementation;
    const sf_job *job = task->cl_arg;
    const enum starpu_worker_archtype type = arch->devices[0].type;
    return 1e6 * job->expected[type == STARPU_CPU_WORKER    ? SF_CPU
                               : type == STARPU_CUDA_WORKER ? SF_CUDA
                                                            : SF_OPENCL];
}

static void describe(sf_chain *chain, const sf_job *job)
{
    size_t used = 0;
    for (int k = 0; job->codelets[k]; k++) {
        const sf_codelet *codelet = chain->codelets[k] = job->codelets[k];
        /* What an earlier codelet of the chain has written in full need not be fetched. */
        chain->reads |= codelet->reads & ~chain->writes;
        chain->writes |= codelet->writes;
        chain->receives |= codelet->receives;
        used += (size_t)snprintf(chain->name + used, sizeof chain->name - used, "%s%s",
                                 k ? "+" : "", codelet->name);
        if (codelet->row == sf_job_row(job))
            chain->codelet.color = codelet->color;
    }
}

static void attach_model(sf_chain *chain, const sf_job *job)
{
    snprintf(chain->symbol, sizeof chain->symbol, "starflame-%s", chain->name);
    chain->model.symbol = chain->symbol;
    if (sf_job_row(job) == SF_CHEMISTRY_ROW) {
        chain->model.type = STARPU_PER_ARCH;
        chain->model.arch_cost_function = chemistry_cost;
    } else {
        chain->model.type = STARPU_HISTORY_BASED;
        chain->model.footprint = flow_footprint;
        chain->model.size_base = flow_size;
    }
    chain->codelet.model = &chain->model;
}

sf_chain *sf_chain_of(sf_chain **list, const sf_job *job, starpu_cpu_func_t function, bool modelled)
{
    for (sf_chain *chain = *list; chain; chain = chain->next)
        if (memcmp(chain->codelets, job->codelets, sizeof chain->codelets) == 0)
            return chain;
    sf_chain *chain = calloc(1, sizeof *chain);
    if (!chain)
        return NULL;
    struct starpu_codelet *codelet = &chain->codelet;
    starpu_codelet_init(codelet);
    describe(chain, job);
    codelet->name = chain->name;
    codelet->nbuffers = STARPU_VARIABLE_NBUFFERS;
    codelet->cpu_funcs[0] = codelet->opencl_funcs[0] = codelet->cuda_funcs[0] = function;
    codelet->opencl_flags[0] = STARPU_OPENCL_ASYNC;
    codelet->cuda_flags[0] = STARPU_CUDA_ASYNC;
    if (modelled)
        attach_model(chain, job);
    chain->next = *list;
    return *list = chain;
}

void sf_chain_try_workers(sf_chain *chain, struct starpu_task *task)
{
    const int workers = (int)starpu_worker_get_count();
    if (task->execute_on_a_specific_worker || chain->trials >= TRIALS * workers)
        return;
    task->execute_on_a_specific_worker = 1;
    task->workerid = (unsigned)(chain->trials++ % workers);
}

void sf_chains_free(sf_chain *list)
{
    while (list) {
        sf_chain *next = list->next;
        free(list);
        list = next;
    }
}
