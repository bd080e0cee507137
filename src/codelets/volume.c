#include "codelets/codelets.h"

static sf_status run(const sf_task *task)
{
    const struct sf_launch launch = {.integer = {task->count}};
    return SF_FLOW_LAUNCH(task, volume, launch, SF_STATE, SF_GEOMETRY, SF_RESIDUAL, SF_SCRATCH);
}

const sf_codelet sf_volume = {
    .name = "volume",
    .row = SF_VOLUME_ROW,
    .color = 0x4477aa,
    .reads = SF_ROLE(SF_STATE) | SF_ROLE(SF_GEOMETRY),
    .writes = SF_ROLE(SF_RESIDUAL),
    .by_groups = true,
    .run = run,
};
