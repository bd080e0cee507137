#include "run/launch.h"

#include "base/hash.h"
#include "base/log.h"
#include "base/ranks.h"
#include "io/document.h"

#include <stdio.h>
#include <stdlib.h>

#define TRACE_NAME "trace"

enum {
    TRACED_STEPS = 20
};

sf_status sf_option_choice(const char *option, const char *word, const char *names, int *choice,
                           sf_error *error)
{
    *choice = 0;
    for (const char *name = names; word; ++*choice) {
        const size_t length = strcspn(name, "|");
        if (strlen(word) == length && strncmp(word, name, length) == 0)
            break;
        if (!name[length])
            return SF_FAIL(error, SF_ERR_INPUT, "%s must be one of %s, not '%s'", option, names,
                           word);
        name += length + 1;
    }
    return SF_OK;
}

static sf_status name_folder(const sf_run_options *options, char folder[PATH_MAX], sf_error *error)
{
    if (options->output && (!*options->output || strlen(options->output) >= PATH_MAX - 64))
        return SF_FAIL(error, SF_ERR_INPUT, "the name of the output folder is empty or too long");
    if (options->output) {
        snprintf(folder, PATH_MAX, "%s", options->output);
        return SF_OK;
    }
    sf_arena arena = {0};
    const char *name = NULL;
    const sf_status status = sf_document_name(&arena, options->path, &name, error);
    if (status == SF_OK)
        snprintf(folder, PATH_MAX, "output/%.255s%s%.255s", name, options->variant ? "-" : "",
                 options->variant ? options->variant : "");
    sf_arena_free(&arena);
    return status;
}

static sf_status translate(const sf_run_options *options, const sf_run_tuning *tuning,
                           sf_launched *launched, sf_simulation_options *result, sf_error *error)
{
    int device, balance, fusion;
    if (!options->path)
        return SF_FAIL(error, SF_ERR_INPUT, "no case was named");
    if (tuning->trace_from < 0)
        return SF_FAIL(error, SF_ERR_INPUT, "--trace-from cannot be negative");
    SF_TRY(sf_option_choice("--device", options->device, SF_DEVICE_NAMES, &device, error));
    SF_TRY(sf_option_choice("--balance", options->balance, SF_BALANCE_NAMES, &balance, error));
    SF_TRY(sf_option_choice("--fuse", tuning->fuse, SF_FUSION_NAMES, &fusion, error));
    SF_TRY(name_folder(options, launched->folder, error));
    launched->cost_log = sf_path_in(launched->folder, "costs.csv");
    *result = (sf_simulation_options){
        .runtime = {.workers = options->workers > 0 ? options->workers
                               : options->workers   ? 0
                                                    : SF_DEFAULT_WORKERS,
                    .device = device,
                    .scheduler = options->scheduler,
                    .trace_folder = options->trace ? launched->trace_folder.text : NULL},
        .block_elements = tuning->block_size,
        .fusion = fusion,
        .balance = balance,
        .cost_log = tuning->cost_log ? launched->cost_log.text : NULL,
        .trace_from = tuning->trace_from,
        .trace_steps = tuning->trace_steps ? tuning->trace_steps : TRACED_STEPS};
    return SF_OK;
}

static uint64_t hash_of_text(const char *text)
{
    return text ? sf_hash(0, text, strlen(text)) : 0;
}

static sf_status check_same(const char *what, uint64_t own, sf_error *error)
{
    uint64_t first = own;
    sf_ranks_broadcast(&first, sizeof first);
    return sf_ranks_agree(first == own ? SF_OK
                                       : SF_FAIL(error, SF_ERR_INPUT,
                                                 "ranks 0 and %d differ in %s, which must be the "
                                                 "same on all",
                                                 sf_rank(), what),
                          error);
}

/* A launcher can give each rank its own command line. Ranks that differed in one of these would
 * wait for each other forever. */
static sf_status check_same_options(const sf_run_options *options,
                                    const sf_simulation_options *machine, const char *folder,
                                    sf_error *error)
{
    SF_TRY(check_same("--output", hash_of_text(folder), error));
    SF_TRY(check_same("--restart", hash_of_text(options->restart), error));
    SF_TRY(check_same("--balance", machine->balance, error));
    SF_TRY(check_same("--block-size", (uint64_t)machine->block_elements, error));
    SF_TRY(check_same("--cost-log", machine->cost_log != NULL, error));
    SF_TRY(check_same("--trace", options->trace, error));
    SF_TRY(check_same("--trace-from", (uint64_t)machine->trace_from, error));
    return check_same("--trace-steps", (uint64_t)machine->trace_steps, error);
}

static sf_status place_trace(sf_launched *launched, sf_error *error)
{
    SF_TRY_ALL(sf_rank() ? SF_OK : sf_scratch_make(launched->folder, &launched->scratch, error),
               error);
    launched->trace_folder = sf_path_in(launched->scratch.path.text, TRACE_NAME);
    sf_ranks_broadcast(&launched->trace_folder, sizeof launched->trace_folder);
    return SF_OK;
}

static sf_status open_shared_mesh(void *context, const sf_mesh_options *asked, sf_mesh **mesh,
                                  sf_error *error)
{
    const sf_mesh_options prepared = {
        .path = context, .scale = 1, .source = asked->source, .line = asked->line};
    return sf_mesh_create(&prepared, mesh, error);
}

