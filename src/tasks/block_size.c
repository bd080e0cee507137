#include "tasks/block_size.h"

#include "codelets/cost.h"
#include "codelets/part.h"

#include <math.h>

/* Seconds that a task costs the runtime; a device's launches take ten times that. */
#define TASK_OVERHEAD 15e-6

/* Seconds of work. */
#define SMALLEST_SHARED_STEP 150e-6
#define AMPLE_TASK 400e-6
#define SMALL_TASK 100e-6
#define SMALLEST_TASK 25e-6

/* Nodes that fill a GPU, and the most that keep a block's offsets far within an int. */
#define DEVICE_NODES 250e3
#define MOST_VALUES 2e8

/* Seconds of a step on one core, if each node takes so many sub-steps of chemistry at this degree.
 */
static double seconds_with(const sf_problem *problem, double substeps, int degree)
{
    const sf_prices prices = sf_prices_guess(problem);
    const double nodes = (double)sf_node_count(problem);
    sf_counts counts = {{[SF_COUNT_FLOW_NODES] = nodes, [SF_COUNT_ODE_NODES] = nodes}};
    counts.of[SF_COUNT_SUBSTEPS + degree] = substeps * nodes;
    return sf_cost(&prices, &counts, SF_FLOW_COST) +
           (problem->reactions ? sf_cost(&prices, &counts, SF_CHEMISTRY_COST) : 0);
}

/* With half of the gas reacting gently. */
static double step_seconds(const sf_problem *problem)
{
    return seconds_with(problem, 0.5, 0);
}

bool sf_too_small_to_split(const sf_problem *problem)
{
    return step_seconds(problem) < SMALLEST_SHARED_STEP;
}

/* Ranks trade whole blocks, so each waits for a quarter of a front's block on average. More blocks
 * shorten that wait, but each adds its tasks and a vector of DGODE's idle lanes; this many make the
 * sum least. A power of two to each rank gives bisected blocks the fewest neighbours. */
static double count_to_balance(const sf_problem *problem, int ranks, int tasks)
{
    const double all_front = seconds_with(problem, 2, problem->ode_max_degree);
    const double idle_lanes = SF_LANES * all_front / (double)sf_node_count(problem);
    const double per_block = tasks * TASK_OVERHEAD + idle_lanes;
    return ranks * exp2(round(log2(sqrt(all_front / ranks / (4 * per_block)))));
}

static double count_for_cpus(const sf_problem *problem, const sf_resources *resources,
                             double values)
{
    const int tasks =
        sf_stage_count(&problem->scheme) * (1 + problem->viscous) + problem->reactions;
    const double work = step_seconds(problem) / tasks, workers = resources->cpu_workers;

    /* The state that a stage reads should fit the core's cache, if tasks stay long enough. */
    double count = fmin(values * sizeof(double) / (double)resources->core_cache, work / AMPLE_TASK);
    if (workers > 1) {
        /* Several blocks to a worker even out the load. */
        count = fmax(count, fmin(6 * workers, work / SMALL_TASK));
        count = fmax(count, fmin(2 * workers, work / SMALLEST_TASK));
    }
    if (resources->balanced)
        count = fmax(count,
                     fmin(count_to_balance(problem, resources->ranks, tasks), work / SMALL_TASK));
    return count < workers ? fmax(ceil(count), resources->ranks) : round(count / workers) * workers;
}

/* A launch fills a device only if its block is large, so devices alone get few blocks, equally many
 * each. Workers of unlike speed, and ranks that trade blocks, need several to even out the load. */
static double count_for_devices(const sf_resources *resources, double nodes)
{
    const double devices = resources->devices;
    const double large = devices * fmax(1, floor(nodes / devices / DEVICE_NODES));
    const bool uneven = resources->cpu_workers > 0 || resources->balanced;
    return uneven ? fmax(large, 4 * (devices + resources->cpu_workers)) : large;
}

int sf_choose_block_size(const sf_problem *problem, const sf_resources *resources)
{
    const sf_mesh_info *mesh = sf_mesh_describe(problem->mesh);
    const double nodes = (double)sf_node_count(problem);
    const double values =
        nodes * SF_STATE_FIELDS(problem->mechanism->species_count, mesh->dimension);
    double count;
    if (resources->devices > 0) {
        count = count_for_devices(resources, nodes);
    } else if (resources->ranks == 1 && sf_too_small_to_split(problem)) {
        count = 1;
    } else {
        count = count_for_cpus(problem, resources, values);
    }
    count = fmax(count, ceil(values / MOST_VALUES));
    return (int)fmax(ceil((double)mesh->elements / count), 1);
}
