#include "run/run.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/ranks.h"
#include "io/checkpoint_format.h"
#include "io/output.h"
#include "io/quoting.h"
#include "run/console.h"
#include "run/launch.h"
#include "run/schedule.h"
#include "tasks/usage.h"

#include <math.h>
#include <stdatomic.h>

typedef struct {
    const sf_run_options *options;
    const sf_run_tuning *tuning;
    sf_launched launched;
    sf_restart *restart;
    sf_output *output;
    sf_progress progress;
    double started, setup_seconds, checkpoint_deadline; /* wall time */
    int64_t first_step;
    bool has_checkpoint;
} run;

/* Why the time loop is asked to pause, in rising order of urgency. */
typedef enum {
    NO_PAUSE,
    CHECKPOINT_ASKED,
    OUT_OF_TIME,
    STOP_ASKED
} pause_reason;

typedef struct {
    bool history, snapshot, checkpoint;
} outputs;

static atomic_bool checkpoint_asked, stop_asked;

void sf_run_interrupt(bool stop)
{
    atomic_store(stop ? &stop_asked : &checkpoint_asked, true);
}

static pause_reason reason_to_pause(const run *self, double now)
{
    if (stop_asked)
        return STOP_ASKED;
    if (now - self->started >= self->launched.setup->time.wall_limit)
        return OUT_OF_TIME;
    return checkpoint_asked || now >= self->checkpoint_deadline ? CHECKPOINT_ASKED : NO_PAUSE;
}

static bool observe(void *context, const sf_timeline *timeline)
{
    run *self = context;
    const double now = sf_seconds();
    sf_progress_update(&self->progress, timeline, now);
    return reason_to_pause(self, now) != NO_PAUSE;
}

static sf_status set_initial_state(const sf_case *setup, sf_solution *solution, sf_error *error)
{
    sf_status status = SF_OK;
    int failed = solution->block_count;
#pragma omp parallel for schedule(dynamic)
    for (int k = 0; k < solution->block_count; k++) {
        sf_error reason;
        const sf_status set = sf_case_initial(setup, &solution->blocks[k], &reason);
#pragma omp critical
        if (set != SF_OK && k < failed) {
            failed = k;
            status = set;
            *error = reason;
        }
    }
    return sf_ranks_agree(status, error);
}

static sf_status write_open(run *self, outputs wanted, sf_error *error)
{
    const sf_simulation *simulation = &self->launched.simulation;
    const sf_solution *finished = &simulation->finished;
    const bool owes = simulation->standing.timeline.chemistry_owed > 0;
    if (wanted.history)
        SF_TRY(sf_output_history(self->output, finished, error));
    if (wanted.snapshot)
        SF_TRY(sf_output_snapshot(self->output, finished, error));
    if (wanted.checkpoint) {
        SF_TRY(sf_output_checkpoint(self->output, owes ? &simulation->standing : finished, finished,
                                    error));
        self->has_checkpoint = true;
        self->checkpoint_deadline = sf_seconds() + self->launched.setup->output.checkpoint_wall;
    }
    return SF_OK;
}

static sf_status write_due(run *self, outputs wanted, sf_error *error)
{
    sf_status status = sf_simulation_open(&self->launched.simulation, error);
    if (status == SF_OK)
        status = write_open(self, wanted, error);
    sf_simulation_close(&self->launched.simulation);
    return status;
}

static sf_status open_output(run *self, sf_error *error)
{
    sf_simulation *simulation = &self->launched.simulation;
    const sf_case *setup = self->launched.setup;
    const sf_output_options options = {.folder = self->launched.folder,
                                       .title = setup->title,
                                       .case_text = setup->text,
                                       .monitors = setup->output.monitors,
                                       .force = self->options->force,
                                       .restart = self->restart};
    SF_TRY(sf_simulation_open(simulation, error));
    SF_TRY(sf_output_open(&options, &simulation->finished, &self->output, error));
    sf_simulation_close(simulation);
    return sf_launched_settle(&self->launched, error);
}

