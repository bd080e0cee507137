#include "io/chart_frame.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define MOST_DECADES 9

static const char *si_prefix(double size, double *factor)
{
    static const char *const prefixes[] = {"p", "n", "µ", "m", "", "k", "M", "G", "T", "P"};
    const int step = size > 0 ? (int)fmax(-4, fmin(5, floor(log10(size) / 3 + 1e-9))) : 0;
    *factor = pow(1000, step);
    return prefixes[step + 4];
}

sf_short_text sf_with_unit(double value, const char *unit)
{
    double factor;
    const char *prefix = si_prefix(fabs(value), &factor);
    sf_short_text made;
    snprintf(made.text, sizeof made.text, "%.4g %s%s", value / factor, prefix, unit);
    return made;
}

sf_colour sf_colour_at(sf_palette palette, double share)
{
    enum {
        STOPS = 7
    };
    static const sf_colour stops[][STOPS] = {
        [SF_PALETTE_COOL] = {0x1d1147, 0x30407f, 0x2a6d97, 0x26999a, 0x58bf84, 0xb2db68, 0xfaf0a0},
        [SF_PALETTE_HEAT] = {0x0b0a1f, 0x3a1260, 0x7f1f6a, 0xc43c4e, 0xef7626, 0xfbbd3c, 0xfdf8c4},
        [SF_PALETTE_SOOT] = {0xfaf7f0, 0xe0dacd, 0xb9b1a2, 0x8c8476, 0x5f584e, 0x35302a, 0x0e0c0a},
        [SF_PALETTE_SIGNED] = {0x173f7a, 0x3f7fbf, 0xa0c6e4, 0xf5f3ef, 0xf2b396, 0xd15b45,
                               0x80182a},
        [SF_PALETTE_TIME] = {0xf0bd62, 0xee9450, 0xdf6656, 0xb94470, 0x82377f, 0x493273, 0x151a3c},
    };
    const double position = fmax(0, fmin(1, share)) * (STOPS - 1);
    const int stop = (int)fmin(position, STOPS - 2);
    sf_colour colour = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        const double a = stops[palette][stop] >> shift & 255;
        const double b = stops[palette][stop + 1] >> shift & 255;
        colour |= (sf_colour)lround(a + (position - stop) * (b - a)) << shift;
    }
    return colour;
}

sf_colour sf_colour_of_kind(int kind)
{
    static const sf_colour colours[] = {0x2f6db5, 0xe8823a, 0x3a9e6e, 0xcc3f4d, 0x8a63bf, 0xd9b229,
                                        0x3bb1c9, 0xdb77b4, 0x8b6448, 0x6f7b87, 0x9bc653, 0x1c2f5e};
    return colours[kind % (int)(sizeof colours / sizeof *colours)];
}

void sf_axis_include(sf_axis *axis, double value)
{
    if (isfinite(value) && (value > 0 || !axis->logarithmic)) {
        axis->low = fmin(axis->low, value);
        axis->high = fmax(axis->high, value);
    }
}

void sf_axis_settle(sf_axis *axis)
{
    if (axis->low > axis->high)
        axis->low = axis->high = axis->logarithmic ? 1e-16 : 0;
    const double size = fmax(fabs(axis->low), fabs(axis->high));
    if (axis->logarithmic) {
        const double top = ceil(log10(axis->high) - 1e-9);
        axis->low = pow(10, fmax(top - MOST_DECADES, fmin(top - 1, floor(log10(axis->low)))));
        axis->high = pow(10, top);
    } else if (axis->high - axis->low <= 1e-13 * size || size < 1e-200) {
        const double margin = size < 1e-200 || axis->whole ? 1 : 0.05 * size;
        axis->low -= size < 1e-200 ? 0 : margin;
        axis->high += margin;
    }
}

double sf_scale_place(const sf_scale *scale, double value)
{
    const sf_axis *axis = &scale->axis;
    const double share = axis->logarithmic ? log(value / axis->low) / log(axis->high / axis->low)
                                           : (value - axis->low) / (axis->high - axis->low);
    return scale->start + share * (scale->end - scale->start);
}

