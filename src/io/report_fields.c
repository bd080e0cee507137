#include "io/report.h"

#include "io/folder.h"

#include <math.h>
#include <stdlib.h>

/* Pixels: the most along a side, and in all. */
#define MOST_ACROSS 1900.0
#define MOST_PIXELS 4e5

/* The plane of x and y, but that of z and x if the domain is longest in z. */
static sf_slice choose_slice(const sf_mesh_info *mesh)
{
    double extent[3] = {0};
    for (int axis = 0; axis < mesh->dimension; axis++)
        extent[axis] = mesh->upper[axis] - mesh->lower[axis];
    const int first = extent[2] > 1.001 * fmax(extent[0], extent[1]) ? 2 : 0;
    sf_slice slice = {.axes = {first, (first + 1) % 3, (first + 2) % 3}};
    if (mesh->dimension == 3)
        slice.depth = mesh->lower[slice.axes[2]] + extent[slice.axes[2]] / 2;
    const double width = extent[slice.axes[0]], height = extent[slice.axes[1]];
    const double pitch =
        fmax(sqrt(width * height / MOST_PIXELS), fmax(width, height) / MOST_ACROSS);
    for (int side = 0; side < 2; side++) {
        slice.lower[side] = mesh->lower[slice.axes[side]];
        slice.upper[side] = mesh->upper[slice.axes[side]];
        slice.size[side] = (int)fmax(70, extent[slice.axes[side]] / pitch);
    }
    return slice;
}

/* How much a species' mass fraction varies over a snapshot; -1 if it is not there. */
static double variation(sf_snapshot *snapshot, const char *species)
{
    enum {
        BATCH = 8192
    };
    const sf_array_path path = sf_snapshot_array("Y_", species);
    if (!sf_h5_has(&snapshot->file, path.text))
        return -1;
    const sf_h5_table table = sf_h5_find(&snapshot->file, path.text, SF_H5_DOUBLE, 1);
    double values[BATCH] = {0}, low = 1, high = 0;
    for (uint64_t first = 0; first < table.rows; first += BATCH) {
        const uint64_t count = table.rows - first < BATCH ? table.rows - first : BATCH;
        sf_h5_read(&snapshot->file, &table, first, count, values);
        for (uint64_t i = 0; i < count; i++) {
            low = fmin(low, values[i]);
            high = fmax(high, values[i]);
        }
    }
    return high - low;
}

/* A product of combustion if there is one, or else the species that varies most, or null. */
static const char *choose_species(const sf_problem *problem, sf_snapshot *snapshot)
{
    static const char *const products[] = {"H2O", "CO2"};
    const sf_mechanism *mechanism = problem->mechanism;
    for (int i = 0; i < 2 && problem->reactions; i++) {
        const int s = sf_species_find(mechanism, products[i]);
        if (s >= 0 && variation(snapshot, mechanism->species[s].name) > 0)
            return mechanism->species[s].name;
    }
    const char *chosen = NULL;
    double most = 1e-12;
    for (int s = 0; s < mechanism->species_count; s++) {
        const double found = variation(snapshot, mechanism->species[s].name);
        if (found > 1.001 * most) {
            most = found;
            chosen = mechanism->species[s].name;
        }
    }
    return chosen;
}

static int choose_views(const sf_problem *problem, const char *species, int axis,
                        sf_report_view *views)
{
    static const char *const velocity_titles[] = {"Velocity along x", NULL, "Velocity along z"};
    int count = 0;
    views[count++] = sf_report_view_of(SF_VIEW_TEMPERATURE);
    views[count++] = sf_report_view_of(SF_VIEW_PRESSURE);
    if (species)
        views[count++] = (sf_report_view){
            species, {"Y_", species, 1, 0}, {.name = "mass fraction"}, SF_PALETTE_COOL};
    views[count++] = sf_report_view_of(SF_VIEW_MAX_PRESSURE);
    if (problem->reactions) {
        views[count++] = sf_report_view_of(SF_VIEW_HEAT_RELEASE);
        views[count++] = sf_report_view_of(SF_VIEW_ODE_DEGREE);
    }
    views[count++] = sf_report_view_of(SF_VIEW_DENSITY);
    views[count] = sf_report_view_of(SF_VIEW_VELOCITY);
    views[count].title = velocity_titles[axis];
    views[count].field.component = axis;
    return count + 1;
}

