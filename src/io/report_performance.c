#include "io/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#define GANTT_COLUMNS 2000
#define GANTT_MOST_ROWS 600

static void add_bar(sf_buffer *page, const char *name, double seconds, double whole,
                    sf_colour colour)
{
    const double percent = whole > 0 ? 100 * seconds / whole : 0;
    sf_buffer_printf(page, "<tr><td>");
    sf_html_text(page, name);
    sf_buffer_printf(page,
                     "</td><td style=\"width:40%%\"><i style=\"width:%.1f%%;background:#%06x\"></i>"
                     "</td><td>%.1f%%</td><td>%.2f</td>",
                     percent, colour, percent, seconds);
}

static void add_time_table(sf_buffer *page, const sf_run_statistics *statistics)
{
    double busy = 0, workers = 0;
    for (int c = 0; c < statistics->codelet_count; c++)
        busy += statistics->codelets[c].seconds;
    for (int kind = 0; kind < SF_WORKER_KINDS; kind++)
        workers += statistics->workers[kind];
    const double idle = statistics->idle_share * workers * statistics->loop_seconds;
    sf_buffer_printf(page, "<figure class=\"wide\"><figcaption>Workers' time</figcaption><table>"
                           "<tr><th>Codelet</th><th></th><th>Share</th><th>Seconds</th>"
                           "<th>CPU tasks</th><th>OpenCL tasks</th><th>CUDA tasks</th></tr>");
    for (int c = 0; c < statistics->codelet_count; c++) {
        const sf_codelet_statistics *codelet = &statistics->codelets[c];
        add_bar(page, codelet->name, codelet->seconds, busy + idle, sf_colour_of_kind(c));
        for (int kind = 0; kind < SF_WORKER_KINDS; kind++)
            sf_buffer_printf(page, "<td>%" PRId64 "</td>", codelet->tasks[kind]);
        sf_buffer_printf(page, "</tr>");
    }
    add_bar(page, "idle", idle, busy + idle, 0xcfccc4);
    sf_buffer_printf(page, "<td colspan=\"3\"></td></tr></table></figure>\n");
}

/* A row to a worker; with more workers than rows, neighbours share one. */
static sf_status add_gantt_chart(sf_report *report, sf_error *error)
{
    const sf_run_statistics *statistics = report->summary->statistics;
    const sf_task_interval *tasks = statistics->intervals,
                           *end = tasks + statistics->interval_count;
    double start = HUGE_VAL, stop = -HUGE_VAL, ranks = 0, each = 0;
    for (const sf_task_interval *task = tasks; task < end; task++) {
        start = fmin(start, task->start);
        stop = fmax(stop, task->end);
        ranks = fmax(ranks, task->rank + 1);
        each = fmax(each, task->worker + 1);
    }
    if (!(stop > start))
        return SF_OK;
    const double workers = ranks * each;
    const int rows = (int)fmin(workers, GANTT_MOST_ROWS);
    double *pixels;
    SF_NEW(&report->arena, pixels, rows * GANTT_COLUMNS, error);
    for (int i = 0; i < rows * GANTT_COLUMNS; i++)
        pixels[i] = NAN;
    const double density = GANTT_COLUMNS / (stop - start);
    for (const sf_task_interval *task = tasks; task < end; task++) {
        const int row = (int)((task->rank * each + task->worker) * rows / workers);
        for (long column = lround((task->start - start) * density);
             column < lround((task->end - start) * density) && row >= 0; column++)
            pixels[(long)row * GANTT_COLUMNS + column] = task->codelet;
    }
    const char *names[SF_MAX_CODELETS];
    for (int c = 0; c < statistics->codelet_count; c++)
        names[c] = statistics->codelets[c].name;
    const sf_image image = {.title = "Tasks in the traced steps",
                            .x = {"wall time", "s", .prefixed = true, .high = stop - start},
                            .y = {ranks > 1 ? "worker, rank by rank" : "worker", .whole = true,
                                  .low = -0.5, .high = workers - 0.5},
                            .width = GANTT_COLUMNS,
                            .height = rows,
                            .pixels = pixels,
                            .kind_count = statistics->codelet_count,
                            .kinds = names};
    sf_chart_image(&report->page, &image);
    return SF_OK;
}

sf_status sf_report_performance(sf_report *report, sf_error *error)
{
    const sf_run_statistics *s = report->summary->statistics;
    char note[512];
    snprintf(
        note, sizeof note,
        "Set-up %.2f s, time loop %.2f s. Ranks: %d. Workers: %d CPU (%s), %d OpenCL, %d CUDA. "
        "Scheduler: %s. Blocks: %d. Migrations: %" PRId64 ". Imbalance: %.3f.",
        s->setup_seconds, s->loop_seconds, s->ranks, s->workers[SF_ON_CPU],
        s->instruction_set ? s->instruction_set : "unknown", s->workers[SF_ON_OPENCL],
        s->workers[SF_ON_CUDA], s->scheduler ? s->scheduler : "none", s->blocks, s->migrations,
        isfinite(s->imbalance) ? s->imbalance : 1);
    sf_report_section(report, "Where the time went", note);
    add_time_table(&report->page, s);
    return s->interval_count ? add_gantt_chart(report, error) : SF_OK;
}
