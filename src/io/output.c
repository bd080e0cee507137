#include "io/output.h"

#include "base/ranks.h"
#include "io/folder.h"
#include "io/history.h"
#include "io/series.h"
#include "io/snapshot.h"
#include "io/summary.h"

#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

struct sf_output {
    sf_output_options options;
    sf_variables variables;
    sf_output_progress progress;
    sf_history history;
    sf_folder_claim claim; /* on rank 0 */
    sf_buffer series;      /* the same */
    sf_arena arena;
};

/* For rank 0. A restart into another folder starts a series of its own there. */
static sf_status take_folder(sf_output *output, sf_error *error)
{
    const sf_output_options *options = &output->options;
    const sf_output_progress *earlier = options->restart ? &options->restart->progress : NULL;
    sf_output_progress *progress = &output->progress;
    SF_TRY(sf_folder_take(options->folder, earlier, options->force, &output->claim, error));
    if (earlier && output->claim.continued) {
        progress->run_id = earlier->run_id;
        progress->snapshots = earlier->snapshots;
        progress->snapshot_step = earlier->snapshot_step;
    } else if (getentropy(&progress->run_id, sizeof progress->run_id) != 0) {
        return SF_FILE_FAIL(error, "draw an identifier for", options->folder);
    }
    return SF_OK;
}

static sf_status start_files(sf_output *output, int64_t step, sf_error *error)
{
    sf_output_progress *progress = &output->progress;
    const char *folder = output->options.folder;
    const sf_path history = sf_path_in(folder, SF_HISTORY_NAME);
    progress->snapshot_step = -1;
    SF_TRY_ALL(sf_rank() ? SF_OK : take_folder(output, error), error);
    sf_ranks_broadcast(&progress->run_id, sizeof progress->run_id);
    sf_ranks_broadcast(&progress->snapshots, sizeof progress->snapshots);
    sf_ranks_broadcast(&progress->snapshot_step, sizeof progress->snapshot_step);
    SF_TRY(sf_history_open(&output->history, history.text, step, error));
    SF_TRY_ALL(sf_rank() ? SF_OK : sf_folder_rewind(folder, progress->snapshots, error), error);
    return sf_ranks_agree(sf_rank() ? SF_OK : sf_series_resume(folder, &output->series, error),
                          error);
}

sf_status sf_output_open(const sf_output_options *options, const sf_solution *start,
                         sf_output **output, sf_error *error)
{
    sf_output *made = *output = calloc(1, sizeof *made);
    if (made)
        *made = (sf_output){.options = *options, .claim.lock = -1};
    SF_TRY_ALL(made ? sf_variables_of(start->problem, &made->arena, &made->variables, error)
                    : SF_OUT_OF_MEMORY(error),
               error);
    sf_conservation *conservation = &made->progress.conservation;
    SF_TRY(sf_conservation_start(&made->variables, start, &made->arena, conservation, error));
    if (options->restart)
        sf_conservation_resume(conservation, &options->restart->progress.conservation,
                               options->restart->converted);
    SF_TRY(sf_history_prepare(&options->monitors, &made->variables, conservation, start,
                              &made->history, error));
    return start_files(made, start->timeline.step, error);
}

void sf_output_free(sf_output *output)
{
    if (!output)
        return;
    sf_history_free(&output->history);
    sf_buffer_free(&output->series);
    if (output->claim.lock >= 0)
        close(output->claim.lock);
    sf_arena_free(&output->arena);
    free(output);
}

static sf_status take_totals(sf_output *output, const sf_solution *solution, sf_error *error)
{
    SF_TRY(sf_solution_check(&output->variables, solution, error));
    return sf_conservation_update(&output->variables, solution, &output->progress.conservation,
                                  error);
}

sf_status sf_output_history(sf_output *output, const sf_solution *solution, sf_error *error)
{
    if (solution->timeline.step == output->history.step)
        return SF_OK;
    SF_TRY(take_totals(output, solution, error));
    return sf_history_append(&output->history, solution, error);
}

sf_status sf_output_snapshot(sf_output *output, const sf_solution *solution, sf_error *error)
{
    sf_output_progress *progress = &output->progress;
    if (solution->timeline.step == progress->snapshot_step)
        return SF_OK;
    const sf_path path = sf_snapshot_path(output->options.folder, progress->snapshots);
    SF_TRY(sf_solution_check(&output->variables, solution, error));
    SF_TRY(sf_snapshot_write(path.text, progress->run_id, &output->variables, solution, error));
    const int64_t number = progress->snapshots++;
    progress->snapshot_step = solution->timeline.step;
    const sf_status status =
        sf_rank() ? SF_OK
                  : sf_series_extend(output->options.folder, number, solution->timeline.time,
                                     &output->series, error);
    return sf_ranks_agree(status, error);
}

sf_status sf_output_checkpoint(sf_output *output, const sf_solution *standing,
                               const sf_solution *finished, sf_error *error)
{
    const sf_path path = sf_path_in(output->options.folder, SF_CHECKPOINT_NAME);
    SF_TRY(sf_solution_check(&output->variables, standing, error));
    SF_TRY(take_totals(output, finished, error));
    return sf_checkpoint_write(path.text, output->options.case_text, &output->progress, standing,
                               finished, error);
}

/* The summary is written even if the history cannot be read, and before the report. */
static sf_status write_ending(sf_summary *summary, sf_arena *arena, sf_error *error)
{
    const sf_path history = sf_path_in(summary->folder, SF_HISTORY_NAME);
    const sf_status status = sf_table_read(history.text, arena, &summary->history, error);
    if (status != SF_OK)
        summary->history = (sf_table){0};
    SF_TRY(sf_summary_write(summary, error));
    SF_TRY(sf_report_write(summary, error));
    return status;
}

sf_status sf_output_finish(sf_output *output, const sf_solution *last, const sf_run_ending *ending,
                           sf_error *error)
{
    static const char *const statuses[] = {
        [SF_RUN_COMPLETE] = "ok", [SF_RUN_STOPPED] = "stopped", [SF_RUN_FAILED] = "failed"};
    uint64_t blocks = (uint64_t)last->block_count;
    sf_ranks_reduce_counts(&blocks, 1, SF_RANKS_SUM);
    sf_error unsound;
    const sf_status state = blocks ? take_totals(output, last, &unsound) : SF_OK;
    const bool newly_failed = state != SF_OK && ending->outcome != SF_RUN_FAILED;
    const uint64_t hash = sf_solution_hash(&output->variables, last);

    sf_summary summary = {.folder = output->options.folder,
                          .title = output->options.title,
                          .case_text = output->options.case_text,
                          .status = statuses[newly_failed ? SF_RUN_FAILED : ending->outcome],
                          .reason = newly_failed ? unsound.message : ending->reason,
                          .problem = last->problem,
                          .timeline = last->timeline,
                          .totals = last->totals,
                          .conservation = &output->progress.conservation,
                          .state_hash = blocks && state == SF_OK ? &hash : NULL,
                          .statistics = ending->statistics};
    SF_TRY_ALL(sf_rank() ? SF_OK : write_ending(&summary, &output->arena, error), error);
    return newly_failed ? SF_FAIL(error, state, "%s", unsound.message) : SF_OK;
}
