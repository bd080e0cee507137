#include "io/chart_frame.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>

enum {
    SHADES = 255, /* the palette's last entry is transparent */
    LEFT = 66,
    RIGHT = 94,
    TOP = 10,
    BOTTOM = 42,
    LEAST_HEIGHT = 70
};

static void append_base64(sf_buffer *page, const uint8_t *bytes, size_t length)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t i = 0; i < length; i += 3) {
        uint32_t group = 0;
        for (size_t j = i; j < i + 3; j++)
            group = group << 8 | (j < length ? bytes[j] : 0);
        char text[4] = {'=', '=', '=', '='};
        for (size_t j = 0; j < 4 && i + j <= length; j++)
            text[j] = digits[group >> (18 - 6 * j) & 63];
        sf_buffer_append(page, text, 4);
    }
}

static sf_colour shade_colour(const sf_image *image, int shade)
{
    return image->kinds ? sf_colour_of_kind(shade)
                        : sf_colour_at(image->palette, shade / (SHADES - 1.0));
}

/* Draws shades[row, from the bottom][column] into a box: left, top, width, height. */
static void draw_png(sf_buffer *page, const sf_image *image, const uint8_t *shades, int width,
                     int height, const double box[4])
{
    uint8_t palette[SHADES + 1][4] = {{0}};
    for (int shade = 0; shade < SHADES; shade++)
        for (int channel = 0; channel < 4; channel++)
            palette[shade][channel] = (shade_colour(image, shade) << 8 | 255) >> (24 - 8 * channel);
    png_image png = {.version = PNG_IMAGE_VERSION,
                     .width = (png_uint_32)width,
                     .height = (png_uint_32)height,
                     .format = PNG_FORMAT_RGBA_COLORMAP,
                     .colormap_entries = SHADES + 1};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
    uint8_t *bytes = malloc(size);
    if (bytes && png_image_write_to_memory(&png, bytes, &size, 0, shades, -width, palette)) {
        sf_buffer_printf(page,
                         "<image x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" "
                         "preserveAspectRatio=\"none\"%s href=\"data:image/png;base64,",
                         box[0], box[1], box[2], box[3], image->kinds ? " class=\"sharp\"" : "");
        append_base64(page, bytes, size);
        sf_buffer_printf(page, "\"/>");
    } else {
        page->failed = true;
    }
    free(bytes);
}

static void draw_pixels(sf_buffer *page, const sf_image *image, const sf_axis *range,
                        const double box[4])
{
    const size_t count = (size_t)image->width * (size_t)image->height;
    uint8_t *shades = malloc(count);
    if (!shades) {
        page->failed = true;
        return;
    }
    const sf_scale scale = {*range, 0, SHADES - 1};
    for (size_t i = 0; i < count; i++) {
        double value = image->pixels[i];
        if (!image->kinds && !isnan(value))
            value = sf_scale_place(&scale, fmax(range->low, value));
        if (range->whole && !isnan(value))
            value = sf_scale_place(&scale, round(image->pixels[i]));
        shades[i] = isnan(value) ? SHADES : (uint8_t)lround(fmin(SHADES - 1, fmax(0, value)));
    }
    draw_png(page, image, shades, image->width, image->height, box);
    free(shades);
}

static void draw_colour_bar(sf_buffer *page, const sf_image *image, const sf_axis *range,
                            double left, double height)
{
    const sf_scale shade_scale = {*range, 0, SHADES - 1};
    uint8_t shades[SHADES];
    for (int i = 0; i < SHADES; i++) {
        const double value = range->low + (range->high - range->low) * (i + 0.5) / SHADES;
        shades[i] =
            (uint8_t)(range->whole ? lround(sf_scale_place(&shade_scale, round(value))) : i);
    }
    draw_png(page, image, shades, 1, SHADES, (double[]){left, TOP, 12, height});
    sf_scale_draw(page, &(sf_scale){*range, TOP + height, TOP}, SF_SIDE_RIGHT, left + 12,
                  left + 12);
}

static sf_axis value_range(const sf_image *image)
{
    sf_axis range = image->value;
    if (range.low != range.high)
        return range;
    range.low = HUGE_VAL;
    range.high = -HUGE_VAL;
    for (size_t i = 0; i < (size_t)image->width * (size_t)image->height; i++)
        sf_axis_include(&range, image->pixels[i]);
    if (image->palette == SF_PALETTE_SIGNED) {
        range.high = fmax(range.high, -range.low);
        range.low = -range.high;
    }
    sf_axis_settle(&range);
    if (range.whole) {
        range.low = round(range.low) - 0.499;
        range.high = round(range.high) + 0.499;
    }
    return range;
}

void sf_chart_image(sf_buffer *page, const sf_image *image)
{
    const double aspect = (image->x.high - image->x.low) / (image->y.high - image->y.low);
    const bool wide = image->kinds || aspect > 2.2;
    const double canvas = wide ? 1120 : 540, room = canvas - LEFT - (image->kinds ? 18 : RIGHT);
    const double true_width = fmin(room, 420 * aspect), true_height = true_width / aspect;
    const double width = image->kinds ? room : fmax(LEAST_HEIGHT, true_width);
    const double height =
        fmax(LEAST_HEIGHT, image->kinds ? fmin(600, 36.0 * image->height) : true_height);

    sf_figure_begin(page, image->title, wide);
    for (int kind = 0; image->kinds && kind < image->kind_count; kind++)
        sf_figure_entry(page, image->kinds[kind], sf_colour_of_kind(kind));
    if (!image->kinds && fmin(true_width, true_height) < LEAST_HEIGHT)
        sf_buffer_printf(page, "<span>not to scale</span>");
    sf_figure_canvas(page, canvas, TOP + height + BOTTOM);
    const sf_axis range = value_range(image);
    draw_pixels(page, image, &range, (double[]){LEFT, TOP, width, height});
    sf_buffer_printf(page, "<path class=\"frame\" d=\"M%d %dh%.1fv%.1fH%dz\"/>", LEFT, TOP, width,
                     height, LEFT);
    for (int row = 1; image->kinds && row < image->height && 8 * image->height < height; row++)
        sf_buffer_printf(page, "<path stroke=\"#fff\" stroke-width=\"3\" d=\"M%d %.1fh%.1f\"/>",
                         LEFT + 1, TOP + height * row / image->height, width - 2);
    const double bottom = TOP + height;
    sf_scale_draw(page, &(sf_scale){image->x, LEFT, LEFT + width}, SF_SIDE_BOTTOM, bottom, bottom);
    sf_scale_draw(page, &(sf_scale){image->y, bottom, TOP}, SF_SIDE_LEFT, LEFT, LEFT);
    if (!image->kinds)
        draw_colour_bar(page, image, &range, LEFT + width + 14, height);
    sf_figure_end(page);
}
