#include "tasks/simulation.h"

#include "base/clock.h"
#include "base/ranks.h"
#include "tasks/trace.h"

#include <errno.h>
#include <math.h>
#include <string.h>

static sf_resources count_resources(sf_balance_policy balance)
{
    const sf_runtime *runtime = sf_runtime_current();
    double sums[] = {runtime->workers[SF_CPU],
                     runtime->workers[SF_OPENCL] + runtime->workers[SF_CUDA]};
    double cache = (double)runtime->machine.core_cache;
    sf_ranks_reduce(sums, 2, SF_RANKS_SUM);
    sf_ranks_reduce(&cache, 1, SF_RANKS_MIN);
    return (sf_resources){.ranks = sf_rank_count(),
                          .cpu_workers = (int)sums[0],
                          .devices = (int)sums[1],
                          .core_cache = (size_t)cache,
                          .balanced = balance != SF_BALANCE_NONE && sf_rank_count() > 1};
}

static bool may_fuse_steps(const sf_simulation_options *options)
{
    return options->fusion == SF_FUSE_STEPS && sf_rank_count() == 1 &&
           !options->runtime.trace_folder;
}

sf_status sf_simulation_launch(const sf_problem *problem, const sf_simulation_options *options,
                               sf_simulation *simulation, sf_error *error)
{
    sf_runtime_options runtime = options->runtime;
    /* Other workers would only spin. */
    if (may_fuse_steps(options) && runtime.workers == SF_DEFAULT_WORKERS &&
        runtime.device == SF_CPU && options->block_elements == 0 && sf_too_small_to_split(problem))
        runtime.workers = 1;
    simulation->options = *options;
    SF_TRY(sf_runtime_start(&runtime, error));
    simulation->launched = true;
    simulation->resources = count_resources(options->balance);
    return SF_OK;
}

sf_status sf_simulation_cut(const sf_simulation *simulation, const sf_problem *problem,
                            sf_error *error)
{
    const int size = simulation->options.block_elements;
    return sf_mesh_cut(problem->mesh,
                       size ? size : sf_choose_block_size(problem, &simulation->resources), error);
}

sf_status sf_simulation_prepare(const sf_problem *problem, sf_simulation *simulation,
                                sf_error *error)
{
    SF_TRY_ALL(sf_simulation_cut(simulation, problem, error), error);
    SF_TRY_ALL(sf_kernel_set_build(problem, &simulation->set, error), error);
    simulation->fuses_steps = may_fuse_steps(&simulation->options) &&
                              simulation->resources.devices == 0 &&
                              sf_mesh_describe(problem->mesh)->blocks == 1;
    return SF_OK;
}

static sf_status check_device_memory(const sf_kernel_set *set, const int *cut, sf_error *error)
{
    size_t total = 0, largest = 0;
    for (int block = cut[sf_rank()]; block < cut[sf_rank() + 1]; block++) {
        const sf_mesh *mesh = set->problem->mesh;
        const size_t bytes = sf_part_element_bytes(set, sf_mesh_block_shape(mesh, block)) *
                             (size_t)sf_mesh_block_elements(mesh, block);
        total += bytes;
        largest = bytes > largest ? bytes : largest;
    }
    return sf_runtime_check_memory(total, largest, error);
}

static sf_status build_domain(sf_simulation *simulation, const int *cut, sf_error *error)
{
    sf_domain *domain = &simulation->marcher.domain;
    const bool separate = simulation->options.fusion == SF_FUSE_NONE;
    SF_TRY(sf_crew_create(&simulation->set, separate, &domain->crew, error));
    SF_TRY(check_device_memory(&simulation->set, cut, error));
    /* Pieces write one array side by side, which only works in memory that they all share. */
    const sf_crew *crew = &domain->crew;
    const bool splits = !crew->has_devices && !crew->static_schedule && !simulation->fuses_steps &&
                        crew->worker_count > 1;
    domain->set = &simulation->set;
    domain->options = (sf_part_options){
        .separate_tasks = separate,
        .most_pieces = splits ? (int)fmin(2 * crew->worker_count, SF_MAX_PIECES) : 1};
    SF_TRY(sf_domain_create(domain, cut, error));
    return sf_ledger_create(domain, &simulation->marcher.ledger, error);
}

