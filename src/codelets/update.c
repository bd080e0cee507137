#include "codelets/codelets.h"

static sf_status run(const sf_task *task)
{
    const sf_job *job = task->job;
    const struct sf_launch launch = {.number = {job->step, job->weight},
                                     .integer = {job->part->block.elements, job->stage > 0}};
    return SF_FLOW_LAUNCH(task, update, launch, SF_START, SF_STATE, SF_GEOMETRY, SF_CONNECTIVITY,
                          SF_DIFFUSION, SF_RESIDUAL, SF_NEXT, SF_FLOW_RESULTS, SF_SCRATCH);
}

const sf_codelet sf_update = {
    .name = "update",
    .row = SF_UPDATE_ROW,
    .color = 0xaa3377,
    .reads = SF_ROLE(SF_START) | SF_ROLE(SF_STATE) | SF_ROLE(SF_GEOMETRY) |
             SF_ROLE(SF_CONNECTIVITY) | SF_ROLE(SF_DIFFUSION) | SF_ROLE(SF_RESIDUAL) |
             SF_ROLE(SF_FLOW_RESULTS),
    .writes = SF_ROLE(SF_RESIDUAL) | SF_ROLE(SF_NEXT) | SF_ROLE(SF_FLOW_RESULTS),
    .by_groups = true,
    .run = run,
};
