#include "run/console.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/ranks.h"
#include "codelets/isa.h"
#include "run/launch.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

/* Seconds between progress lines. */
#define TERMINAL_PERIOD 0.5
#define LOG_PERIOD 10.0

typedef struct {
    char text[96];
} phrase;

static phrase duration(double seconds)
{
    phrase words;
    if (seconds < 100)
        snprintf(words.text, sizeof words.text, "%.0f s", seconds);
    else if (seconds < 6000)
        snprintf(words.text, sizeof words.text, "%.0f min", seconds / 60);
    else
        snprintf(words.text, sizeof words.text, "%.1f h", seconds / 3600);
    return words;
}

static phrase element_counts(const sf_mesh_info *mesh)
{
    phrase words = {{0}};
    size_t used = 0;
    for (int shape = 0; shape < SF_SHAPES; shape++)
        if (mesh->shape_elements[shape] > 0 && used < sizeof words.text)
            used += (size_t)snprintf(words.text + used, sizeof words.text - used, "%s%lld %s",
                                     used ? ", " : "", (long long)mesh->shape_elements[shape],
                                     sf_shape_name(shape));
    return words;
}

static void print_machine(const sf_simulation *simulation)
{
    const sf_runtime *runtime = sf_runtime_current();
    const sf_resources *resources = &simulation->resources;
    const sf_isa *isa;
    sf_error ignored; /* the kernels were compiled for it, so it is known */
    sf_log("  machine    %d rank%s, %d CPU worker%s (%s), %d device%s; scheduler %s",
           resources->ranks, resources->ranks == 1 ? "" : "s", resources->cpu_workers,
           resources->cpu_workers == 1 ? "" : "s",
           sf_isa_current(&isa, &ignored) == SF_OK ? isa->name : "?", resources->devices,
           resources->devices == 1 ? "" : "s", runtime->scheduler);
    for (int k = 0; k < runtime->devices.count; k++)
        sf_log("             %s: %s", sf_device_kind_name(runtime->devices.kind),
               runtime->devices.devices[k].name);
    sf_log("  blocks     %d%s; about %.1f MB of fields",
           sf_mesh_describe(simulation->set.problem->mesh)->blocks,
           simulation->fuses_steps ? ", many steps to a task" : "",
           sf_field_bytes(&simulation->set) / 1e6);
}

void sf_print_setup(const char *title, const sf_simulation *simulation)
{
    static const char *const limiters[] = {"no", "positivity", "positivity and entropy"};
    const sf_problem *problem = simulation->set.problem;
    const sf_scheme *scheme = &problem->scheme;
    const sf_mesh_info *mesh = sf_mesh_describe(problem->mesh);
    sf_log("%s", title);
    sf_log("  equations  %s, %d species, %d reactions%s",
           problem->viscous ? "Navier-Stokes" : "Euler", problem->mechanism->species_count,
           problem->mechanism->reaction_count,
           problem->reactions || problem->mechanism->reaction_count == 0 ? "" : " (switched off)");
    sf_log("  mesh       %dD, %s; %lld nodes at degree %d", mesh->dimension,
           element_counts(mesh).text, (long long)sf_node_count(problem), scheme->degree);
    sf_log("  scheme     SSP-RK%d at CFL %g, %s flux, %s limiter, %sartificial viscosity",
           sf_stage_count(scheme), scheme->cfl,
           scheme->over_integrated ? "over-integrated" : "collocated", limiters[scheme->limiter],
           scheme->artificial_viscosity ? "" : "no ");
    if (problem->reactions)
        sf_log("  chemistry  DGODE up to degree %d, rtol %g, atol %g", problem->ode_max_degree,
               problem->ode_rtol, problem->ode_atol);
    print_machine(simulation);
}

static double share_done(const sf_progress *progress, const sf_timeline *timeline)
{
    return fmax(timeline->time / progress->end_time,
                (double)timeline->step / (double)progress->end_step);
}

sf_progress sf_progress_start(const sf_timeline *timeline, double end_time, int64_t end_step)
{
    sf_progress progress = {.end_time = end_time,
                            .end_step = end_step,
                            .printed_at = sf_seconds(),
                            .terminal = isatty(STDERR_FILENO)};
    progress.printed_share = share_done(&progress, timeline);
    return progress;
}

void sf_progress_update(sf_progress *progress, const sf_timeline *timeline, double now)
{
    const double elapsed = now - progress->printed_at;
    if (elapsed < (progress->terminal ? TERMINAL_PERIOD : LOG_PERIOD) || !sf_log_enabled())
        return;
    const double share = share_done(progress, timeline);
    if (share <= progress->printed_share)
        return;
    /* The pace changes as a front grows, so recent seconds count most. */
    const double pace = elapsed / (share - progress->printed_share);
    const double weight = progress->seconds_per_share > 0 ? fmin(elapsed / 5, 1) : 1;
    progress->seconds_per_share += weight * (pace - progress->seconds_per_share);
    fprintf(stderr, "%s%5.1f%%  step %lld  t = %.4e s  dt = %.2e s  %s left%s",
            progress->terminal ? "\r" : "", 100 * share, (long long)timeline->step, timeline->time,
            timeline->last_step, duration((1 - share) * progress->seconds_per_share).text,
            progress->terminal ? "\033[K" : "\n");
    progress->line_open = progress->terminal;
    progress->printed_at = now;
    progress->printed_share = share;
}

void sf_progress_clear(sf_progress *progress)
{
    if (progress->line_open)
        fputs("\r\033[K", stderr);
    progress->line_open = false;
}

void sf_print_usage(const sf_run_statistics *statistics, const sf_problem *problem, int64_t steps)
{
    const int workers = statistics->workers[SF_ON_CPU] + statistics->workers[SF_ON_OPENCL] +
                        statistics->workers[SF_ON_CUDA];
    const double available = statistics->loop_seconds * workers;
    const double node_steps = (double)sf_node_count(problem) * (double)steps;
    if (steps == 0)
        return;
    sf_log("\n  %-12s %12s %10s %7s %14s", "codelet", "tasks", "seconds", "share", "ns/node/step");
    for (const sf_codelet_statistics *row = statistics->codelets;
         row < statistics->codelets + statistics->codelet_count; row++)
        sf_log("  %-12s %12" PRId64 " %10.3f %6.1f%% %14.1f", row->name,
               row->tasks[SF_ON_CPU] + row->tasks[SF_ON_OPENCL] + row->tasks[SF_ON_CUDA],
               row->seconds, 100 * row->seconds / available, 1e9 * row->seconds / node_steps);
    sf_log("  %-12s %12s %10.3f %6.1f%%", "idle", "", statistics->idle_share * available,
           100 * statistics->idle_share);
    sf_log("  %lld steps in %.2f s, after %.2f s of set-up", (long long)steps,
           statistics->loop_seconds, statistics->setup_seconds);
    if (statistics->ranks > 1)
        sf_log("  imbalance %.3f; %lld blocks migrated", statistics->imbalance,
               (long long)statistics->migrations);
}
