#include "io/report.h"

#include "base/config.h"
#include "base/log.h"
#include "io/folder.h"

#include <inttypes.h>
#include <locale.h>
#include <math.h>

static const char style[] =
    "*{box-sizing:border-box}"
    "body{margin:0;background:#f4f2ee;color:#22252b;font:15px/1.45 system-ui,sans-serif}"
    "header{background:#171a2b;color:#b9bdd0;border-bottom:3px solid #ef7626}"
    "header>div,main,footer{max-width:1200px;margin:auto;padding:22px 24px}"
    "h1{margin:0 0 4px;color:#fff;font-size:26px;font-weight:600;overflow-wrap:anywhere}"
    "h1 b{margin-left:14px;padding:3px 11px;border-radius:12px;font-size:13px;vertical-align:4px}"
    ".ok{background:#2c8559}.stopped{background:#a8730f}.failed{background:#c23544}"
    "h2{margin:34px 0 2px;font-size:19px;font-weight:600}"
    "p{margin:0}.note,footer,dt,.legend{color:#676c77;font-size:13px}"
    "section,dl{display:grid;gap:14px;margin:12px 0 0}"
    "section{grid-template-columns:repeat(auto-fill,minmax(min(440px,100%),1fr))}"
    "dl{grid-template-columns:repeat(auto-fit,minmax(150px,1fr));margin:0}"
    "figure,dl div,pre{margin:0;padding:12px 14px;background:#fff;border:1px solid #e3e0d9;"
    "border-radius:8px}"
    "pre{margin:12px 0;font-size:13px;white-space:pre-wrap;overflow-wrap:anywhere}"
    "dd{margin:0;font-size:20px;font-weight:600;white-space:nowrap}"
    "figure{display:flex;flex-direction:column}figcaption{font-weight:600}.wide{grid-column:1/-1}"
    "figure>svg{width:100%;margin-top:auto}"
    ".legend{display:flex;flex-wrap:wrap;gap:0 13px;margin-bottom:4px}"
    ".legend i{display:inline-block;width:10px;height:10px;margin-right:5px;border-radius:2px}"
    "text{font-size:11px;fill:#676c77}text.title{font-size:12px;fill:#22252b}"
    "path{fill:none}.grid{stroke:#e6e4df}.frame{stroke:#9a9da5}"
    ".curve{stroke-width:1.6;stroke-linejoin:round;stroke-linecap:round}"
    ".sharp{image-rendering:pixelated}"
    "table{width:100%;margin-top:6px;border-collapse:collapse;font-size:13px;"
    "font-variant-numeric:tabular-nums}"
    "th,td{padding:4px 6px;text-align:right;border-top:1px solid #eeece7}"
    "th{color:#676c77;font-weight:400}tr>:first-child{text-align:left}"
    "td i{display:block;height:11px;border-radius:2px}";

void sf_report_section(sf_report *report, const char *heading, const char *note)
{
    sf_buffer_printf(&report->page, "</section>\n<h2>");
    sf_html_text(&report->page, heading);
    sf_buffer_printf(&report->page, "</h2><p class=\"note\">");
    sf_html_text(&report->page, note ? note : "");
    sf_buffer_printf(&report->page, "</p><section>\n");
}

bool sf_report_is_closed(const sf_problem *problem)
{
    for (int b = 0; b < sf_mesh_describe(problem->mesh)->boundary_count; b++)
        if (problem->boundary_kinds[b] != SF_SLIP_WALL &&
            problem->boundary_kinds[b] != SF_ADIABATIC_WALL)
            return false;
    return true;
}

sf_report_view sf_report_view_of(sf_view_kind kind)
{
    static const sf_report_view views[SF_VIEWS] = {
        {"Temperature", {"", "T", 1, 0}, {.name = "T", .unit = "K"}, SF_PALETTE_HEAT},
        {"Pressure", {"", "p", 1, 0}, {"p", "Pa", .prefixed = true}, SF_PALETTE_COOL},
        {"Density", {"", "rho", 1, 0}, {.name = "ρ", .unit = "kg/m³"}, SF_PALETTE_COOL},
        {"Velocity", {"", "velocity", 3, 0}, {"v", "m/s", .prefixed = false}, SF_PALETTE_SIGNED},
        {"Heat release",
         {"", "heat_release", 1, 0},
         {"q", "W/m³", .prefixed = true},
         SF_PALETTE_HEAT},
        {"DGODE degree", {"", "ode_degree", 1, 0}, {"degree", .whole = true}, SF_PALETTE_COOL},
        {"Soot foil: the highest pressure so far",
         {"", "p_max", 1, 0},
         {"p max", "Pa", .prefixed = true},
         SF_PALETTE_SOOT},
    };
    return views[kind];
}

sf_axis sf_report_length_axis(int axis, double low, double high)
{
    static const char *const names[] = {"x", "y", "z"};
    return (sf_axis){names[axis], "m", .prefixed = true, .low = low, .high = high};
}

