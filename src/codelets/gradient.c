#include "codelets/codelets.h"

static sf_status run(const sf_task *task)
{
    const struct sf_launch launch = {0};
    return SF_FLOW_LAUNCH(task, gradient, launch, SF_STATE, SF_GEOMETRY, SF_CONNECTIVITY,
                          SF_SIDE_FLUX, SF_DIFFUSION, SF_FLOW_RESULTS, SF_SCRATCH);
}

const sf_codelet sf_gradient = {
    .name = "gradient",
    .row = SF_GRADIENT_ROW,
    .color = 0x66ccee,
    .reads = SF_ROLE(SF_STATE) | SF_ROLE(SF_GEOMETRY) | SF_ROLE(SF_CONNECTIVITY) |
             SF_ROLE(SF_FLOW_RESULTS),
    .writes = SF_ROLE(SF_SIDE_FLUX) | SF_ROLE(SF_DIFFUSION) | SF_ROLE(SF_FLOW_RESULTS),
    .run = run,
};
