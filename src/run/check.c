#include "run/check.h"

#include "base/log.h"
#include "base/ranks.h"
#include "run/console.h"
#include "run/launch.h"
#include "tasks/prescribe.h"

#include <math.h>

typedef struct {
    double rate; /* 1/s; the largest (2p + 1)(|v| + c) / h */
    uint64_t *probe_found;
} findings;

/* An estimate for the summary; the kernels find the true limit. */
static double fastest_rate(const sf_part *part, double *concentration)
{
    const sf_kernel_set *set = part->set;
    const sf_block *block = &part->block;
    const sf_geometry_rows rows = sf_geometry_rows_of(block->reference, block->affine);
    const int species = set->thermo.species_count;
    const size_t stride = (size_t)block->reference->nodes * SF_LANES;
    double rate = 0;
    for (int element = 0; element < block->elements; element++) {
        const double *node =
            (double *)part->state[0].host + sf_block_index(block, set->state_fields, element, 0, 0);
        for (int s = 0; s < species; s++)
            concentration[s] = node[s * stride];
        double momentum = 0;
        for (int k = 0; k < set->dimension; k++)
            momentum = hypot(momentum, node[(SF_FIELD_MOMENTUM(species) + k) * stride]);
        const double temperature = node[SF_FIELD_TEMPERATURE(species, set->dimension) * stride];
        const double speed = momentum / sf_mixture_density(&set->thermo, concentration) +
                             sf_mixture_sound_speed(&set->thermo, concentration, temperature);
        const size_t row = (size_t)(element / SF_LANES) * rows.rows + rows.size;
        rate = fmax(rate, speed / block->geometry[row * SF_LANES + element % SF_LANES]);
    }
    return (2 * block->reference->degree + 1) * rate;
}

static sf_status check_part(const sf_case *setup, sf_part *part, findings *found, sf_error *error)
{
    sf_block_fields fields = {
        .block = &part->block, .state = part->state[0].host, .record = part->record.host};
    double *concentration;
    SF_NEW(&part->arena, concentration, setup->problem.mechanism->species_count, error);
    SF_TRY(sf_case_initial(setup, &fields, error));
    if (part->prescribed[0][0].host)
        SF_TRY(sf_prescribe(part, 0, part->prescribed[0][0].host, error));
    found->rate = fmax(found->rate, fastest_rate(part, concentration));
    for (int k = 0; k < setup->output.monitors.probe_count; k++) {
        double point[3];
        if (!found->probe_found[k])
            found->probe_found[k] =
                sf_block_locate(&part->block, setup->output.monitors.probes[k].position, point) >=
                0;
    }
    return SF_OK;
}

static sf_status check_blocks(const sf_launched *launched, findings *found, sf_error *error)
{
    const sf_case *setup = launched->setup;
    sf_runtime_resume();
    const int blocks = sf_mesh_describe(setup->problem.mesh)->blocks;
    for (int block = sf_rank(); block < blocks; block += sf_rank_count()) {
        sf_part part = {0};
        sf_status status =
            sf_part_create(&launched->simulation.set, block, &(sf_part_options){0}, &part, error);
        if (status == SF_OK)
            status = check_part(setup, &part, found, error);
        sf_part_free(&part);
        SF_TRY(status);
    }
    return SF_OK;
}

static sf_status check_probes(const sf_case *setup, findings *found, sf_error *error)
{
    sf_ranks_reduce_counts(found->probe_found, setup->output.monitors.probe_count, SF_RANKS_MAX);
    for (int k = 0; k < setup->output.monitors.probe_count; k++) {
        const sf_probe *probe = &setup->output.monitors.probes[k];
        if (!found->probe_found[k])
            return SF_FAIL_AT(error, probe->file, probe->line, "probe '%s' lies outside the mesh",
                              probe->name);
    }
    return SF_OK;
}

static sf_status check(const sf_run_options *options, const sf_run_tuning *tuning,
                       sf_launched *launched, sf_arena *arena, sf_error *error)
{
    findings found = {0};
    SF_TRY(sf_launch_case(options, tuning, launched, error));
    const sf_case *setup = launched->setup;
    sf_print_setup(setup->title, &launched->simulation);
    sf_error shortage;
    if (sf_launched_fits(launched, &shortage) != SF_OK)
        sf_warn("it could not run here: %s", shortage.message);
    found.probe_found = sf_arena_alloc(arena, (size_t)setup->output.monitors.probe_count + 1,
                                       sizeof *found.probe_found);
    SF_TRY_ALL(found.probe_found ? check_blocks(launched, &found, error) : SF_OUT_OF_MEMORY(error),
               error);
    SF_TRY(check_probes(setup, &found, error));
    sf_ranks_reduce(&found.rate, 1, SF_RANKS_MAX);

    const double step = fmin(setup->problem.scheme.cfl / found.rate, setup->problem.max_step);
    const double state =
        8e-6 * (double)sf_node_count(&setup->problem) * launched->simulation.set.state_fields;
    sf_log("  steps      about %.3g of %.2e s, by the initial wave speeds%s",
           fmin(ceil(setup->time.end / step), (double)setup->time.steps), step,
           setup->problem.viscous ? "; diffusion will ask for more" : "");
    sf_log("  files      about %.1f MB to a copy of the state", state);
    sf_log("The case is valid, and its kernels are compiled.");
    return SF_OK;
}

sf_status sf_check(const sf_run_options *options, const sf_run_tuning *tuning, sf_error *error)
{
    sf_arena arena = {0};
    sf_launched launched = {0};
    sf_run_options here = *options;
    here.output = "."; /* for the scratch folder in which ranks share a Gmsh mesh */
    const sf_status status =
        sf_launched_free(&launched, check(&here, tuning, &launched, &arena, error), error);
    sf_arena_free(&arena);
    return status;
}