static void add_header(sf_buffer *page, const sf_summary *summary)
{
    const sf_problem *problem = summary->problem;
    const sf_mesh_info *mesh = sf_mesh_describe(problem->mesh);
    sf_buffer_printf(page, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
                           "<meta name=\"viewport\" content=\"width=device-width\"><title>");
    sf_html_text(page, summary->title);
    sf_buffer_printf(
        page, " - starflame</title>\n<style>%s</style></head>\n<body><header><div><h1>", style);
    sf_html_text(page, summary->title);
    sf_buffer_printf(page, "<b class=\"%s\">%s</b></h1><p>%dD %s, %s · ", summary->status,
                     summary->status, mesh->dimension, problem->viscous ? "Navier-Stokes" : "Euler",
                     problem->reactions ? "reacting" : "not reacting");
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++)
        if (mesh->shape_elements[shape])
            sf_buffer_printf(page, "%" PRId64 " %s elements, ", mesh->shape_elements[shape],
                             sf_shape_name(shape));
    sf_buffer_printf(page, "degree %d · ", problem->scheme.degree);
    sf_html_text(page, problem->mechanism->name);
    sf_buffer_printf(page, ", %d species</p></div></header>\n<main>",
                     problem->mechanism->species_count);
}

static void add_figure(sf_buffer *page, const char *label, const char *name, const char *value)
{
    sf_buffer_printf(page, "<div><dt>%s", label);
    sf_html_text(page, name);
    sf_buffer_printf(page, "</dt><dd>%s</dd></div>", value);
}

static void add_key_figures(sf_buffer *page, const sf_summary *summary)
{
    char value[64];
    sf_buffer_printf(page, "<dl>");
    add_figure(page, "Time reached", "", sf_with_unit(summary->timeline.time, "s").text);
    snprintf(value, sizeof value, "%" PRId64, summary->timeline.step);
    add_figure(page, "Steps", "", value);
    snprintf(value, sizeof value, "%" PRId64, sf_node_count(summary->problem));
    add_figure(page, "Nodes", "", value);
    for (int column = 0; column < summary->history.columns; column++) {
        const char *name = sf_summary_front(summary, column);
        double position, speed = NAN;
        if (name)
            sf_summary_front_motion(summary, name, &position, &speed);
        snprintf(value, sizeof value, "%.5g m/s", speed);
        if (!isnan(speed))
            add_figure(page, "Front speed: ", name, value);
    }
    double drift = 0;
    for (int kind = 0; kind < SF_DRIFTS; kind++)
        drift = fmax(drift, sf_conservation_drift(summary->conservation, kind));
    snprintf(value, sizeof value, "%.2g", drift);
    if (sf_report_is_closed(summary->problem))
        add_figure(page, "Largest drift of a total", "", value);
    snprintf(value, sizeof value, "%.*f s", summary->statistics->loop_seconds < 100 ? 2 : 0,
             summary->statistics->loop_seconds);
    add_figure(page, "Time loop", "", value);
    sf_buffer_printf(page, "</dl>\n");
    if (summary->reason) {
        sf_buffer_printf(page, "<pre>");
        sf_html_text(page, summary->reason);
        sf_buffer_printf(page, "</pre>");
    }
}

/* A snapshot that cannot be read costs its pictures, not the report. */
static void add_solution(sf_report *report)
{
    const sf_summary *summary = report->summary;
    sf_error error;
    sf_status status = sf_folder_snapshots(summary->folder, &report->arena, &report->snapshots,
                                           &report->snapshot_count, &error);
    if (status == SF_OK && report->snapshot_count)
        status = sf_mesh_describe(summary->problem->mesh)->dimension == 1
                     ? sf_report_profiles(report, &error)
                     : sf_report_fields(report, &error);
    if (status != SF_OK) {
        sf_warn("the report lacks pictures: %s", error.message);
        sf_report_section(report, "Pictures are missing", error.message);
    }
}

static sf_status compose(sf_report *report, sf_error *error)
{
    add_header(&report->page, report->summary);
    add_key_figures(&report->page, report->summary);
    sf_buffer_printf(&report->page, "<section>");
    add_solution(report);
    SF_TRY(sf_report_history(report, error));
    SF_TRY(sf_report_performance(report, error));
    sf_report_section(report, "Case", "As it was run.");
    sf_buffer_printf(&report->page, "<pre class=\"wide\">");
    sf_html_text(&report->page, report->summary->case_text);
    sf_buffer_printf(&report->page, "</pre></section></main>\n<footer>starflame " SF_VERSION
                                    "</footer></body></html>\n");
    const sf_path path = sf_path_in(report->summary->folder, SF_REPORT_NAME);
    return sf_file_write(path.text, &report->page, error);
}

sf_status sf_report_write(const sf_summary *summary, sf_error *error)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return SF_OUT_OF_MEMORY(error);
    const locale_t callers = uselocale(plain);
    sf_report report = {.summary = summary};
    const sf_status status = compose(&report, error);
    sf_buffer_free(&report.page);
    sf_arena_free(&report.arena);
    uselocale(callers);
    freelocale(plain);
    return status;
}
