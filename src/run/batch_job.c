/* One run of a batch: what its folder holds, how it starts, and what it came to. */
#include "run/batch.h"

#include "base/number.h"
#include "base/text.h"
#include "io/document.h"
#include "io/folder.h"

#include <math.h>
#include <sys/wait.h>
#include <unistd.h>

#define RECORD_NAME "batch-record.txt"
#define RECORD_START "starflame batch record, version 1\n"

const char *sf_job_result(const sf_job *job)
{
    static const char *const words[] = {"not run", "running", "pass", "fail", "stopped", "error"};
    return words[job->state];
}

sf_status sf_job_settle(sf_batch *batch, sf_job *job, sf_job_state state, const char *note,
                        sf_error *error)
{
    job->state = state;
    job->note = sf_arena_text(&batch->arena, note, strcspn(note, "\n"));
    return job->note ? SF_OK : SF_OUT_OF_MEMORY(error);
}

static const char *value_at(const sf_yaml *node, const char *path)
{
    for (int i = 0; node && node->kind == SF_YAML_MAP && i < node->count; i++) {
        const size_t length = strlen(node->keys[i]->text);
        if (strncmp(path, node->keys[i]->text, length) != 0)
            continue;
        if (!path[length])
            return sf_yaml_is_null(node->items[i]) ? "" : node->items[i]->text;
        const char *found = path[length] == '.' ? value_at(node->items[i], path + length + 1) : "";
        if (*found)
            return found;
    }
    return "";
}

const char *sf_job_value(const sf_job *job, const char *path)
{
    return value_at(job->summary, path);
}

/* JSON is YAML. A summary that cannot be read counts as none, so its run is not finished. */
static void read_summary(sf_batch *batch, sf_job *job)
{
    const sf_path path = sf_path_in(job->folder, SF_SUMMARY_NAME);
    sf_yaml *root = NULL;
    sf_error ignored;
    job->summary = sf_yaml_read(&batch->arena, path.text, &root, &ignored) == SF_OK ? root : NULL;
}

static bool is_finished(const sf_job *job)
{
    return !strcmp(sf_job_value(job, "status"), "ok");
}

static sf_status judge(sf_batch *batch, sf_job *job, sf_error *error)
{
    sf_error note = {""};
    for (int i = 0; i < job->expectations.count; i++) {
        const sf_expectation *bounds = &job->expectations.items[i];
        const char *lead = *note.message ? "; " : "";
        double value = NAN;
        if (!sf_number_parse(sf_job_value(job, bounds->key), &value))
            sf_error_write(&note, NULL, 0, "%s%sthe summary has no number %s", note.message, lead,
                           bounds->key);
        else if (value < bounds->least || value > bounds->most)
            sf_error_write(
                &note, NULL, 0, "%s%s%s is %s, %s %s", note.message, lead, bounds->key,
                sf_number_rounded(value, 8).text, value > bounds->most ? "above" : "below",
                sf_number_rounded(value > bounds->most ? bounds->most : bounds->least, 8).text);
    }
    if (*note.message)
        return sf_job_settle(batch, job, SF_JOB_MISSED, note.message, error);
    if (job->expectations.count)
        sf_error_write(&note, NULL, 0, "%d expectation%s met", job->expectations.count,
                       job->expectations.count == 1 ? "" : "s");
    return sf_job_settle(batch, job, SF_JOB_PASSED, note.message, error);
}

/* The record leaves out what cannot change the results. */
static sf_status read_case(sf_batch *batch, sf_job *job, sf_error *error)
{
    const sf_case_options options = {.path = job->path,
                                     .variant = job->variant,
                                     .settings = job->settings.items,
                                     .setting_count = job->settings.count};
    sf_yaml *root = NULL;
    const char *path = NULL, *text = NULL;
    SF_TRY(sf_document_load(&batch->arena, &options, &root, &path, error));
    SF_TRY(sf_expectations_read(&batch->arena, root, &job->expectations, error));
    sf_document_remove(root, "expect");
    sf_document_remove(sf_yaml_get(root, "time"), "wall-limit");
    SF_TRY(sf_document_text(&batch->arena, root, false, &text, error));

    const char *before = job->source < 0 ? RECORD_START : batch->jobs[job->source].record;
    sf_buffer record = {0};
    sf_buffer_printf(&record, "%s---\n%s", before ? before : "", text);
    job->record = record.failed ? NULL : sf_arena_text(&batch->arena, record.text, record.length);
    sf_buffer_free(&record);
    return job->record ? SF_OK : SF_OUT_OF_MEMORY(error);
}

static bool has_own_record(const sf_job *job)
{
    const sf_path path = sf_path_in(job->folder, RECORD_NAME);
    sf_arena arena = {0};
    sf_error ignored;
    sf_text text;
    const bool own = sf_text_read(&arena, path.text, SF_YAML_MAX_BYTES, &text, &ignored) == SF_OK &&
                     !strcmp(text.text, job->record);
    sf_arena_free(&arena);
    return own;
}

