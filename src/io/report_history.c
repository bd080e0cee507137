#include "io/report.h"

#include <math.h>

static sf_plot plot_in_time(const char *title, sf_axis y)
{
    return (sf_plot){.title = title, .x = {"t", "s", .prefixed = true}, .y = y};
}

/* Values that are null, as a column that is not there, or never a number, add nothing. */
static void add_curve(const sf_report *report, sf_plot *plot, const char *label,
                      const double *values)
{
    const sf_table *history = &report->summary->history;
    size_t known = 0;
    for (size_t row = 0; values && row < history->rows; row++)
        known += plot->y.logarithmic ? values[row] > 0 : !isnan(values[row]);
    if (known)
        sf_plot_add(plot, label, sf_colour_of_kind(plot->curve_count), history->rows,
                    sf_table_column(history, "", "time"), values);
}

static void add_column(const sf_report *report, sf_plot *plot, const char *label,
                       const char *prefix, const char *name)
{
    add_curve(report, plot, label, sf_table_column(&report->summary->history, prefix, name));
}

/* A captured front moves in jerks, an element at a time. So its speed at a row is taken over enough
 * rows for it to travel some elements, within limits. */
static double speed_at(const double *time, const double *position, size_t rows, size_t row,
                       double element_size)
{
    for (size_t reach = rows / 80 + 1;; reach += reach / 4 + 1) {
        const size_t first = row > reach ? row - reach : 0;
        const size_t last = row + reach < rows ? row + reach : rows - 1;
        if (reach > rows / 16 || !(fabs(position[last] - position[first]) < 6 * element_size))
            return sf_slope(time + first, position + first, last - first + 1);
    }
}

static sf_status plot_fronts(sf_report *report, const double *time, sf_error *error)
{
    const sf_table *history = &report->summary->history;
    const sf_mesh_info *mesh = sf_mesh_describe(report->summary->problem->mesh);
    const double element_size =
        pow(report->summary->conservation->volume / (double)mesh->elements, 1.0 / mesh->dimension);
    const size_t rows = history->rows;
    sf_plot positions =
        plot_in_time("Front position", (sf_axis){"position", "m", .prefixed = true});
    sf_plot speeds = plot_in_time("Front speed", (sf_axis){.name = "speed", .unit = "m/s"});
    for (int column = 0; column < history->columns; column++) {
        const char *name = sf_summary_front(report->summary, column);
        if (!name)
            continue;
        const double *position = history->values + (size_t)column * rows;
        double *speed;
        SF_NEW(&report->arena, speed, rows, error);
        for (size_t row = 0; row < rows; row++)
            speed[row] =
                isnan(position[row]) ? NAN : speed_at(time, position, rows, row, element_size);
        add_curve(report, &positions, name, position);
        add_curve(report, &speeds, name, speed);
    }
    sf_chart_plot(&report->page, &positions);
    sf_chart_plot(&report->page, &speeds);
    return SF_OK;
}

static void plot_range(sf_report *report, const char *title, sf_view_kind kind)
{
    const sf_report_view view = sf_report_view_of(kind);
    sf_plot plot = plot_in_time(title, view.axis);
    add_column(report, &plot, "lowest", view.field.name, "_min");
    add_column(report, &plot, "highest", view.field.name, "_max");
    sf_chart_plot(&report->page, &plot);
}

/* Their columns are named probe_<name>_<quantity>. */
static void plot_probes(sf_report *report, const char *title, sf_view_kind kind)
{
    const sf_table *history = &report->summary->history;
    const sf_report_view view = sf_report_view_of(kind);
    const size_t start = strlen("probe_");
    sf_plot plot = plot_in_time(title, view.axis);
    for (int column = 0; column < history->columns; column++) {
        const char *name = history->names[column], *end = strrchr(name, '_');
        if (strncmp(name, "probe_", start) != 0 || end < name + start ||
            strcmp(end + 1, view.field.name) != 0)
            continue;
        sf_short_text label;
        snprintf(label.text, sizeof label.text, "%.*s", (int)(end - name - start), name + start);
        add_column(report, &plot, label.text, "", name);
    }
    sf_chart_plot(&report->page, &plot);
}

static void plot_drift(sf_report *report)
{
    const sf_table *history = &report->summary->history;
    sf_plot plot = plot_in_time(sf_report_is_closed(report->summary->problem)
                                    ? "Conservation"
                                    : "Change of totals (the domain is not closed)",
                                (sf_axis){"largest relative change", .logarithmic = true});
    for (int kind = 0; kind < SF_DRIFTS; kind++) {
        sf_short_text label;
        snprintf(label.text, sizeof label.text, "%s: %.2g", sf_drift_name(kind),
                 sf_conservation_drift(report->summary->conservation, kind));
        sf_plot_add(&plot, label.text, sf_colour_of_kind(kind), history->rows,
                    sf_table_column(history, "", "time"),
                    sf_table_column(history, "drift_", sf_drift_name(kind)));
    }
    sf_chart_plot(&report->page, &plot);
}

static void plot_degrees(sf_report *report)
{
    sf_plot plot = plot_in_time("Nodes per DGODE degree", (sf_axis){"nodes", .logarithmic = true});
    for (int degree = 0; degree <= SF_MAX_ODE_DEGREE; degree++) {
        const char digit[] = {(char)('0' + degree), '\0'};
        add_column(report, &plot, digit, "nodes_degree_", digit);
    }
    sf_chart_plot(&report->page, &plot);
}

sf_status sf_report_history(sf_report *report, sf_error *error)
{
    const double *time = sf_table_column(&report->summary->history, "", "time");
    if (!time || report->summary->history.rows < 2)
        return SF_OK;
    sf_report_section(report, "History", NULL);
    SF_TRY(plot_fronts(report, time, error));
    plot_probes(report, "Temperature at the probes", SF_VIEW_TEMPERATURE);
    plot_probes(report, "Pressure at the probes", SF_VIEW_PRESSURE);
    plot_range(report, "Range of temperature", SF_VIEW_TEMPERATURE);
    plot_range(report, "Range of pressure", SF_VIEW_PRESSURE);
    plot_drift(report);
    if (report->summary->problem->reactions)
        plot_degrees(report);
    sf_plot steps = plot_in_time("Time step", (sf_axis){"Δt", "s", .prefixed = true});
    add_column(report, &steps, "", "", "dt_planned");
    sf_chart_plot(&report->page, &steps);
    return SF_OK;
}
