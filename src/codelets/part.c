#include "codelets/part.h"

#include "kernels/chemistry_layout.h"
#include "kernels/flow_layout.h"

#include <math.h>
#include <string.h>

int sf_stage_count(const sf_scheme *scheme)
{
    return scheme->stepper == SF_SSPRK3 ? 3 : 2;
}

static size_t row_bytes(int groups, int rows)
{
    return (size_t)groups * (size_t)rows * SF_LANES * sizeof(double);
}

/* With room for the ghosts, where an element has `points` points. */
static size_t ghosted_bytes(const sf_block *block, int fields, int points)
{
    return row_bytes(block->groups + (block->ghost_chunks + points - 1) / points, fields * points);
}

sf_status sf_traces_create(const sf_kernel_set *set, int chunks, sf_traces *traces, sf_error *error)
{
    for (int parity = 0; parity < 2 && chunks > 0; parity++) {
        SF_TRY(sf_array_create(&traces->arena, row_bytes(chunks, set->state_fields),
                               &traces->copy[SF_STATES][parity], error));
        if (set->problem->viscous)
            SF_TRY(sf_array_create(&traces->arena, row_bytes(chunks, set->variables),
                                   &traces->copy[SF_FLUXES][parity], error));
    }
    return SF_OK;
}

void sf_traces_free(sf_traces *traces)
{
    for (int channel = 0; channel < SF_CHANNELS; channel++)
        for (int parity = 0; parity < 2; parity++)
            sf_array_unregister(&traces->copy[channel][parity]);
    sf_arena_free(&traces->arena);
}

static void copy_rows(int *to, const int *from, size_t first, int rows)
{
    if (from)
        memcpy(to, from + first * SF_LANES, (size_t)rows * SF_LANES * sizeof *to);
}

static sf_status create_connectivity(sf_part *part, sf_error *error)
{
    const sf_block *block = &part->block;
    const int points = block->reference->face_points, faces = block->reference->faces;
    const int rows = SF_CONNECTIVITY_ROWS(points, faces);
    for (int channel = 0; channel < SF_CHANNELS; channel++)
        part->sent_offset[channel] =
            (block->groups * rows + channel * block->trace_chunks) * SF_LANES;
    const size_t count =
        (size_t)part->sent_offset[SF_FLUXES] + (size_t)block->trace_chunks * SF_LANES;
    SF_TRY(sf_array_create(&part->arena, count * sizeof(int), &part->connectivity, error));

    int(*row)[SF_LANES] = part->connectivity.host;
    for (size_t group = 0; group < (size_t)block->groups; group++, row += rows) {
        copy_rows(row[SF_ACROSS_NODES], block->nodes.across, group * points, points);
        copy_rows(row[SF_ACROSS_FLUXES(points)], block->face_points.across, group * points, points);
        copy_rows(row[SF_BOUNDARY_KINDS(points)], block->boundary_kind, group * faces, faces);
    }
    copy_rows(row[0], block->nodes.sent, 0, block->trace_chunks);
    copy_rows(row[block->trace_chunks], block->face_points.sent, 0, block->trace_chunks);
    return SF_OK;
}

void sf_clear_flow_report(double *report)
{
    for (int k = 0; k < SF_FLOW_REPORT; k++)
        report[k] =
            k >= SF_FLOW_MINUS_TEMPERATURE && k <= SF_FLOW_MINUS_CONCENTRATION ? -INFINITY : 0;
}

static sf_status create_reports(sf_part *part, int pieces, sf_error *error)
{
    for (sf_report *report = part->report; report < part->report + SF_STEP_LAG; report++) {
        SF_TRY(
            sf_array_create(&part->arena, SF_FLOW_REPORT * sizeof(double), &report->flow, error));
        sf_clear_flow_report(report->flow.host);
        for (int piece = 0; piece < pieces; piece++)
            SF_TRY(sf_array_create(&part->arena, SF_ODE_REPORT_SIZE * sizeof(double),
                                   &report->chemistry[piece], error));
    }
    return SF_OK;
}

static sf_status create_prescribed(sf_part *part, sf_error *error)
{
    const sf_problem *problem = part->set->problem;
    const sf_block *block = &part->block;
    if (block->prescribed_chunks == 0)
        return SF_OK;
    for (int k = 0; k < block->prescribed_chunks * SF_LANES; k++)
        part->boundary_varies |= problem->boundary_varies[block->prescribed_boundary[k]];
    const int stages = sf_stage_count(&problem->scheme);
    for (int k = 0; k < (part->boundary_varies ? SF_STEP_LAG * stages : 1); k++)
        SF_TRY(sf_array_create(&part->arena,
                               row_bytes(block->prescribed_chunks, part->set->state_fields),
                               &part->prescribed[k / stages][k % stages], error));
    return SF_OK;
}