static sf_status begin(run *self, sf_error *error)
{
    sf_simulation *simulation = &self->launched.simulation;
    SF_TRY(sf_launch_case(self->options, self->tuning, &self->launched, error));
    const sf_case *setup = self->launched.setup;
    SF_TRY(sf_launched_fits(&self->launched, error));
    SF_TRY(sf_simulation_allocate(simulation, error));
    if (self->options->restart)
        SF_TRY(sf_checkpoint_read(self->options->restart, &simulation->standing, &self->restart,
                                  error));
    else
        SF_TRY(set_initial_state(setup, &simulation->standing, error));
    SF_TRY(sf_simulation_start(simulation, error));
    SF_TRY(open_output(self, error));

    const sf_timeline *timeline = &simulation->marcher.timeline;
    sf_print_setup(setup->title, simulation);
    if (self->restart)
        sf_log("  restart    from step %lld, t = %g s", (long long)timeline->step, timeline->time);
    sf_log("  output     %s", self->launched.folder);
    if (self->restart && sf_case_is_over(setup, timeline))
        sf_warn("the checkpoint, at step %lld and t = %g s, leaves nothing to do; time.end and "
                "time.steps count from the original start",
                (long long)timeline->step, timeline->time);
    self->has_checkpoint =
        sf_rank() == 0 && sf_folder_holds(self->launched.folder, SF_CHECKPOINT_NAME);
    sf_ranks_broadcast(&self->has_checkpoint, sizeof self->has_checkpoint);
    self->first_step = timeline->step;
    self->progress = sf_progress_start(timeline, setup->time.end, setup->time.steps);
    self->checkpoint_deadline = sf_seconds() + setup->output.checkpoint_wall;
    self->setup_seconds = sf_seconds() - self->started;
    return SF_OK;
}

/* Runs until the case is over, or `paused` says why not. */
static sf_status march_and_write(run *self, pause_reason *paused, sf_error *error)
{
    const sf_case *setup = self->launched.setup;
    const sf_timeline *timeline = &self->launched.simulation.marcher.timeline;
    SF_TRY(write_due(self, (outputs){.history = true, .snapshot = true}, error));
    while (!sf_case_is_over(setup, timeline)) {
        const sf_schedule due = sf_schedule_after(setup, timeline);
        sf_goal goal = sf_schedule_goal(setup, &due);
        goal.observe = observe;
        goal.context = self;
        SF_TRY(sf_simulation_advance(&self->launched.simulation, &goal, error));

        double reason = reason_to_pause(self, sf_seconds());
        if (reason == CHECKPOINT_ASKED)
            checkpoint_asked = false;
        sf_ranks_reduce(&reason, 1, SF_RANKS_MAX);
        if (sf_case_is_over(setup, timeline))
            break;
        if (reason >= OUT_OF_TIME) {
            *paused = (pause_reason)reason;
            break;
        }
        const bool snapshot = timeline->time >= due.snapshot;
        const outputs wanted = {.history = snapshot || timeline->time >= due.history ||
                                           timeline->step >= due.history_step,
                                .snapshot = snapshot,
                                .checkpoint =
                                    reason == CHECKPOINT_ASKED || timeline->time >= due.checkpoint};
        if (wanted.history || wanted.checkpoint)
            SF_TRY(write_due(self, wanted, error));
    }
    return SF_OK;
}

