#include "codelets/codelets.h"

#define HALO_COLOR 0xbbbbbb

/* The shape of a channel's array, and a run of chunks. */
static struct sf_launch chunks_of(const sf_part *part, sf_channel channel, int first, int count)
{
    const sf_reference *reference = part->block.reference;
    const bool states = channel == SF_STATES;
    return (struct sf_launch){.integer = {states ? part->set->state_fields : part->set->variables,
                                          states ? reference->nodes : reference->face_points},
                              .first = first,
                              .count = count};
}

static sf_status launch_chunks(const sf_task *task, const sf_kernel *kernel,
                               const struct sf_launch *launch, void *const *vectors, int count)
{
    if (launch->count == 0)
        return SF_OK;
    const sf_teams teams = {.count = launch->count, .size = launch->integer[0]};
    return sf_kernel_launch(kernel, launch, teams, vectors, count, task->error);
}

static sf_status send(const sf_task *task, sf_channel channel, sf_role array)
{
    const sf_part *part = task->job->part;
    struct sf_launch launch = chunks_of(part, channel, 0, part->block.trace_chunks);
    launch.integer[2] = part->sent_offset[channel];
    void *const vectors[] = {task->vector[array], task->vector[SF_CONNECTIVITY],
                             task->vector[SF_TRACE]};
    return launch_chunks(task, part->kernels->pack, &launch, vectors, 3);
}

static sf_status unpack(const sf_task *task, void *trace, const sf_link *link, sf_role array)
{
    const sf_part *part = task->job->part;
    struct sf_launch launch = chunks_of(part, task->job->inbound, link->trace_first, link->chunks);
    launch.integer[2] = part->block.groups * launch.integer[1] + link->ghost_first;
    void *const vectors[] = {trace, task->vector[array]};
    return launch_chunks(task, part->kernels->unpack, &launch, vectors, 2);
}

static sf_status receive(const sf_task *task, sf_role array)
{
    const sf_block *block = &task->job->part->block;
    for (int link = 0; link < block->link_count; link++)
        SF_TRY(unpack(task, task->inbound[link], &block->links[link], array));
    return SF_OK;
}

static sf_status receive_states(const sf_task *task)
{
    const sf_block *block = &task->job->part->block;
    const sf_link boundary = {.ghost_first = block->prescribed_first,
                              .chunks = block->prescribed_chunks};
    SF_TRY(receive(task, SF_STATE));
    return unpack(task, task->vector[SF_PRESCRIBED], &boundary, SF_STATE);
}

static sf_status receive_fluxes(const sf_task *task)
{
    return receive(task, SF_SIDE_FLUX);
}

static sf_status send_states(const sf_task *task)
{
    return send(task, SF_STATES, SF_NEXT);
}

static sf_status send_fluxes(const sf_task *task)
{
    return send(task, SF_FLUXES, SF_SIDE_FLUX);
}

const sf_codelet sf_receive_states = {
    .name = "receive",
    .row = SF_HALO_ROW,
    .color = HALO_COLOR,
    .reads = SF_ROLE(SF_STATE) | SF_ROLE(SF_PRESCRIBED),
    .writes = SF_ROLE(SF_STATE),
    .receives = true,
    .run = receive_states,
};

const sf_codelet sf_receive_fluxes = {
    .name = "receive_flux",
    .row = SF_HALO_ROW,
    .color = HALO_COLOR,
    .reads = SF_ROLE(SF_SIDE_FLUX),
    .writes = SF_ROLE(SF_SIDE_FLUX),
    .receives = true,
    .run = receive_fluxes,
};

const sf_codelet sf_send_states = {
    .name = "send",
    .row = SF_HALO_ROW,
    .color = HALO_COLOR,
    .reads = SF_ROLE(SF_NEXT) | SF_ROLE(SF_CONNECTIVITY),
    .writes = SF_ROLE(SF_TRACE),
    .run = send_states,
};

const sf_codelet sf_send_fluxes = {
    .name = "send_flux",
    .row = SF_HALO_ROW,
    .color = HALO_COLOR,
    .reads = SF_ROLE(SF_SIDE_FLUX) | SF_ROLE(SF_CONNECTIVITY),
    .writes = SF_ROLE(SF_TRACE),
    .run = send_fluxes,
};
