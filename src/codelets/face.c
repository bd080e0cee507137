#include "codelets/codelets.h"

static sf_status run(const sf_task *task)
{
    const struct sf_launch launch = {0};
    return SF_FLOW_LAUNCH(task, face, launch, SF_STATE, SF_GEOMETRY, SF_CONNECTIVITY, SF_SIDE_FLUX,
                          SF_DIFFUSION, SF_RESIDUAL, SF_SCRATCH, SF_START, SF_NEXT);
}

const sf_codelet sf_face = {
    .name = "face",
    .row = SF_FACE_ROW,
    .color = 0x228833,
    .reads = SF_ROLE(SF_STATE) | SF_ROLE(SF_GEOMETRY) | SF_ROLE(SF_CONNECTIVITY) |
             SF_ROLE(SF_SIDE_FLUX) | SF_ROLE(SF_DIFFUSION) | SF_ROLE(SF_RESIDUAL),
    .writes = SF_ROLE(SF_DIFFUSION) | SF_ROLE(SF_RESIDUAL),
    .by_groups = true,
    .run = run,
};
