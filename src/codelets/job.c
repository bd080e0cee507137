#include "codelets/job.h"

enum {
    MOST_TEAMS = 4096,
    MOST_TEAM_SIZE = 32,
    MOST_SCRATCH_ROWS = 1 << 22 /* 256 MiB */
};

sf_job sf_job_on(sf_part *part)
{
    return (sf_job){.part = part,
                    .count = part->block.groups,
                    .array = {[SF_RECORD] = &part->record,
                              [SF_GEOMETRY] = &part->geometry,
                              [SF_CONNECTIVITY] = &part->connectivity,
                              [SF_DIFFUSION] = &part->diffusion,
                              [SF_SIDE_FLUX] = &part->side_flux,
                              [SF_HEAT_RELEASE] = &part->heat_release,
                              [SF_RESIDUAL] = &part->residual}};
}

sf_teams sf_flow_teams(const sf_shape_kernels *kernels, int groups)
{
    /* As few turns over the nodes as may be, and all about equally full. */
    const int nodes = kernels->reference.nodes;
    const int turns = (nodes + MOST_TEAM_SIZE - 1) / MOST_TEAM_SIZE;
    int count = groups < MOST_TEAMS ? groups : MOST_TEAMS;
    while (count > 1 && (long)count * kernels->work_rows > MOST_SCRATCH_ROWS)
        count /= 2;
    return (sf_teams){.count = count, .size = (nodes + turns - 1) / turns};
}

sf_status sf_task_launch(const sf_task *task, const sf_kernel *kernel, struct sf_launch launch,
                         sf_teams teams, const sf_role *roles)
{
    void *vectors[SF_MAX_BUFFERS];
    int count = 0;
    for (; roles[count] != SF_ROLES; count++)
        vectors[count] = task->vector[roles[count]];
    launch.first = task->first;
    launch.count = task->count;
    return sf_kernel_launch(kernel, &launch, teams, vectors, count, task->error);
}
