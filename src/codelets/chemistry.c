#include "codelets/codelets.h"
#include "kernels/chemistry_layout.h"

/* A GPU's threads take a node each. There are as many as their workspace has room for. */
enum {
    TEAM_SIZE = 8,
    MOST_TEAMS = 2048,
    MOST_SCRATCH = 1 << 30,
    SORTED_RUN = 32 /* nodes that a thread helps to put in order */
};

static sf_teams teams_for(const sf_kernel_set *set, int nodes, int groups)
{
    const long full = ((long)groups * nodes + TEAM_SIZE - 1) / TEAM_SIZE;
    int count = full < MOST_TEAMS ? (int)full : MOST_TEAMS;
    while (count > 1 && (size_t)count * TEAM_SIZE * set->chemistry_workspace > MOST_SCRATCH)
        count /= 2;
    return (sf_teams){.count = count, .size = TEAM_SIZE};
}

size_t sf_chemistry_scratch(const sf_kernel_set *set, sf_shape shape, int groups,
                            sf_device_kind device)
{
    const sf_teams teams = teams_for(set, set->shape[shape].reference.nodes, groups);
    return set->chemistry_workspace * (device == SF_CPU ? 1 : (size_t)teams.count * teams.size);
}

/* With a `thinning`th of the teams. */
static sf_status launch_on_nodes(const sf_task *task, const sf_kernel *kernel, int thinning,
                                 const sf_role *roles)
{
    const sf_part *part = task->job->part;
    const sf_problem *problem = part->set->problem;
    const int nodes = part->block.reference->nodes;
    const struct sf_launch launch = {
        .number = {[SF_CHEMISTRY_DT] = task->job->step,
                   [SF_CHEMISTRY_RTOL] = problem->ode_rtol,
                   [SF_CHEMISTRY_ATOL] = problem->ode_atol},
        .integer = {[SF_CHEMISTRY_NODES] = nodes,
                    [SF_CHEMISTRY_DIMENSION] = part->set->dimension,
                    [SF_CHEMISTRY_FIELDS] = part->set->state_fields,
                    [SF_CHEMISTRY_MAX_DEGREE] = problem->ode_max_degree,
                    [SF_CHEMISTRY_ELEMENTS] = part->block.elements}};
    sf_teams teams = teams_for(part->set, nodes, task->count);
    teams.count = (teams.count + thinning - 1) / thinning;
    return sf_task_launch(task, kernel, launch, teams, roles);
}

/* The worker's residual is idle between stages, and holds the order. */
static sf_status run(const sf_task *task)
{
    const sf_kernel_set *set = task->job->part->set;
    if (sf_current_device() != SF_CPU)
        SF_TRY(launch_on_nodes(task, set->order_nodes, SORTED_RUN,
                               (const sf_role[]){SF_RECORD, SF_RESIDUAL, SF_SCRATCH, SF_ROLES}));
    return launch_on_nodes(
        task, set->chemistry, 1,
        (const sf_role[]){SF_NEXT, SF_RECORD, SF_ODE_RESULTS, SF_SCRATCH, SF_RESIDUAL, SF_ROLES});
}

/* Not by groups: the kernel sorts a whole block's nodes by degree. */
const sf_codelet sf_chemistry = {
    .name = "chemistry",
    .row = SF_CHEMISTRY_ROW,
    .color = 0xee6677,
    .reads = SF_ROLE(SF_NEXT) | SF_ROLE(SF_RECORD) | SF_ROLE(SF_ODE_RESULTS),
    .writes = SF_ROLE(SF_NEXT) | SF_ROLE(SF_RECORD) | SF_ROLE(SF_ODE_RESULTS),
    .run = run,
};

static sf_status run_claim(const sf_task *task)
{
    (void)task;
    return SF_OK;
}

/* Pieces of a block's chemistry tell StarPU that they only read it, so that they run side by side.
 * This writer keeps them behind the true readers. */
const sf_codelet sf_claim = {
    .name = "claim",
    .row = SF_HALO_ROW,
    .color = 0xbbbbbb,
    .reads = SF_ROLE(SF_NEXT) | SF_ROLE(SF_RECORD),
    .writes = SF_ROLE(SF_NEXT) | SF_ROLE(SF_RECORD),
    .run = run_claim,
};

static sf_status run_heat_release(const sf_task *task)
{
    return launch_on_nodes(task, task->job->part->set->heat_release, 1,
                           (const sf_role[]){SF_NEXT, SF_HEAT_RELEASE, SF_ROLES});
}

const sf_codelet sf_heat_release = {
    .name = "heat_release",
    .row = SF_CHEMISTRY_ROW,
    .color = 0xee6677,
    .reads = SF_ROLE(SF_NEXT),
    .writes = SF_ROLE(SF_HEAT_RELEASE),
    .run = run_heat_release,
};