sf_status sf_job_survey(sf_batch *batch, sf_job *job, sf_error *error)
{
    sf_error reason;
    if (read_case(batch, job, &reason) != SF_OK)
        return sf_job_settle(batch, job, SF_JOB_FAILED, reason.message, error);
    if (has_own_record(job)) {
        read_summary(batch, job);
        return is_finished(job) ? judge(batch, job, error) : SF_OK;
    }
    if (!batch->options->force && (sf_folder_holds(job->folder, SF_SUMMARY_NAME) ||
                                   sf_folder_holds(job->folder, SF_CHECKPOINT_NAME) ||
                                   sf_folder_holds(job->folder, SF_HISTORY_NAME)))
        return sf_job_settle(batch, job, SF_JOB_FAILED,
                             "its folder holds the results of a different case; --force replaces "
                             "them",
                             error);
    return SF_OK;
}

/* What another case left must not be taken for this one's, should the run fail to start. */
static sf_status claim_folder(const sf_job *job, sf_error *error)
{
    SF_TRY(sf_folder_make(job->folder, error));
    static const char *const outdated[] = {SF_SUMMARY_NAME, SF_CHECKPOINT_NAME, SF_BATCH_LOG_NAME};
    for (int i = 0; i < 3; i++) {
        const sf_path path = sf_path_in(job->folder, outdated[i]);
        if (unlink(path.text) != 0 && errno != ENOENT)
            return SF_FILE_FAIL(error, "remove", path.text);
    }
    const sf_path path = sf_path_in(job->folder, RECORD_NAME);
    const sf_buffer record = {.text = (char *)job->record, .length = strlen(job->record)};
    return sf_file_write(path.text, &record, error);
}

static sf_status add_option(sf_batch *batch, sf_words *command, const char *option,
                            const char *value, sf_error *error)
{
    SF_TRY(sf_words_add(&batch->arena, command, option, error));
    return value ? sf_words_add(&batch->arena, command, value, error) : SF_OK;
}

sf_status sf_job_arguments(sf_batch *batch, const sf_job *job, sf_words *command, sf_error *error)
{
    if (!has_own_record(job))
        SF_TRY(claim_folder(job, error));
    SF_TRY(add_option(batch, command, "-o", job->folder, error));
    if (sf_folder_holds(job->folder, SF_CHECKPOINT_NAME)) {
        SF_TRY(add_option(batch, command, "--restart", job->folder, error));
    } else {
        SF_TRY(add_option(batch, command, "--force", NULL, error));
        if (job->source >= 0)
            SF_TRY(add_option(batch, command, "--restart", batch->jobs[job->source].folder, error));
    }
    if (job->variant)
        SF_TRY(add_option(batch, command, "--variant", job->variant, error));
    for (int i = 0; i < job->settings.count; i++)
        SF_TRY(add_option(batch, command, "--set", job->settings.items[i], error));
    for (int i = 0; i < job->options.count; i++)
        SF_TRY(add_option(batch, command, job->options.items[i], NULL, error));
    return add_option(batch, command, "--", job->path, error);
}

/* The message of the latest attempt in the log, if it left one. */
static void find_message(const char *log, sf_error *note)
{
    FILE *file = fopen(log, "re");
    if (!file)
        return;
    sf_error found = {""};
    for (char line[sizeof found.message]; fgets(line, sizeof line, file);)
        if (!strncmp(line, "$ ", 2))
            *found.message = 0;
        else if (!strncmp(line, "error: ", strlen("error: ")))
            sf_error_write(&found, NULL, 0, "%s", line + strlen("error: "));
    fclose(file);
    if (*found.message)
        *note = found;
}

sf_status sf_job_conclude(sf_batch *batch, sf_job *job, int outcome, sf_error *error)
{
    read_summary(batch, job);
    if (outcome == 0 && is_finished(job))
        return judge(batch, job, error);
    const sf_path log = sf_path_in(job->folder, SF_BATCH_LOG_NAME);
    const bool killed = WIFSIGNALED(outcome);
    sf_error note;
    sf_error_write(&note, NULL, 0, "ended %s %d; see %s", killed ? "by signal" : "with status",
                   killed ? WTERMSIG(outcome) : WEXITSTATUS(outcome), log.text);
    find_message(log.text, &note);
    const bool stopped = !strcmp(sf_job_value(job, "status"), "stopped") && !killed &&
                         WEXITSTATUS(outcome) != SF_ERR_INPUT;
    return sf_job_settle(batch, job, stopped ? SF_JOB_STOPPED : SF_JOB_FAILED,
                         stopped ? sf_job_value(job, "reason") : note.message, error);
}
