#include "codelets/codelets.h"

static sf_status run(const sf_task *task)
{
    const struct sf_launch launch = {.integer = {task->job->stages_left}};
    return SF_FLOW_LAUNCH(task, temperature, launch, SF_STATE, SF_NEXT, SF_GEOMETRY, SF_RECORD,
                          SF_FLOW_RESULTS);
}

const sf_codelet sf_temperature = {
    .name = "temperature",
    .row = SF_TEMPERATURE_ROW,
    .color = 0xccbb44,
    .reads = SF_ROLE(SF_STATE) | SF_ROLE(SF_NEXT) | SF_ROLE(SF_GEOMETRY) | SF_ROLE(SF_RECORD) |
             SF_ROLE(SF_FLOW_RESULTS),
    .writes = SF_ROLE(SF_NEXT) | SF_ROLE(SF_RECORD) | SF_ROLE(SF_FLOW_RESULTS),
    .by_groups = true,
    .run = run,
};