static sf_status create_balancer(sf_simulation *simulation, double build_seconds, sf_error *error)
{
    sf_balancer *balancer = &simulation->marcher.balancer;
    balancer->policy = simulation->options.balance;
    if (!simulation->marcher.ledger.prices[SF_CPU].fixed)
        balancer->element_seconds =
            build_seconds / (double)sf_mesh_describe(simulation->set.problem->mesh)->elements;
    return sf_balancer_create(&simulation->marcher.domain, balancer, error);
}

sf_status sf_simulation_log_costs(sf_simulation *simulation, sf_error *error)
{
    const char *path = simulation->options.cost_log;
    return path ? sf_ranks_agree(sf_balancer_log(&simulation->marcher.balancer, path, error), error)
                : SF_OK;
}

/* Points a solution at the parts' own fields, or with `kept` of 0 or 1 at that copy. */
static sf_status view(sf_simulation *simulation, int kept, sf_solution *solution, sf_error *error)
{
    const sf_domain *domain = &simulation->marcher.domain;
    *solution = (sf_solution){.problem = simulation->set.problem,
                              .timeline = simulation->marcher.timeline,
                              .totals = simulation->marcher.totals};
    SF_NEW(&simulation->opened, solution->blocks, domain->count, error);
    SF_FOR_PARTS (part, domain)
        solution->blocks[solution->block_count++] =
            (sf_block_fields){.block = &part->block,
                              .state = kept < 0 ? part->state[0].host : part->kept[kept].state.host,
                              .record = kept < 0 ? part->record.host : part->kept[kept].record.host,
                              .heat_release = part->heat_release.host};
    return SF_OK;
}

sf_status sf_simulation_allocate(sf_simulation *simulation, sf_error *error)
{
    int *cut = sf_arena_alloc(&simulation->opened, (size_t)sf_rank_count() + 1, sizeof *cut);
    SF_TRY_ALL(cut ? SF_OK : SF_OUT_OF_MEMORY(error), error);
    SF_TRY(sf_first_division(&simulation->set, cut, error));
    SF_TRY_ALL(build_domain(simulation, cut, error), error);

    /* Moving a block is mostly building it anew. */
    double seconds = simulation->marcher.domain.build_seconds;
    sf_ranks_reduce(&seconds, 1, SF_RANKS_SUM);
    SF_TRY_ALL(create_balancer(simulation, seconds, error), error);
    simulation->marcher.totals = (sf_run_totals){
        .min_temperature = INFINITY, .min_pressure = INFINITY, .min_concentration = INFINITY};
    return sf_ranks_agree(view(simulation, -1, &simulation->standing, error), error);
}

sf_status sf_simulation_start(sf_simulation *simulation, sf_error *error)
{
    sf_marcher *marcher = &simulation->marcher;
    marcher->timeline = simulation->standing.timeline;
    simulation->options.trace_from += marcher->timeline.step;
    marcher->totals = simulation->standing.totals;
    if (sf_rank() > 0)
        marcher->totals.elements_limited = marcher->totals.chemistry_repairs = 0;
    sf_simulation_close(simulation);
    if (simulation->options.runtime.trace_folder)
        sf_trace_end(&marcher->domain.crew);
    return sf_march_start(marcher, error);
}

typedef struct {
    sf_marcher *marcher;
    const sf_goal *goal;
    sf_status status;
    sf_error *error;
} march_call;

static void march_inside(void *argument)
{
    march_call *call = argument;
    call->status = sf_march(call->marcher, call->goal, call->error);
}

static sf_status march(sf_simulation *simulation, const sf_goal *goal, sf_error *error)
{
    sf_marcher *marcher = &simulation->marcher;
    if (!simulation->fuses_steps)
        return sf_march(marcher, goal, error);
    march_call call = {marcher, goal, SF_OK, error};
    starpu_task_wait_for_all();
    SF_TRY(sf_crew_run_inside(&marcher->domain.crew, march_inside, &call, error));
    return call.status;
}

