#include "io/summary.h"

#include "base/config.h"
#include "base/number.h"
#include "io/folder.h"
#include "io/quoting.h"

#include <inttypes.h>
#include <math.h>

const char *sf_summary_front(const sf_summary *summary, int column)
{
    const char *name = summary->history.names[column];
    return strncmp(name, "front_", strlen("front_")) == 0 ? name + strlen("front_") : NULL;
}

double sf_slope(const double *x, const double *y, size_t count)
{
    double points = 0, mean_x = 0, mean_y = 0, xx = 0, xy = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(y[i]))
            continue;
        const double dx = x[i] - mean_x;
        mean_x += dx / ++points;
        mean_y += (y[i] - mean_y) / points;
        xx += dx * (x[i] - mean_x);
        xy += dx * (y[i] - mean_y);
    }
    return xx > 0 ? xy / xx : NAN;
}

void sf_summary_front_motion(const sf_summary *summary, const char *name, double *position,
                             double *speed)
{
    const double *time = sf_table_column(&summary->history, "", "time");
    const double *x = sf_table_column(&summary->history, "front_", name);
    const size_t rows = summary->history.rows;
    *position = x && rows ? x[rows - 1] : NAN;
    *speed = NAN;
    if (!time || !x || rows < 2 || isnan(*position))
        return;
    size_t first = rows - 2;
    while (first > 0 && time[first - 1] >= time[rows - 1] - 0.1 * (time[rows - 1] - time[0]))
        first--;
    *speed = sf_slope(time + first, x + first, rows - first);
}

typedef struct {
    sf_buffer text;
    int depth;
    bool empty; /* the innermost object has no member yet */
} json;

static void put_key(json *j, const char *key)
{
    sf_buffer_printf(&j->text, "%s\n%*s", j->empty ? "" : ",", 2 * j->depth, "");
    sf_json_text(&j->text, key);
    sf_buffer_printf(&j->text, ": ");
    j->empty = false;
}

static void put_text(json *j, const char *key, const char *text)
{
    put_key(j, key);
    if (text)
        sf_json_text(&j->text, text);
    else
        sf_buffer_printf(&j->text, "null");
}

static void put_number(json *j, const char *key, double value)
{
    put_key(j, key);
    sf_buffer_printf(&j->text, "%s", isfinite(value) ? sf_number(value).text : "null");
}

static void put_count(json *j, const char *key, int64_t count)
{
    put_key(j, key);
    sf_buffer_printf(&j->text, "%" PRId64, count);
}

static void put_hash(json *j, const char *key, const uint64_t *hash)
{
    char text[17];
    snprintf(text, sizeof text, "%016" PRIx64, hash ? *hash : 0);
    put_text(j, key, hash ? text : NULL);
}

static void begin(json *j, const char *key)
{
    if (key)
        put_key(j, key);
    sf_buffer_printf(&j->text, "{");
    j->depth++;
    j->empty = true;
}

static void end(json *j)
{
    j->depth--;
    sf_buffer_printf(&j->text, "%s%*s}", j->empty ? "" : "\n", j->empty ? 0 : 2 * j->depth, "");
    j->empty = false;
}

static const char *const worker_kinds[SF_WORKER_KINDS] = {"cpu", "opencl", "cuda"};

static void put_results(json *j, const sf_summary *summary)
{
    begin(j, "drift");
    for (int kind = 0; kind < SF_DRIFTS; kind++)
        put_number(j, sf_drift_name(kind), sf_conservation_drift(summary->conservation, kind));
    end(j);
    begin(j, "min");
    put_number(j, "T", summary->totals.min_temperature);
    put_number(j, "p", summary->totals.min_pressure);
    put_number(j, "concentration", summary->totals.min_concentration);
    end(j);
    put_count(j, "steps_redone", summary->totals.steps_redone);
    put_count(j, "elements_limited", summary->totals.elements_limited);
    put_count(j, "chemistry_repairs", summary->totals.chemistry_repairs);
    begin(j, "fronts");
    for (int column = 0; column < summary->history.columns; column++) {
        const char *name = sf_summary_front(summary, column);
        if (!name)
            continue;
        double position, speed;
        sf_summary_front_motion(summary, name, &position, &speed);
        begin(j, name);
        put_number(j, "position", position);
        put_number(j, "speed", speed);
        end(j);
    }
    end(j);
    put_hash(j, "state_hash", summary->state_hash);
    put_hash(j, "mechanism_hash", &summary->problem->mechanism->hash);
    put_hash(j, "mesh_hash", &sf_mesh_describe(summary->problem->mesh)->hash);
}

static void put_statistics(json *j, const sf_run_statistics *statistics)
{
    put_number(j, "setup_seconds", statistics->setup_seconds);
    put_number(j, "loop_seconds", statistics->loop_seconds);
    begin(j, "tasks");
    for (int c = 0; c < statistics->codelet_count; c++) {
        begin(j, statistics->codelets[c].name);
        for (int kind = 0; kind < SF_WORKER_KINDS; kind++)
            put_count(j, worker_kinds[kind], statistics->codelets[c].tasks[kind]);
        end(j);
    }
    end(j);
    begin(j, "codelet_seconds");
    for (int c = 0; c < statistics->codelet_count; c++)
        put_number(j, statistics->codelets[c].name, statistics->codelets[c].seconds);
    end(j);
    put_number(j, "idle_share", statistics->idle_share);
    put_number(j, "imbalance", statistics->imbalance);
    put_count(j, "migrations", statistics->migrations);
    put_count(j, "ranks", statistics->ranks);
    begin(j, "workers");
    for (int kind = 0; kind < SF_WORKER_KINDS; kind++)
        put_count(j, worker_kinds[kind], statistics->workers[kind]);
    end(j);
    put_count(j, "blocks", statistics->blocks);
    put_text(j, "scheduler", statistics->scheduler);
    put_text(j, "instruction_set", statistics->instruction_set);
    put_count(j, "bytes_moved", statistics->bytes_moved);
}

sf_status sf_summary_write(const sf_summary *summary, sf_error *error)
{
    const sf_mesh_info *mesh = sf_mesh_describe(summary->problem->mesh);
    json j = {0};
    begin(&j, NULL);
    put_count(&j, "format_version", SF_SUMMARY_VERSION);
    put_text(&j, "version", SF_VERSION);
    put_text(&j, "case", summary->title);
    put_text(&j, "status", summary->status);
    put_text(&j, "reason", summary->reason);
    put_number(&j, "time", summary->timeline.time);
    put_count(&j, "steps", summary->timeline.step);
    put_count(&j, "dimension", mesh->dimension);
    put_count(&j, "degree", summary->problem->scheme.degree);
    put_count(&j, "species", summary->problem->mechanism->species_count);
    put_count(&j, "elements", mesh->elements);
    put_count(&j, "nodes", sf_node_count(summary->problem));
    put_number(&j, "volume", summary->conservation->volume);
    put_results(&j, summary);
    put_statistics(&j, summary->statistics);
    end(&j);
    sf_buffer_printf(&j.text, "\n");
    const sf_path path = sf_path_in(summary->folder, SF_SUMMARY_NAME);
    const sf_status status = sf_file_write(path.text, &j.text, error);
    sf_buffer_free(&j.text);
    return status;
}
