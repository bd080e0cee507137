/* The sections of report.html, each appended to the page. */
#ifndef SF_IO_REPORT_H
#define SF_IO_REPORT_H

#include "io/chart.h"
#include "io/snapshot_read.h"
#include "io/summary.h"

typedef struct {
    const sf_summary *summary;
    int snapshot_count;
    int64_t *snapshots; /* their numbers */
    sf_buffer page;
    sf_arena arena;
} sf_report;

/* Ends the section before, and starts a grid of figures. The note may be null. */
void sf_report_section(sf_report *report, const char *heading, const char *note);

/* Whether all boundaries are adiabatic walls, so that the totals should stay as they are. */
bool sf_report_is_closed(const sf_problem *problem);

/* A field of the snapshots, and how it is shown. */
typedef struct {
    const char *title;
    sf_snapshot_field field;
    sf_axis axis;
    sf_palette palette;
} sf_report_view;

typedef enum {
    SF_VIEW_TEMPERATURE,
    SF_VIEW_PRESSURE,
    SF_VIEW_DENSITY,
    SF_VIEW_VELOCITY,
    SF_VIEW_HEAT_RELEASE,
    SF_VIEW_ODE_DEGREE,
    SF_VIEW_MAX_PRESSURE,
    SF_VIEWS
} sf_view_kind;

sf_report_view sf_report_view_of(sf_view_kind kind);
sf_axis sf_report_length_axis(int axis, double low, double high);

/* Both need a snapshot; the first is for 1D, the second for 2D and 3D. */
sf_status sf_report_profiles(sf_report *report, sf_error *error);
sf_status sf_report_fields(sf_report *report, sf_error *error);

sf_status sf_report_history(sf_report *report, sf_error *error);
sf_status sf_report_performance(sf_report *report, sf_error *error);

#endif