static sf_status load(const sf_run_options *options, sf_launched *launched, sf_error *error)
{
    const sf_case_options asked = {.path = options->path,
                                   .variant = options->variant,
                                   .settings = options->settings,
                                   .setting_count = options->setting_count,
                                   .create_mesh =
                                       launched->shared_mesh.text[0] ? open_shared_mesh : NULL,
                                   .mesh_context = launched->shared_mesh.text};
    sf_case_free(launched->setup);
    launched->setup = NULL;
    return sf_case_load(&asked, &launched->setup, error);
}

/* Rank 0 alone has read the Gmsh file. It saves it in blocks, so that no rank keeps the whole. */
static sf_status share_mesh(sf_launched *launched, sf_error *error)
{
    const sf_problem *problem = &launched->setup->problem;
    if (!launched->setup->mesh_path || sf_mesh_describe(problem->mesh)->blocks > 0)
        return SF_OK;
    SF_TRY(sf_simulation_cut(&launched->simulation, problem, error));
    SF_TRY(sf_scratch_make(launched->folder, &launched->scratch, error));
    launched->shared_mesh = sf_path_in(launched->scratch.path.text, "mesh.h5");
    return sf_mesh_save(problem->mesh, launched->shared_mesh.text, error);
}

sf_status sf_launch_case(const sf_run_options *options, const sf_run_tuning *tuning,
                         sf_launched *launched, sf_error *error)
{
    const bool first = sf_rank() == 0;
    const sf_log_level level = !first           ? SF_LOG_NOTHING
                               : options->quiet ? SF_LOG_WARNINGS
                                                : SF_LOG_ALL;
    sf_simulation_options machine;
    sf_log_set_level(level);
    SF_TRY_ALL(translate(options, tuning, launched, &machine, error), error);
    SF_TRY(check_same_options(options, &machine, launched->folder, error));
    SF_TRY_ALL(first ? load(options, launched, error) : SF_OK, error);
    if (options->trace)
        SF_TRY(place_trace(launched, error));
    SF_TRY(sf_simulation_launch(first ? &launched->setup->problem : NULL, &machine,
                                &launched->simulation, error));
    if (sf_rank_count() > 1) {
        SF_TRY_ALL(first ? share_mesh(launched, error) : SF_OK, error);
        sf_ranks_broadcast(&launched->shared_mesh, sizeof launched->shared_mesh);
        sf_log_set_level(SF_LOG_NOTHING); /* the case's warnings have been given */
        const sf_status status =
            !first || launched->shared_mesh.text[0] ? load(options, launched, error) : SF_OK;
        sf_log_set_level(level);
        SF_TRY_ALL(status, error);
        SF_TRY(check_same("the case or its --set", hash_of_text(launched->setup->text), error));
        SF_TRY(check_same("the mechanism", launched->setup->mechanism->hash, error));
    }
    return sf_simulation_prepare(&launched->setup->problem, &launched->simulation, error);
}

double sf_field_bytes(const sf_kernel_set *set)
{
    const sf_mesh_info *mesh = sf_mesh_describe(set->problem->mesh);
    double bytes = 0;
    for (int shape = 0; shape < SF_SHAPES; shape++)
        if (mesh->shape_elements[shape] > 0)
            bytes +=
                (double)mesh->shape_elements[shape] * (double)sf_part_element_bytes(set, shape);
    return bytes;
}

sf_status sf_launched_fits(const sf_launched *launched, sf_error *error)
{
    const double needed = sf_field_bytes(&launched->simulation.set);
    double memory = sf_runtime_current()->machine.memory;
    sf_ranks_reduce(&memory, 1, SF_RANKS_SUM);
    if (needed <= memory)
        return SF_OK;
    return SF_FAIL(
        error, SF_ERR_SYSTEM,
        "the fields need %.1f GB of memory, and there are %.1f GB for this job; use fewer "
        "elements, a lower degree, or more nodes or memory",
        needed / 1e9, memory / 1e9);
}

sf_status sf_launched_settle(sf_launched *launched, sf_error *error)
{
    launched->holds_folder = true;
    if (sf_rank() == 0)
        sf_scratch_sweep(launched->folder, &launched->scratch);
    return sf_simulation_log_costs(&launched->simulation, error);
}

sf_status sf_launched_free(sf_launched *launched, sf_status status, sf_error *error)
{
    sf_error reason, later;
    sf_status stopped = sf_simulation_free(&launched->simulation, &reason);
    sf_case_free(launched->setup);
    /* Even a trace that could not be converted is kept, with the converter's log. */
    if (sf_rank() == 0 && launched->holds_folder && launched->trace_folder.text[0]) {
        const sf_status moved = sf_scratch_publish(&launched->scratch, TRACE_NAME, launched->folder,
                                                   stopped == SF_OK ? &reason : &later);
        stopped = stopped == SF_OK ? moved : stopped;
    }
    stopped = sf_ranks_agree(stopped, &reason);
    sf_scratch_remove(launched->folder, &launched->scratch);
    if (status != SF_OK || stopped == SF_OK)
        return status;
    *error = reason;
    return stopped;
}
