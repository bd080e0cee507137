/* Charts, appended to an HTML page as figures of inline SVG. All text is escaped. Numbers are
 * printed with printf, so the calling thread's locale must be "C". */
#ifndef SF_IO_CHART_H
#define SF_IO_CHART_H

#include "io/quoting.h"

#include <stdint.h>

#define SF_MAX_CURVES 10

typedef struct {
    char text[64];
} sf_short_text;

/* Four digits and an SI prefix: "235 µs". */
sf_short_text sf_with_unit(double value, const char *unit);

typedef uint32_t sf_colour; /* 0xrrggbb */

typedef enum {
    SF_PALETTE_COOL,
    SF_PALETTE_HEAT,
    SF_PALETTE_SOOT,
    SF_PALETTE_SIGNED, /* pale in the middle */
    SF_PALETTE_TIME    /* for curves on white, the latest darkest */
} sf_palette;

sf_colour sf_colour_at(sf_palette palette, double share);

/* Colours that are easy to tell apart. */
sf_colour sf_colour_of_kind(int kind);

typedef struct {
    const char *name, *unit; /* the unit may be null */
    bool prefixed;           /* the unit takes an SI prefix */
    bool logarithmic, whole; /* `whole` puts ticks on whole numbers */
    double low,
        high; /* found from the data if they are equal, as those of y in a plot always are */
} sf_axis;

/* Points that are not numbers, or not positive on a logarithmic axis, leave gaps. */
typedef struct {
    sf_short_text label; /* empty for none */
    sf_colour colour;
    size_t count;
    const double *x, *y;
} sf_curve;

typedef struct {
    const char *title;
    sf_axis x, y;
    bool may_cut_first; /* rather than squeeze the other curves into under half of the height */
    int curve_count;
    sf_curve curves[SF_MAX_CURVES];
} sf_plot;

/* Curves beyond SF_MAX_CURVES are left out. */
void sf_plot_add(sf_plot *plot, const char *label, sf_colour colour, size_t count, const double *x,
                 const double *y);
void sf_chart_plot(sf_buffer *page, const sf_plot *plot);

typedef struct {
    const char *title;
    sf_axis x, y, value; /* x and y need their ranges */
    sf_palette palette;
    int width, height;
    const double *pixels; /* [row, from the bottom][column]; not a number where there is nothing */

    /* If given, pixels are indices into these, and the y axis is not drawn to the scale of x. */
    int kind_count;
    const char *const *kinds;
} sf_image;

void sf_chart_image(sf_buffer *page, const sf_image *image);

#endif
