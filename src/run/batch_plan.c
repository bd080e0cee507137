/* From a batch file to its jobs. */
#include "run/batch.h"

#include "base/append.h"
#include "base/text.h"
#include "io/document.h"
#include "io/values.h"

#include <sys/stat.h>

#define RUN_KEYS "case", "variant", "set", "sweep", "ranks", "workers", "options"

enum {
    MAX_JOBS = 10000,
    MAX_LABEL = 24
};

typedef struct {
    sf_batch *batch;
    sf_arena *arena;
    sf_error *error;
    const sf_yaml *root;
    const sf_yaml *entry; /* the one being read */
    int sweep_count;
    sf_value *sweeps; /* its own and those at the top */
} planner;

sf_status sf_words_add(sf_arena *arena, sf_words *words, const char *word, sf_error *error)
{
    SF_APPEND(arena, words->items, words->count, error, word);
    return SF_OK;
}

static sf_status join(planner *p, const char *a, char between, const char *b, const char **joined)
{
    char *text = NULL;
    const size_t size = strlen(a) + strlen(b) + 2;
    SF_NEW(p->arena, text, size, p->error);
    snprintf(text, size, "%s%c%s", a, between, b);
    *joined = text;
    return SF_OK;
}

/* An entry's key, or else that at the top of the file. */
static sf_value inherited(const planner *p, const char *key)
{
    return sf_value_in(sf_yaml_get(p->entry, key) ? p->entry : p->root, key);
}

static sf_status read_words(planner *p, sf_value list, sf_words *words)
{
    if (!list.node)
        return SF_OK;
    SF_TRY(sf_yaml_expect(list.node, SF_YAML_SEQUENCE, list.name, p->error));
    for (int i = 0; i < list.node->count; i++) {
        const char *word = NULL;
        SF_TRY(sf_read_text((sf_value){list.node->items[i], "a word"}, &word, p->error));
        SF_TRY(sf_words_add(p->arena, words, word, p->error));
    }
    return SF_OK;
}

static sf_status add_setting(planner *p, const char *key, const sf_yaml *value, sf_words *settings)
{
    const char *text = NULL;
    SF_TRY(sf_document_text(p->arena, value, true, &text, p->error));
    SF_TRY(join(p, key, '=', text, &text));
    return sf_words_add(p->arena, settings, text, p->error);
}

static sf_status add_settings(planner *p, const sf_yaml *owner, sf_job *job)
{
    const sf_value set = sf_value_in(owner, "set");
    SF_TRY(sf_read_section(set, NULL, p->error));
    for (int i = 0; set.node && i < set.node->count; i++)
        SF_TRY(add_setting(p, set.node->keys[i]->text, set.node->items[i], &job->settings));
    return SF_OK;
}

static sf_status add_sweeps(planner *p, const sf_yaml *owner)
{
    const sf_value sweep = sf_value_in(owner, "sweep");
    SF_TRY(sf_read_section(sweep, NULL, p->error));
    for (int i = 0; sweep.node && i < sweep.node->count; i++) {
        const sf_value values = {sweep.node->items[i], sweep.node->keys[i]->text};
        if (values.node->kind != SF_YAML_SEQUENCE || !values.node->count)
            return SF_YAML_FAIL(p->error, values.node, "the sweep of %s needs a list of values",
                                values.name);
        SF_APPEND(p->arena, p->sweeps, p->sweep_count, p->error, values);
    }
    return SF_OK;
}

/* A value as part of a folder's name: "[40, 20]" gives 40_20, and a long one its place, no3. */
static void make_label(const char *text, int index, char label[MAX_LABEL + 2])
{
    size_t length = 0;
    for (bool gap = false; *text && length < MAX_LABEL; text++) {
        const bool plain = sf_is_digit(*text) || sf_name_length(text) || strchr(".+-", *text);
        if (plain && gap && length)
            label[length++] = '_';
        if (plain)
            label[length++] = *text;
        gap = !plain;
    }
    label[length] = 0;
    if (*text || !length)
        snprintf(label, MAX_LABEL, "no%d", index + 1);
}