/* Stops at each end of the traced window, if that comes before the goal. */
static sf_status march_traced(sf_simulation *simulation, sf_goal goal, sf_error *error)
{
    sf_crew *crew = &simulation->marcher.domain.crew;
    const int64_t step = simulation->marcher.timeline.step, first = simulation->options.trace_from;
    const int64_t end = first + simulation->options.trace_steps;
    if (step >= first && step < end)
        SF_TRY(sf_trace_begin(crew, error));
    else
        sf_trace_end(crew);
    const int64_t edge = step < first ? first : step < end ? end : goal.step;
    goal.step = edge < goal.step ? edge : goal.step;
    return march(simulation, &goal, error);
}

sf_status sf_simulation_advance(sf_simulation *simulation, const sf_goal *goal, sf_error *error)
{
    const double start = sf_seconds();
    sf_runtime_bytes_moved();
    const sf_status status = simulation->options.runtime.trace_folder
                                 ? march_traced(simulation, *goal, error)
                                 : march(simulation, goal, error);
    simulation->bytes_moved += sf_runtime_bytes_moved();
    simulation->loop_seconds += sf_seconds() - start;
    return status;
}

static sf_status acquire_fields(sf_simulation *simulation, int kept, sf_error *error)
{
    const sf_domain *domain = &simulation->marcher.domain;
    SF_NEW(&simulation->opened, simulation->acquired, 5 * domain->count, error);
    SF_FOR_PARTS (part, domain) {
        const sf_array *const arrays[] = {&part->state[0], &part->record, &part->heat_release,
                                          &part->kept[kept > 0].state,
                                          &part->kept[kept > 0].record};
        for (int k = 0; k < (kept < 0 ? 2 : 5); k++) {
            SF_TRY(sf_array_acquire(arrays[k], STARPU_R, error));
            simulation->acquired[simulation->acquired_count++] = arrays[k];
        }
    }
    SF_TRY(view(simulation, -1, &simulation->standing, error));
    return view(simulation, kept, &simulation->finished, error);
}

sf_status sf_simulation_open(sf_simulation *simulation, sf_error *error)
{
    int kept = -1;
    if (simulation->set.problem->reactions)
        SF_TRY(sf_march_finish(&simulation->marcher, &kept, error));
    SF_TRY_ALL(acquire_fields(simulation, kept, error), error);
    starpu_task_wait_for_all();
    sf_runtime_pause();

    sf_run_totals *totals = &simulation->standing.totals;
    uint64_t counts[] = {(uint64_t)totals->elements_limited, (uint64_t)totals->chemistry_repairs};
    sf_ranks_reduce_counts(counts, 2, SF_RANKS_SUM);
    totals->elements_limited = (int64_t)counts[0];
    totals->chemistry_repairs = (int64_t)counts[1];
    simulation->finished.totals = *totals;
    simulation->finished.timeline.chemistry_owed = 0;
    return SF_OK;
}

void sf_simulation_close(sf_simulation *simulation)
{
    sf_runtime_resume();
    while (simulation->acquired_count > 0)
        sf_array_release(simulation->acquired[--simulation->acquired_count]);
    sf_arena_free(&simulation->opened);
    simulation->standing = simulation->finished = (sf_solution){.problem = simulation->set.problem};
}

sf_status sf_simulation_free(sf_simulation *simulation, sf_error *error)
{
    sf_marcher *marcher = &simulation->marcher;
    if (!simulation->launched)
        return SF_OK;
    sf_simulation_close(simulation);
    starpu_task_wait_for_all();
    sf_ledger_free(&marcher->domain, &marcher->ledger);
    sf_domain_free(&marcher->domain);
    sf_crew_free(&marcher->domain.crew);
    sf_kernel_set_free(&simulation->set);
    sf_balancer_free(&marcher->balancer);
    const sf_status status = sf_runtime_stop(error);
    sf_chains_free(marcher->domain.crew.chains);
    if (marcher->balancer.log && fclose(marcher->balancer.log) != 0)
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot write %s: %s", simulation->options.cost_log,
                       strerror(errno));
    return status;
}
