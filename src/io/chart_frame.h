/* What plots and images share: the figure, its axes and its legend. */
#ifndef SF_IO_CHART_FRAME_H
#define SF_IO_CHART_FRAME_H

#include "io/chart.h"

/* An axis, laid between two coordinates of the drawing. */
typedef struct {
    sf_axis axis;
    double start, end;
} sf_scale;

/* Widens the axis's range to the finite values, and the positive ones if it is logarithmic. Start
 * from a low of HUGE_VAL and a high of -HUGE_VAL. */
void sf_axis_include(sf_axis *axis, double value);

/* Gives a range that is empty, or too narrow or too many decades wide to draw, a usable width. */
void sf_axis_settle(sf_axis *axis);

double sf_scale_place(const sf_scale *scale, double value);

typedef enum {
    SF_SIDE_BOTTOM,
    SF_SIDE_LEFT,
    SF_SIDE_RIGHT
} sf_side;

/* Ticks and a title along the line `at`, with grid lines from there to `across`. */
void sf_scale_draw(sf_buffer *page, const sf_scale *scale, sf_side side, double at, double across);

/* A figure is its beginning, any legend entries, its canvas, the drawing, and its end. */
void sf_figure_begin(sf_buffer *page, const char *title, bool wide);
void sf_figure_entry(sf_buffer *page, const char *label, sf_colour colour);
void sf_figure_canvas(sf_buffer *page, double width, double height);
void sf_figure_end(sf_buffer *page);

#endif