static sf_status add_swept_value(planner *p, sf_value sweep, int index, sf_job *job)
{
    const sf_yaml *value = sweep.node->items[index];
    SF_TRY(add_setting(p, sweep.name, value, &job->swept));
    const char *setting = job->swept.items[job->swept.count - 1];
    char label[MAX_LABEL + 2], key[MAX_LABEL + 2];
    make_label(setting + strlen(sweep.name) + 1, index, label);
    if (strcmp(sweep.name, "variant") != 0) {
        const char *dot = strrchr(sweep.name, '.');
        make_label(dot ? dot + 1 : sweep.name, 0, key);
        SF_TRY(join(p, job->name, '_', key, &job->name));
        SF_TRY(sf_words_add(p->arena, &job->settings, setting, p->error));
    } else if (job->variant) {
        SF_TRY(join(p, job->variant, ',', value->text, &job->variant));
    } else {
        SF_TRY(sf_read_text((sf_value){value, "a variant"}, &job->variant, p->error));
    }
    return join(p, job->name, '-', label, &job->name);
}

static int find_job(const sf_batch *batch, const char *name)
{
    int j = batch->job_count - 1;
    while (j >= 0 && strcmp(batch->jobs[j].name, name) != 0)
        j--;
    return j;
}

static sf_status read_identity(planner *p, sf_job *job)
{
    const sf_value path =
        p->entry->kind == SF_YAML_SCALAR ? (sf_value){p->entry, "case"} : inherited(p, "case");
    if (!path.node)
        return SF_YAML_FAIL(p->error, p->entry, "this run needs the key 'case'");
    SF_TRY(sf_read_text(path, &job->path, p->error));
    const char *folder = sf_path_directory(p->arena, p->batch->options->path);
    if (!folder || !(job->path = sf_path_join(p->arena, folder, job->path)))
        return SF_OUT_OF_MEMORY(p->error);
    SF_TRY(sf_read_text(inherited(p, "variant"), &job->variant, p->error));
    SF_TRY(sf_read_text(sf_value_in(p->entry, "name"), &job->name, p->error));
    if (job->name)
        return SF_OK;
    SF_TRY(sf_document_name(p->arena, job->path, &job->name, p->error));
    return job->variant ? join(p, job->name, '-', job->variant, &job->name) : SF_OK;
}

static sf_status read_means(planner *p, sf_job *job)
{
    int64_t ranks = 1, workers = 0;
    const char *source = NULL;
    const sf_value from = sf_value_in(p->entry, "start-from");
    SF_TRY(sf_read_integer(inherited(p, "ranks"), 1, 1 << 20, &ranks, p->error));
    SF_TRY(sf_read_integer(inherited(p, "workers"), 1, 1 << 10, &workers, p->error));
    SF_TRY(sf_read_text(from, &source, p->error));
    job->ranks = (int)ranks;
    job->workers = (int)workers;
    job->source = source ? find_job(p->batch, source) : -1;
    if (source && job->source < 0)
        return SF_YAML_FAIL(p->error, from.node, "no earlier run is named '%s'", source);
    return read_words(p, inherited(p, "options"), &job->options);
}

static sf_status keep_job(sf_batch *batch, sf_job job, sf_error *error)
{
    for (int i = 0; i < batch->options->setting_count; i++)
        SF_TRY(sf_words_add(&batch->arena, &job.settings, batch->options->settings[i], error));
    job.folder = sf_path_join(&batch->arena, batch->folder, job.name);
    if (!job.folder)
        return SF_OUT_OF_MEMORY(error);
    SF_APPEND(&batch->arena, batch->jobs, batch->job_count, error, job);
    return SF_OK;
}