/* Writes the last state, if there is a good one, and then the summary and the report. */
static sf_status finish(run *self, sf_run_ending ending, bool has_state, sf_arena *arena,
                        sf_error *error)
{
    sf_simulation *simulation = &self->launched.simulation;
    const bool failed = ending.outcome == SF_RUN_FAILED;
    sf_run_statistics statistics;
    sf_error ignored; /* the first failure is the one to tell */
    sf_status status = has_state ? sf_simulation_open(simulation, error) : SF_ERR_SYSTEM;
    /* An earlier checkpoint is a better place to go back to than the brink of a failure. */
    if (status == SF_OK)
        status = write_open(self, (outputs){true, true, !failed || !self->has_checkpoint}, error);
    sf_solution last = simulation->finished;
    if (status != SF_OK) {
        last = (sf_solution){.problem = simulation->set.problem,
                             .timeline = simulation->marcher.timeline,
                             .totals = simulation->marcher.totals};
        ending = (sf_run_ending){.outcome = SF_RUN_FAILED,
                                 .reason = failed ? ending.reason : error->message};
    }

    sf_error *later = status == SF_OK ? error : &ignored;
    sf_status summed = sf_simulation_statistics(simulation, arena, &statistics, later);
    statistics.setup_seconds = self->setup_seconds;
    ending.statistics = &statistics;
    if (summed == SF_OK)
        summed = sf_output_finish(self->output, &last, &ending, later);
    if (summed == SF_OK && !failed) {
        sf_print_usage(&statistics, last.problem, last.timeline.step - self->first_step);
        sf_log("  report     %s/report.html", self->launched.folder);
    }
    return status != SF_OK ? status : summed;
}

static sf_status tell_of_stop(const run *self, const char *reason, sf_error *error)
{
    sf_buffer folder = {0};
    sf_shell_word(&folder, self->launched.folder);
    if (sf_buffer_check(&folder, error) == SF_OK)
        sf_error_write(error, NULL, 0,
                       "the run stopped at t = %g s, as %s; carry on with --restart %s",
                       self->launched.simulation.marcher.timeline.time, reason, folder.text);
    sf_buffer_free(&folder);
    return SF_ERR_SYSTEM;
}

static sf_status run_to_end(run *self, sf_error *error)
{
    pause_reason paused = NO_PAUSE;
    sf_run_ending ending = {.outcome = SF_RUN_COMPLETE};
    const sf_status status = march_and_write(self, &paused, error);
    sf_progress_clear(&self->progress);
    if (status != SF_OK)
        ending = (sf_run_ending){.outcome = SF_RUN_FAILED, .reason = error->message};
    else if (paused != NO_PAUSE)
        ending = (sf_run_ending){.outcome = SF_RUN_STOPPED,
                                 .reason = paused == OUT_OF_TIME ? "the wall-time limit was reached"
                                                                 : "it was asked to stop"};

    sf_arena arena = {0};
    sf_error later;
    const bool has_state =
        status == SF_OK || (status != SF_ERR_SYSTEM && self->launched.simulation.marcher.intact);
    const sf_status finished =
        finish(self, ending, has_state, &arena, status == SF_OK ? error : &later);
    sf_arena_free(&arena);
    SF_TRY(status);
    SF_TRY(finished);
    return paused == NO_PAUSE ? SF_OK : tell_of_stop(self, ending.reason, error);
}

sf_status sf_run_tuned(const sf_run_options *options, const sf_run_tuning *tuning, sf_error *error)
{
    SF_TRY(sf_ranks_start(error));
    run *self = calloc(1, sizeof *self);
    sf_status status = sf_ranks_agree(self ? SF_OK : SF_OUT_OF_MEMORY(error), error);
    if (status == SF_OK) {
        self->options = options;
        self->tuning = tuning;
        self->started = sf_seconds();
        status = begin(self, error);
        if (status == SF_OK)
            status = run_to_end(self, error);
        status = sf_launched_free(&self->launched, status, error);
        sf_output_free(self->output); /* last, since it holds the lock on the folder */
        sf_restart_free(self->restart);
    }
    stop_asked = checkpoint_asked = false;
    free(self);
    return status;
}

sf_status sf_run(const sf_run_options *options, sf_error *error)
{
    return sf_run_tuned(options, &(sf_run_tuning){0}, error);
}