static sf_status create_fields(sf_part *part, bool separate_tasks, sf_error *error)
{
    const sf_kernel_set *set = part->set;
    const sf_block *block = &part->block;
    const int nodes = block->reference->nodes, groups = block->groups;
    const bool viscous = set->problem->viscous;
    const size_t state = ghosted_bytes(block, set->state_fields, nodes);
    const size_t record = row_bytes(groups, SF_RECORD_FIELDS * nodes);
    const struct {
        sf_array *array;
        size_t bytes;
        bool wanted;
    } fields[] = {
        {&part->state[0], state, true},
        {&part->state[1], state, true},
        {&part->state[2], state, sf_stage_count(&set->problem->scheme) > 2},
        {&part->record, record, true},
        {&part->kept[0].state, row_bytes(groups, set->state_fields * nodes), true},
        {&part->kept[1].state, row_bytes(groups, set->state_fields * nodes), true},
        {&part->kept[0].record, record, true},
        {&part->kept[1].record, record, true},
        {&part->geometry,
         row_bytes(groups, sf_geometry_rows_of(block->reference, block->affine).rows), true},
        {&part->residual, row_bytes(groups, set->variables * nodes + SF_SENSOR_ROWS),
         separate_tasks},
        {&part->diffusion, row_bytes(groups, set->variables * nodes), viscous},
        {&part->side_flux, ghosted_bytes(block, set->variables, block->reference->face_points),
         viscous},
        {&part->heat_release, row_bytes(groups, nodes), set->problem->reactions},
    };
    for (size_t k = 0; k < sizeof fields / sizeof *fields; k++)
        if (fields[k].wanted)
            SF_TRY(sf_array_create(&part->arena, fields[k].bytes, fields[k].array, error));
    memcpy(part->geometry.host, block->geometry, part->geometry.bytes);
    return SF_OK;
}

sf_status sf_part_create(const sf_kernel_set *set, int block, const sf_part_options *options,
                         sf_part *part, sf_error *error)
{
    const sf_problem *problem = set->problem;
    sf_block_options layout = {.boundary_kinds = problem->boundary_kinds,
                               .state_fields = set->state_fields,
                               .face_fields = problem->viscous ? set->variables : 0};
    for (int shape = 0; shape < SF_SHAPES; shape++)
        layout.reference[shape] = &set->shape[shape].reference;
    part->set = set;
    part->kernels = &set->shape[sf_mesh_block_shape(problem->mesh, block)];
    SF_TRY(sf_block_create(problem->mesh, block, &layout, &part->block, error));
    SF_NEW(&part->arena, part->inbound, part->block.link_count, error);
    SF_TRY(create_fields(part, options->separate_tasks, error));
    SF_TRY(create_connectivity(part, error));
    SF_TRY(create_reports(part, problem->reactions ? options->most_pieces : 0, error));
    SF_TRY(create_prescribed(part, error));
    return sf_traces_create(set, part->block.trace_chunks, &part->outbound, error);
}

void sf_part_free(sf_part *part)
{
    sf_array *const singles[] = {&part->record,      &part->geometry,  &part->connectivity,
                                 &part->residual,    &part->diffusion, &part->side_flux,
                                 &part->heat_release};
    for (size_t k = 0; k < sizeof singles / sizeof(sf_array *); k++)
        sf_array_unregister(singles[k]);
    for (int stage = 0; stage < SF_MAX_STAGES; stage++)
        sf_array_unregister(&part->state[stage]);
    for (int k = 0; k < 2; k++) {
        sf_array_unregister(&part->kept[k].state);
        sf_array_unregister(&part->kept[k].record);
    }
    for (int slot = 0; slot < SF_STEP_LAG; slot++) {
        sf_array_unregister(&part->report[slot].flow);
        for (int piece = 0; piece < SF_MAX_PIECES; piece++)
            sf_array_unregister(&part->report[slot].chemistry[piece]);
        for (int stage = 0; stage < SF_MAX_STAGES; stage++)
            sf_array_unregister(&part->prescribed[slot][stage]);
    }
    sf_traces_free(&part->outbound);
    sf_block_free(&part->block);
    sf_arena_free(&part->arena);
}

size_t sf_part_element_bytes(const sf_kernel_set *set, sf_shape shape)
{
    const sf_problem *problem = set->problem;
    const sf_reference *reference = &set->shape[shape].reference;
    const bool affine = sf_mesh_describe(problem->mesh)->affine[shape];
    const int nodal = (sf_stage_count(&problem->scheme) + 2) * set->state_fields +
                      3 * SF_RECORD_FIELDS + problem->reactions;
    int doubles = nodal * reference->nodes + 2 * sf_geometry_rows_of(reference, affine).rows +
                  SF_CONNECTIVITY_ROWS(reference->face_points, reference->faces);
    if (problem->viscous)
        doubles += set->variables * (reference->nodes + reference->face_points);
    return (size_t)doubles * sizeof(double);
}
