/* starflame batch: many cases, or a sweep. */
#include "run/batch.h"
#include "cli/options.h"
#include "cli/verbs.h"

static sf_status run_batch(sf_batch *batch, bool list, sf_error *error)
{
    SF_TRY(sf_batch_plan(batch, error));
    if (list) {
        for (int j = 0; j < batch->job_count; j++)
            puts(batch->jobs[j].name);
        return SF_OK;
    }
    SF_TRY(sf_batch_run(batch, error));
    return sf_batch_report(batch, stdout, error);
}

sf_status sf_verb_batch(int argc, char **argv, sf_error *error)
{
    sf_batch_options asked = {0};
    sf_option_list settings = {0};
    bool list = false;
    const sf_option options[] = {
        {"FILE", NULL, "a batch file, or a single case", .text = &asked.path, .required = true},
        {"--output", "DIR", "where the results go (default: output/ and the file's name)",
         .text = &asked.folder, .letter = 'o'},
        {"--cores", "N", "how many the runs share (default: all at hand)", .integer = &asked.cores,
         .positive = true},
        {"--set", "KEY=VALUE", "changes a key of every case", .list = &settings},
        {"--launcher", "WORDS", "starts and places each run, as in 'srun -n {ranks} -c {workers}'",
         .text = &asked.launcher},
        {"--force", NULL, "replaces results whose case has changed", .flag = &asked.force},
        {"--list", NULL, "prints the names of the runs, and starts none", .flag = &list},
        {0},
    };
    const sf_command command = {
        "Runs a list of cases, or a sweep, side by side, and checks what each case expects.\n"
        "Given again, it skips the runs that are finished and resumes the others.",
        "starflame batch sweep.yaml -o sweep --cores 8", options};
    SF_TRY(sf_parse_options(&command, argc, argv, error));
    asked.settings = settings.values;
    asked.setting_count = settings.count;
    sf_batch batch = {&asked};
    const sf_status status = run_batch(&batch, list, error);
    sf_arena_free(&batch.arena);
    return status;
}