static int rising(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* Detonation cells are faint beside the fresh gas and the driver. So the scale spans most of the
 * values that shocks have raised, as a sample of the pixels gives them. */
static void expose_soot_foil(sf_image *image)
{
    enum {
        SAMPLES = 4001
    };
    const size_t area = (size_t)image->width * (size_t)image->height;
    double sample[SAMPLES];
    size_t count = 0, first = 0;
    for (size_t i = 0; i < SAMPLES; i++) {
        sample[count] = image->pixels[i * 1000003 % area];
        count += !isnan(sample[count]);
    }
    qsort(sample, count, sizeof *sample, rising);
    while (first < count && sample[first] < 1.5 * sample[0])
        first++;
    if (count - first < 100)
        return;
    const double *raised = sample + first;
    count -= first;
    const double low = raised[count / 30], quartile = raised[3 * count / 4];
    const double high = fmin(raised[count - 1], quartile + 3 * (quartile - raised[count / 4]));
    if (high > 1.05 * low) {
        image->title = "Soot foil: the highest pressure so far (scale cut)";
        image->value.low = low;
        image->value.high = high;
    }
}

static void start_section(sf_report *report, const sf_slice *slice, double time)
{
    char heading[128], note[128] = "";
    snprintf(heading, sizeof heading, "Fields at %s", sf_with_unit(time, "s").text);
    if (sf_mesh_describe(report->summary->problem->mesh)->dimension == 3)
        snprintf(note, sizeof note, "In the mid-plane, %c = %s.", 'x' + slice->axes[2],
                 sf_with_unit(slice->depth, "m").text);
    sf_report_section(report, heading, note);
}

static sf_status draw_fields(sf_report *report, sf_snapshot *snapshot, sf_error *error)
{
    const sf_problem *problem = report->summary->problem;
    const sf_slice slice = choose_slice(sf_mesh_describe(problem->mesh));
    const char *species = choose_species(problem, snapshot);
    sf_report_view views[SF_MAX_SLICE_FIELDS];
    sf_snapshot_field fields[SF_MAX_SLICE_FIELDS];
    const int count = choose_views(problem, species, slice.axes[0], views);
    for (int f = 0; f < count; f++)
        fields[f] = views[f].field;
    const size_t area = (size_t)slice.size[0] * (size_t)slice.size[1];
    double *pixels;
    SF_NEW(&snapshot->file.arena, pixels, area * (size_t)count, error);
    SF_TRY(sf_snapshot_slice(snapshot, &slice, count, fields, pixels, error));

    start_section(report, &slice, snapshot->time);
    for (int f = 0; f < count; f++) {
        sf_image image = {.title = views[f].title,
                          .x = sf_report_length_axis(slice.axes[0], slice.lower[0], slice.upper[0]),
                          .y = sf_report_length_axis(slice.axes[1], slice.lower[1], slice.upper[1]),
                          .value = views[f].axis,
                          .palette = views[f].palette,
                          .width = slice.size[0],
                          .height = slice.size[1],
                          .pixels = pixels + (size_t)f * area};
        if (image.palette == SF_PALETTE_SOOT)
            expose_soot_foil(&image);
        sf_chart_image(&report->page, &image);
    }
    return SF_OK;
}

sf_status sf_report_fields(sf_report *report, sf_error *error)
{
    const sf_path path =
        sf_snapshot_path(report->summary->folder, report->snapshots[report->snapshot_count - 1]);
    sf_snapshot snapshot = {0};
    sf_status status = sf_snapshot_open(path.text, &snapshot, error);
    if (status == SF_OK)
        status = draw_fields(report, &snapshot, error);
    sf_h5_close(&snapshot.file);
    return status;
}
