#include "io/history.h"

#include "base/append.h"
#include "base/number.h"
#include "base/ranks.h"
#include "io/front.h"
#include "io/probe.h"
#include "io/quoting.h"
#include "io/table.h"

#include <math.h>

/* The quantities whose extremes are columns. Highest values are found as the lowest negatives. */
enum {
    RANGE_DENSITY,
    RANGE_PRESSURE,
    RANGE_TEMPERATURE,
    RANGE_SPEED,
    RANGE_HEAT_RELEASE,
    RANGES
};

typedef struct {
    double lowest[RANGES][2];
    uint64_t degree_nodes[SF_MAX_ODE_DEGREE + 1];
} survey;

static void survey_node(const sf_variables *variables, const sf_block_fields *fields, int element,
                        int node, survey *found)
{
    const sf_block *block = fields->block;
    const sf_node_values at = sf_node_values_of(
        variables, sf_block_node(block, fields->state, sf_state_fields(variables), element, node));
    const double *v = at.velocity;
    const double values[RANGES] = {
        at.density, at.pressure, at.temperature, sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]),
        fields->heat_release ? fields->heat_release[sf_block_index(block, 1, element, 0, node)]
                             : 0};
    for (int i = 0; i < RANGES; i++) {
        double *lowest = found->lowest[i];
        lowest[0] = values[i] < lowest[0] ? values[i] : lowest[0];
        lowest[1] = -values[i] < lowest[1] ? -values[i] : lowest[1];
    }
    const double degree =
        fields
            ->record[sf_block_index(block, SF_RECORD_FIELDS, element, SF_RECORD_ODE_DEGREE, node)];
    if (degree >= 0 && degree <= SF_MAX_ODE_DEGREE)
        found->degree_nodes[(int)degree]++;
}

static survey survey_solution(const sf_variables *variables, const sf_solution *solution)
{
    survey found = {0};
    for (int i = 0; i < RANGES; i++)
        found.lowest[i][0] = found.lowest[i][1] = HUGE_VAL;
    for (int b = 0; b < solution->block_count; b++) {
        const sf_block *block = solution->blocks[b].block;
        for (int element = 0; element < block->elements; element++)
            for (int node = 0; node < block->reference->nodes; node++)
                survey_node(variables, &solution->blocks[b], element, node, &found);
    }
    sf_ranks_reduce(found.lowest[0], 2 * RANGES, SF_RANKS_MIN);
    sf_ranks_reduce_counts(found.degree_nodes, SF_MAX_ODE_DEGREE + 1, SF_RANKS_SUM);
    return found;
}

/* One walk over the columns both names them and fills them, so that the two cannot disagree. */
typedef struct {
    sf_history *history;
    bool naming;
    int column;
    sf_buffer names; /* each with its terminator */
} walk;

static void put(walk *w, double value, const char *prefix, const char *name, const char *suffix)
{
    if (w->naming)
        sf_buffer_printf(&w->names, "%s%s%s%c", prefix, name, suffix, '\0');
    else
        w->history->row[w->column] = value;
    w->column++;
}

static bool beyond_dimension(const sf_variables *variables, int index, int first_component)
{
    return index >= first_component + variables->dimension && index < first_component + 3;
}

static void put_probes(walk *w, const sf_solution *solution)
{
    const sf_history *h = w->history;
    const int quantities = SF_SHOW_SPECIES + h->variables->species;
    if (!w->naming)
        sf_probes_read(h->places, h->monitors.probe_count, h->variables, solution, h->quantities,
                       h->probed);
    for (int p = 0; p < h->monitors.probe_count; p++)
        for (int q = 0; q < quantities; q++) {
            const sf_species *species = solution->problem->mechanism->species;
            char suffix[256];
            snprintf(suffix, sizeof suffix, "_%s%s", sf_quantity_name(q),
                     q < SF_SHOW_SPECIES ? "" : species[q - SF_SHOW_SPECIES].name);
            if (!beyond_dimension(h->variables, q, SF_SHOW_VELOCITY))
                put(w, h->probed[p * quantities + q], "probe_", h->monitors.probes[p].name, suffix);
        }
}

static void put_row(walk *w, const sf_solution *solution)
{
    static const char *const range_names[RANGES] = {"rho", "p", "T", "speed", "heat_release"};
    const sf_history *h = w->history;
    const sf_timeline *timeline = &solution->timeline;
    const survey found = w->naming ? (survey){0} : survey_solution(h->variables, solution);
    put(w, timeline->time, "", "time", "");
    put(w, (double)timeline->step, "", "step", "");
    put(w, timeline->step ? timeline->last_step : NAN, "", "dt", "");
    put(w, timeline->step ? timeline->planned_step : NAN, "", "dt_planned", "");
    for (int i = 0; i < RANGES; i++) {
        put(w, found.lowest[i][0], "", range_names[i], "_min");
        put(w, 0 - found.lowest[i][1], "", range_names[i], "_max");
    }
    for (int i = 0; i < h->conservation->count; i++)
        if (!beyond_dimension(h->variables, i, SF_TOTAL_MOMENTUM))
            put(w, h->conservation->totals[i].latest, "", h->conservation->names[i], "");
    for (int kind = 0; kind < SF_DRIFTS; kind++)
        put(w, sf_conservation_drift(h->conservation, kind), "drift_", sf_drift_name(kind), "");
    for (int f = 0; f < h->monitors.front_count; f++) {
        const sf_front *front = &h->monitors.fronts[f];
        put(w, w->naming ? 0 : sf_front_locate(front, h->variables, solution, h->quantities),
            "front_", front->name, "");
    }
    put_probes(w, solution);
    for (int degree = 0; degree <= SF_MAX_ODE_DEGREE; degree++)
        put(w, (double)found.degree_nodes[degree], "nodes_degree_", sf_number(degree).text, "");
}