/* The last key of a sweep changes fastest. */
static sf_status add_job(planner *p, int combination, int combinations)
{
    sf_job job = {0};
    SF_TRY(read_identity(p, &job));
    SF_TRY(read_means(p, &job));
    SF_TRY(add_settings(p, p->root, &job));
    if (p->entry != p->root)
        SF_TRY(add_settings(p, p->entry, &job));
    for (int s = 0; s < p->sweep_count; s++) {
        combinations /= p->sweeps[s].node->count;
        SF_TRY(add_swept_value(p, p->sweeps[s], combination / combinations, &job));
        combination %= combinations;
    }
    if (strchr(job.name, '/') || *job.name == '.' || !strcmp(job.name, "batch.csv") ||
        strlen(job.name) > 200)
        return SF_YAML_FAIL(p->error, p->entry, "'%s' cannot name a run's folder", job.name);
    if (find_job(p->batch, job.name) >= 0)
        return SF_YAML_FAIL(p->error, p->entry,
                            "two runs are named '%s'; give one of them another 'name'", job.name);
    return keep_job(p->batch, job, p->error);
}

static sf_status add_entry(planner *p, const sf_yaml *entry)
{
    p->entry = entry;
    p->sweep_count = 0;
    SF_TRY(add_sweeps(p, p->root));
    if (entry != p->root && entry->kind != SF_YAML_SCALAR) {
        SF_TRY(sf_read_section((sf_value){entry, "a run"}, SF_WORDS(RUN_KEYS, "name", "start-from"),
                               p->error));
        SF_TRY(add_sweeps(p, entry));
    }
    double combinations = 1;
    for (int s = 0; s < p->sweep_count; s++)
        combinations *= p->sweeps[s].node->count;
    if (p->batch->job_count + combinations > MAX_JOBS)
        return SF_YAML_FAIL(p->error, entry, "the batch has more than the limit of %d runs",
                            MAX_JOBS);
    for (int combination = 0; combination < (int)combinations; combination++)
        SF_TRY(add_job(p, combination, (int)combinations));
    return SF_OK;
}

static sf_status read_batch(planner *p)
{
    const sf_value whole = {p->root, "a batch"}, cases = sf_value_in(p->root, "cases");
    SF_TRY(sf_yaml_expect(p->root, SF_YAML_MAP, whole.name, p->error));
    SF_TRY(sf_read_section(whole, SF_WORDS(RUN_KEYS, "cases", "columns"), p->error));
    SF_TRY(read_words(p, sf_value_in(p->root, "columns"), &p->batch->columns));
    if (!cases.node)
        return add_entry(p, p->root);
    if (cases.node->kind != SF_YAML_SEQUENCE || !cases.node->count)
        return SF_YAML_FAIL(p->error, cases.node, "cases must be a list of at least one run");
    for (int i = 0; i < cases.node->count; i++)
        SF_TRY(add_entry(p, cases.node->items[i]));
    return SF_OK;
}

sf_status sf_batch_plan(sf_batch *batch, sf_error *error)
{
    const sf_batch_options *options = batch->options;
    sf_arena *arena = &batch->arena;
    const char *name = NULL;
    SF_TRY(sf_document_name(arena, options->path, &name, error));
    batch->folder = options->folder ? options->folder : sf_path_join(arena, "output", name);
    if (!batch->folder)
        return SF_OUT_OF_MEMORY(error);
    if (!*batch->folder)
        return SF_FAIL(error, SF_ERR_INPUT, "the name of the output folder is empty");

    struct stat file;
    sf_yaml *root = NULL;
    if (stat(options->path, &file) != 0 || !S_ISDIR(file.st_mode))
        SF_TRY(sf_document_read(arena, options->path, &root, error));
    if (!root || sf_yaml_get(root, "mechanism"))
        return keep_job(
            batch, (sf_job){.name = name, .path = options->path, .ranks = 1, .source = -1}, error);
    return read_batch(&(planner){batch, arena, error, root});
}