/* 1, 2 or 5 times a power of ten. */
static double round_step(double least)
{
    const double power = pow(10, floor(log10(least))), ratio = least / power;
    return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

static void draw_tick(sf_buffer *page, sf_side side, double at, double across, double place,
                      const char *label)
{
    if (side == SF_SIDE_BOTTOM)
        sf_buffer_printf(page,
                         "<path class=\"grid\" d=\"M%.1f %.1fV%.1f\"/>"
                         "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"middle\">%s</text>",
                         place, at + 4, across, place, at + 17, label);
    else
        sf_buffer_printf(page,
                         "<path class=\"grid\" d=\"M%.1f %.1fH%.1f\"/>"
                         "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>",
                         at + (side == SF_SIDE_LEFT ? -4 : 4), place, across,
                         at + (side == SF_SIDE_LEFT ? -7 : 7), place + 4,
                         side == SF_SIDE_LEFT ? "end" : "start", label);
}

static void draw_title(sf_buffer *page, const sf_scale *scale, sf_side side, double at,
                       const char *offset, const char *prefix)
{
    const double middle = (scale->start + scale->end) / 2;
    sf_buffer_printf(page, "<text class=\"title\" text-anchor=\"middle\" transform=\"");
    if (side == SF_SIDE_BOTTOM)
        sf_buffer_printf(page, "translate(%.1f %.1f)\">", middle, at + 35);
    else
        sf_buffer_printf(page, "translate(%.1f %.1f) rotate(-90)\">",
                         at + (side == SF_SIDE_LEFT ? -52 : 60), middle);
    sf_html_text(page, scale->axis.name);
    sf_buffer_printf(page, "%s", offset);
    if (scale->axis.unit)
        sf_buffer_printf(page, " (%s%s)", prefix, scale->axis.unit);
    sf_buffer_printf(page, "</text>");
}

void sf_scale_draw(sf_buffer *page, const sf_scale *scale, sf_side side, double at, double across)
{
    const sf_axis *axis = &scale->axis;
    const double room =
        fmax(2, fabs(scale->end - scale->start) / (side == SF_SIDE_BOTTOM ? 52 : 27));
    char label[96], offset_text[64] = "";
    if (axis->logarithmic) {
        const int top = (int)lround(log10(axis->high)), bottom = (int)lround(log10(axis->low));
        for (int power = top; power >= bottom; power -= (int)ceil((top - bottom) / room)) {
            snprintf(label, sizeof label, "10<tspan dy=\"-5\" font-size=\"9\">%d</tspan>", power);
            draw_tick(page, side, at, across, sf_scale_place(scale, pow(10, power)), label);
        }
        draw_title(page, scale, side, at, "", "");
        return;
    }
    /* Ticks that would need many digits are given from a round value near them. */
    const double span = axis->high - axis->low, coarse = pow(10, ceil(log10(span)) + 1);
    const double offset = span < 2e-4 * fabs(axis->low) ? coarse * round(axis->low / coarse) : 0;
    const double low = axis->low - offset, high = axis->high - offset;
    const double step = fmax(axis->whole, round_step(span / room));
    double factor = 1;
    const char *prefix = axis->prefixed ? si_prefix(fmax(fabs(low), fabs(high)), &factor) : "";
    for (long tick = lround(ceil(low / step - 1e-9)); (double)tick <= high / step + 1e-9; tick++) {
        const double value = (double)tick * step;
        snprintf(label, sizeof label, "%.6g", value / factor);
        draw_tick(page, side, at, across, sf_scale_place(scale, offset + value), label);
    }
    if (offset != 0)
        snprintf(offset_text, sizeof offset_text, " %s %.13g %s", offset > 0 ? "−" : "+",
                 fabs(offset), axis->unit ? axis->unit : "");
    draw_title(page, scale, side, at, offset_text, prefix);
}

void sf_figure_begin(sf_buffer *page, const char *title, bool wide)
{
    sf_buffer_printf(page, "<figure%s><figcaption>", wide ? " class=\"wide\"" : "");
    sf_html_text(page, title);
    sf_buffer_printf(page, "</figcaption><div class=\"legend\">");
}

void sf_figure_entry(sf_buffer *page, const char *label, sf_colour colour)
{
    sf_buffer_printf(page, "<span><i style=\"background:#%06x\"></i>", colour);
    sf_html_text(page, label);
    sf_buffer_printf(page, "</span>");
}

void sf_figure_canvas(sf_buffer *page, double width, double height)
{
    sf_buffer_printf(page, "</div><svg role=\"img\" viewBox=\"0 0 %.0f %.0f\">", width, height);
}

void sf_figure_end(sf_buffer *page)
{
    sf_buffer_printf(page, "</svg></figure>\n");
}