static sf_status name_columns(sf_history *history, const sf_solution *solution, sf_error *error)
{
    const int quantities = SF_SHOW_SPECIES + history->variables->species;
    SF_NEW(&history->arena, history->quantities, quantities, error);
    SF_NEW(&history->arena, history->probed, quantities * history->monitors.probe_count + 1, error);
    walk w = {.history = history, .naming = true};
    put_row(&w, solution);
    char *name =
        w.names.failed ? NULL : sf_arena_text(&history->arena, w.names.text, w.names.length);
    sf_buffer_free(&w.names);
    if (!name)
        return SF_OUT_OF_MEMORY(error);
    for (; history->columns < w.column; name += strlen(name) + 1)
        SF_APPEND(&history->arena, history->names, history->columns, error, name);
    SF_NEW(&history->arena, history->row, history->columns, error);
    return SF_OK;
}

sf_status sf_history_prepare(const sf_monitors *monitors, const sf_variables *variables,
                             const sf_conservation *conservation, const sf_solution *solution,
                             sf_history *history, sf_error *error)
{
    *history = (sf_history){
        .variables = variables, .conservation = conservation, .monitors = *monitors, .step = -1};
    SF_TRY(sf_probes_locate(monitors, solution, &history->arena, &history->places, error));
    return sf_ranks_agree(name_columns(history, solution, error), error);
}

static void print_row(sf_buffer *text, const double *row, int columns)
{
    for (int column = 0; column < columns; column++)
        sf_buffer_printf(text, "%s%c", isfinite(row[column]) ? sf_number(row[column]).text : "",
                         column + 1 < columns ? ',' : '\n');
}

/* Takes on the columns that only the earlier file has, and finds the others in it. */
static sf_status match_columns(sf_history *history, const sf_table *earlier, sf_arena *arena,
                               const double ***sources, sf_error *error)
{
    for (int old = 0; old < earlier->columns; old++) {
        int column = 0;
        while (column < history->columns &&
               strcmp(history->names[column], earlier->names[old]) != 0)
            column++;
        if (column < history->columns)
            continue;
        char *name =
            sf_arena_text(&history->arena, earlier->names[old], strlen(earlier->names[old]));
        if (!name)
            return SF_OUT_OF_MEMORY(error);
        SF_APPEND(&history->arena, history->names, history->columns, error, name);
    }
    SF_NEW(&history->arena, history->row, history->columns, error);
    SF_NEW(arena, *sources, history->columns, error);
    for (int column = 0; column < history->columns; column++)
        (*sources)[column] = sf_table_column(earlier, "", history->names[column]);
    return SF_OK;
}

static sf_status start_file(sf_history *history, int64_t step, sf_arena *arena, sf_buffer *text,
                            sf_error *error)
{
    const char *path = history->path.text;
    sf_table earlier = {0};
    if (sf_file_exists(path))
        SF_TRY(sf_table_read(path, arena, &earlier, error));
    const double *steps = sf_table_column(&earlier, "", "step"), **sources;
    if (earlier.rows && !steps)
        return SF_FAIL_AT(error, path, 1, "no column 'step'; mend the file or move it away");
    SF_TRY(match_columns(history, &earlier, arena, &sources, error));
    for (int column = 0; column < history->columns; column++) {
        sf_csv_text(text, "", history->names[column]);
        sf_buffer_printf(text, "%c", column + 1 < history->columns ? ',' : '\n');
    }
    for (size_t row = 0; row < earlier.rows && steps[row] <= (double)step; row++) {
        for (int column = 0; column < history->columns; column++)
            history->row[column] = sources[column] ? sources[column][row] : NAN;
        print_row(text, history->row, history->columns);
        history->step = (int64_t)steps[row];
    }
    for (int column = 0; column < history->columns; column++)
        history->row[column] = NAN;
    SF_TRY(sf_file_write(path, text, error));
    history->file = fopen(path, "ae");
    return history->file ? SF_OK : SF_FILE_FAIL(error, "write", path);
}

sf_status sf_history_open(sf_history *history, const char *path, int64_t step, sf_error *error)
{
    sf_arena arena = {0};
    sf_buffer text = {0};
    history->path = sf_path_in("", path);
    const sf_status status = sf_rank() ? SF_OK : start_file(history, step, &arena, &text, error);
    sf_buffer_free(&text);
    sf_arena_free(&arena);
    sf_ranks_broadcast(&history->step, sizeof history->step);
    return sf_ranks_agree(status, error);
}

static sf_status write_row(const sf_history *history, sf_error *error)
{
    sf_buffer text = {0};
    print_row(&text, history->row, history->columns);
    sf_status status = sf_buffer_check(&text, error);
    if (status == SF_OK && (fputs(text.text, history->file) < 0 || fflush(history->file) != 0))
        status = SF_FILE_FAIL(error, "write", history->path.text);
    sf_buffer_free(&text);
    return status;
}

sf_status sf_history_append(sf_history *history, const sf_solution *solution, sf_error *error)
{
    put_row(&(walk){.history = history}, solution);
    history->step = solution->timeline.step;
    return sf_ranks_agree(history->file ? write_row(history, error) : SF_OK, error);
}

void sf_history_free(sf_history *history)
{
    if (history->file)
        fclose(history->file); /* every row has been flushed and checked */
    sf_arena_free(&history->arena);
    *history = (sf_history){0};
}
