#include "codelets/codelets.h"

static sf_status run(const sf_task *task)
{
    const sf_part *part = task->job->part;
    const int nodes = part->block.reference->nodes;
    const struct sf_launch state = {.integer = {part->set->state_fields * nodes}};
    const struct sf_launch record = {.integer = {SF_RECORD_FIELDS * nodes}};
    SF_TRY(SF_FLOW_LAUNCH(task, copy, state, SF_STATE, SF_NEXT));
    return SF_FLOW_LAUNCH(task, copy, record, SF_OLD_RECORD, SF_RECORD);
}

const sf_codelet sf_copy = {
    .name = "copy",
    .row = SF_COPY_ROW,
    .color = 0x777777,
    .reads = SF_ROLE(SF_STATE) | SF_ROLE(SF_OLD_RECORD),
    .writes = SF_ROLE(SF_NEXT) | SF_ROLE(SF_RECORD),
    .run = run,
};
