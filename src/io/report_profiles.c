#include "io/report.h"

#include "io/folder.h"

#include <math.h>

#define MOST_TIMES 7
#define MOST_SPECIES 9

typedef struct {
    double time;
    sf_profile_points line;
    double *values[SF_VIEWS];
} profile;

typedef struct {
    int count;
    struct shown_species {
        const char *name;
        double *fraction, variation;
    } species[MOST_SPECIES + 1]; /* those that vary most come first */
} composition;

static sf_status read_composition(sf_report *report, sf_snapshot *snapshot, const profile *last,
                                  composition *shown, sf_error *error)
{
    const sf_mechanism *mechanism = report->summary->problem->mechanism;
    for (int s = 0; s < mechanism->species_count; s++) {
        struct shown_species candidate = {.name = mechanism->species[s].name};
        SF_TRY(sf_snapshot_profile(snapshot, &last->line,
                                   &(sf_snapshot_field){"Y_", candidate.name, 1, 0}, &report->arena,
                                   &candidate.fraction, error));
        double low = HUGE_VAL, high = 0;
        for (size_t i = 0; candidate.fraction && i < last->line.count; i++) {
            low = fmin(low, candidate.fraction[i]);
            high = fmax(high, candidate.fraction[i]);
        }
        if (high <= 0)
            continue;
        candidate.variation = high - low;
        int place = shown->count;
        for (; place > 0 && shown->species[place - 1].variation < candidate.variation; place--)
            shown->species[place] = shown->species[place - 1];
        shown->species[place] = candidate;
        shown->count += shown->count < MOST_SPECIES;
    }
    return SF_OK;
}

/* `shown` is filled if it is given. */
static sf_status read_profile(sf_report *report, int64_t number, profile *made, composition *shown,
                              sf_error *error)
{
    const sf_path path = sf_snapshot_path(report->summary->folder, number);
    sf_snapshot snapshot = {0};
    sf_status status = sf_snapshot_open(path.text, &snapshot, error);
    made->time = snapshot.time;
    if (status == SF_OK)
        status = sf_snapshot_line(&snapshot, &report->arena, &made->line, error);
    for (int kind = 0; kind < SF_VIEWS && status == SF_OK; kind++) {
        const sf_report_view view = sf_report_view_of(kind);
        status = sf_snapshot_profile(&snapshot, &made->line, &view.field, &report->arena,
                                     &made->values[kind], error);
        if (status == SF_OK && !made->values[kind])
            status = SF_FAIL_AT(error, path.text, 0, "the snapshot has no '%s'", view.field.name);
    }
    if (status == SF_OK && shown)
        status = read_composition(report, &snapshot, made, shown, error);
    sf_h5_close(&snapshot.file);
    return status;
}

static void plot_view(sf_report *report, sf_view_kind kind, const profile *profiles, int count,
                      sf_axis x)
{
    const sf_report_view view = sf_report_view_of(kind);
    sf_plot plot = {.title = view.title, .x = x, .y = view.axis, .may_cut_first = count > 2};
    for (int i = 0; i < count; i++)
        sf_plot_add(&plot, sf_with_unit(profiles[i].time, "s").text,
                    sf_colour_at(SF_PALETTE_TIME, count > 1 ? i / (count - 1.0) : 0.85),
                    profiles[i].line.count, profiles[i].line.x, profiles[i].values[kind]);
    sf_chart_plot(&report->page, &plot);
}

static void plot_species(sf_report *report, const profile *last, const composition *shown,
                         sf_axis x, bool logarithmic)
{
    char title[128];
    snprintf(title, sizeof title, "Species at %s", sf_with_unit(last->time, "s").text);
    sf_plot plot = {.title = title, .x = x, .y = {"mass fraction", .logarithmic = logarithmic}};
    for (int s = 0; s < shown->count; s++)
        sf_plot_add(&plot, shown->species[s].name, sf_colour_of_kind(s), last->line.count,
                    last->line.x, shown->species[s].fraction);
    sf_chart_plot(&report->page, &plot);
}

/* The range of x around the peak of heat release, if that is a small part of the whole. */
static bool find_reaction_zone(const profile *last, sf_axis *zoom)
{
    const double *heat = last->values[SF_VIEW_HEAT_RELEASE], *x = last->line.x;
    const size_t count = last->line.count, margin = 16;
    size_t peak = 0;
    for (size_t i = 0; i < count; i++)
        peak = heat[i] > heat[peak] ? i : peak;
    size_t first = peak, end = peak;
    while (first > 0 && heat[first] > 0.3 * heat[peak])
        first--;
    while (end + 1 < count && heat[end] > 0.3 * heat[peak])
        end++;
    const double room =
        fmax(1.5 * (x[end] - x[first]), x[peak + margin < count ? peak + margin : count - 1] -
                                            x[peak > margin ? peak - margin : 0]);
    zoom->low = fmax(x[0], x[first] - room);
    zoom->high = fmin(x[count - 1], x[end] + room);
    return heat[peak] > 0 && zoom->high - zoom->low < 0.7 * (x[count - 1] - x[0]);
}

sf_status sf_report_profiles(sf_report *report, sf_error *error)
{
    const int all = report->snapshot_count, count = all < MOST_TIMES ? all : MOST_TIMES;
    profile profiles[MOST_TIMES] = {{0}};
    composition shown = {0};
    for (int i = 0; i < count; i++) {
        const long index = count > 1 ? lround((double)i * (all - 1) / (count - 1)) : 0;
        SF_TRY(read_profile(report, report->snapshots[index], &profiles[i],
                            i == count - 1 ? &shown : NULL, error));
    }
    if (count < 1)
        return SF_OK;
    const profile *last = &profiles[count - 1];
    const bool reacting = report->summary->problem->reactions;
    sf_axis x = sf_report_length_axis(0, 0, 0);
    sf_report_section(report, "Profiles", count > 2 ? "The earliest may run off the scale." : NULL);
    for (int kind = 0; kind <= (reacting ? SF_VIEW_HEAT_RELEASE : SF_VIEW_VELOCITY); kind++)
        plot_view(report, kind, profiles, count, x);
    if (reacting)
        plot_view(report, SF_VIEW_ODE_DEGREE, last, 1, x);
    plot_species(report, last, &shown, x, false);
    plot_species(report, last, &shown, x, true);
    if (!reacting || !find_reaction_zone(last, &x))
        return SF_OK;
    sf_report_section(report, "The front", "The last snapshot, around the peak of heat release.");
    for (int kind = 0; kind <= SF_VIEW_ODE_DEGREE; kind++)
        if (kind != SF_VIEW_DENSITY)
            plot_view(report, kind, last, 1, x);
    plot_species(report, last, &shown, x, true);
    return SF_OK;
}
