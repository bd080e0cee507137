#include "io/chart_frame.h"

#include <math.h>
#include <stdio.h>

enum {
    WIDTH = 540,
    HEIGHT = 290,
    LEFT = 66,
    RIGHT = 18,
    TOP = 10,
    BOTTOM = 42
};

void sf_plot_add(sf_plot *plot, const char *label, sf_colour colour, size_t count, const double *x,
                 const double *y)
{
    if (plot->curve_count == SF_MAX_CURVES || !x || !y)
        return;
    sf_curve *curve = &plot->curves[plot->curve_count++];
    *curve = (sf_curve){.colour = colour, .count = count, .x = x, .y = y};
    snprintf(curve->label.text, sizeof curve->label.text, "%s", label);
}

/* Only the points inside the range of x count toward that of y. */
static void find_range(const sf_plot *plot, int first_curve, sf_axis *axis, const sf_axis *within)
{
    axis->low = HUGE_VAL;
    axis->high = -HUGE_VAL;
    for (int c = first_curve; c < plot->curve_count; c++) {
        const sf_curve *curve = &plot->curves[c];
        for (size_t i = 0; i < curve->count; i++)
            if (!within)
                sf_axis_include(axis, curve->x[i]);
            else if (curve->x[i] >= within->low && curve->x[i] <= within->high)
                sf_axis_include(axis, curve->y[i]);
    }
    sf_axis_settle(axis);
    const double margin = within && !axis->logarithmic ? 0.04 * (axis->high - axis->low) : 0;
    axis->low -= margin;
    axis->high += margin;
}

/* Points in one narrow column of the drawing are cut down to the first, the extremes and the last,
 * so that the page's size is bounded and no peak is lost. */
typedef struct {
    double x, first, lowest, highest, last;
    size_t points;
    bool joined; /* to the column before */
} column;

static void flush_column(sf_buffer *page, column *c)
{
    if (c->points == 0)
        return;
    sf_buffer_printf(page, c->joined ? "L%.1f %.1f" : "M%.1f %.1fh0", c->x, c->first);
    if (c->lowest < fmin(c->first, c->last) - 0.1 || c->highest > fmax(c->first, c->last) + 0.1)
        sf_buffer_printf(page, "V%.1fV%.1fV%.1f", c->lowest, c->highest, c->last);
    else if (fabs(c->last - c->first) > 0.1)
        sf_buffer_printf(page, "V%.1f", c->last);
    *c = (column){.joined = true};
}

static void draw_curve(sf_buffer *page, const sf_curve *curve, const sf_scale *x, const sf_scale *y)
{
    sf_buffer_printf(page, "<path class=\"curve\" stroke=\"#%06x\" d=\"", curve->colour);
    column c = {0};
    for (size_t i = 0; i < curve->count; i++) {
        const double px = sf_scale_place(x, curve->x[i]), py = sf_scale_place(y, curve->y[i]);
        const bool drawn = px > -WIDTH && px < 2 * WIDTH && isfinite(py);
        if (!drawn || fabs(px - c.x) > 0.5)
            flush_column(page, &c);
        if (!drawn) {
            c.joined = false;
            continue;
        }
        if (c.points++ == 0)
            c = (column){px, py, py, py, py, 1, c.joined};
        c.lowest = fmin(c.lowest, py);
        c.highest = fmax(c.highest, py);
        c.last = py;
    }
    flush_column(page, &c);
    sf_buffer_printf(page, "\"/>");
}

void sf_chart_plot(sf_buffer *page, const sf_plot *plot)
{
    if (plot->curve_count == 0)
        return;
    sf_scale x = {plot->x, LEFT, WIDTH - RIGHT}, y = {plot->y, HEIGHT - BOTTOM, TOP};
    if (x.axis.low == x.axis.high)
        find_range(plot, 0, &x.axis, NULL);
    find_range(plot, 0, &y.axis, &x.axis);
    if (plot->may_cut_first) {
        sf_axis others = y.axis;
        find_range(plot, 1, &others, &x.axis);
        if (2 * (others.high - others.low) < y.axis.high - y.axis.low)
            y.axis = others;
    }

    sf_figure_begin(page, plot->title, false);
    for (int c = 0; c < plot->curve_count; c++)
        if (plot->curves[c].label.text[0])
            sf_figure_entry(page, plot->curves[c].label.text, plot->curves[c].colour);
    sf_figure_canvas(page, WIDTH, HEIGHT);
    sf_scale_draw(page, &x, SF_SIDE_BOTTOM, y.start, y.end);
    sf_scale_draw(page, &y, SF_SIDE_LEFT, x.start, x.end);
    sf_buffer_printf(page, "<path class=\"frame\" d=\"M%d %dV%dH%d\"/>", LEFT, TOP, HEIGHT - BOTTOM,
                     WIDTH - RIGHT);
    /* An inner SVG clips what it holds. */
    const int width = WIDTH - LEFT - RIGHT, height = HEIGHT - BOTTOM - TOP + 2;
    sf_buffer_printf(page,
                     "<svg x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" viewBox=\"%d %d %d %d\">",
                     LEFT, TOP - 2, width, height, LEFT, TOP - 2, width, height);
    for (int c = 0; c < plot->curve_count; c++)
        draw_curve(page, &plot->curves[c], &x, &y);
    sf_buffer_printf(page, "</svg>");
    sf_figure_end(page);
}
