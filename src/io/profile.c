#include "io/profile.h"

#include "base/log.h"
#include "base/number.h"
#include "base/text.h"
#include "io/sheet.h"
#include "io/values.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Flame solvers leave fractions a little below zero, and traces of species that a smaller
 * mechanism lacks. Up to this size they are dropped, with a warning. */
static const double negligible_fraction = 1e-4;

enum {
    POSITION,
    TEMPERATURE,
    PRESSURE,
    DENSITY,
    VELOCITY,
    QUANTITIES
};

/* Where a file has several of a quantity's names, the earliest here counts. */
static const struct {
    sf_measure measure;
    const char *names[8];
} quantities[QUANTITIES] = {
    [POSITION] = {SF_LENGTH, {"grid", "x", "z", "y", "position", "distance"}},
    [TEMPERATURE] = {SF_TEMPERATURE, {"temperature", "T"}},
    [PRESSURE] = {SF_PRESSURE, {"p", "pressure"}},
    [DENSITY] = {SF_DENSITY, {"rho", "density", "D"}},
    [VELOCITY] = {SF_SPEED, {"velocity", "vx", "u"}},
};

/* What Cantera and starflame write besides. */
static const char *const idle_names[] = {"vy",         "vz",     "ode_degree", "V",  "spread_rate",
                                         "spreadRate", "lambda", "eField",     "Uo", NULL};

typedef struct {
    sf_arena *arena, scratch;
    const sf_mechanism *mechanism;
    sf_error *error;
    sf_sheet sheet;
    bool *known; /* [column] */
    sf_profile *profile;
} reader;

#define FAIL_HEADER(r, ...)                                                                        \
    SF_FAIL_AT((r)->error, (r)->sheet.path, (r)->sheet.header.line, __VA_ARGS__)
#define FAIL_ROW(r, row, ...)                                                                      \
    SF_FAIL_AT((r)->error, (r)->sheet.path, (r)->sheet.rows[row].line, __VA_ARGS__)

/* If the cell is that name, alone or as in "T (K)" or "x [mm]", what follows the name. */
static const char *after_name(const char *cell, const char *name, bool exact_case)
{
    if (exact_case ? strncmp(cell, name, strlen(name)) != 0 : !sf_starts_ignoring_case(cell, name))
        return NULL;
    cell += strlen(name);
    cell += strspn(cell, " ");
    return !*cell || *cell == '(' || *cell == '[' ? cell : NULL;
}

static bool is_among(const char *cell, const char *const *names)
{
    while (*names && !after_name(cell, *names, false))
        names++;
    return *names;
}

static bool is_position(const char *cell)
{
    return is_among(cell, quantities[POSITION].names);
}

static sf_status find_named(reader *r, const char *name, bool exact_case, int *column,
                            const char **unit)
{
    for (int c = 0; c < r->sheet.columns; c++) {
        const char *rest = after_name(r->sheet.header.cells[c], name, exact_case);
        if (!rest)
            continue;
        if (*column >= 0)
            return FAIL_HEADER(r, "there are two columns '%s'", name);
        *column = c;
        *unit = rest;
    }
    return SF_OK;
}

static sf_status apply_unit(reader *r, int column, const char *text, sf_measure measure,
                            double *values)
{
    sf_unit unit;
    text += 1 + strspn(text + 1, " ");
    const size_t length = sf_unit_scan(text, &unit);
    const char *end = text + length + strspn(text + length, " ");
    const sf_dimensions wanted = sf_dimensions_of(measure);
    if ((*end != ')' && *end != ']') || !sf_dimensions_equal(unit.dimensions, wanted))
        return FAIL_HEADER(r, "the column '%s' needs a known unit of %s",
                           r->sheet.header.cells[column], sf_dimensions_name(wanted).text);
    for (int row = 0; row < r->sheet.row_count; row++)
        values[row] = values[row] * unit.times / unit.over;
    return SF_OK;
}

/* Leaves *values null if there is no such column. */
static sf_status read_quantity(reader *r, int quantity, double **values)
{
    int column = -1;
    const char *unit = "";
    for (const char *const *name = quantities[quantity].names; *name && column < 0; name++) {
        SF_TRY(find_named(r, *name, true, &column, &unit));
        if (column < 0)
            SF_TRY(find_named(r, *name, false, &column, &unit));
    }
    if (column < 0)
        return SF_OK;
    r->known[column] = true;
    if (!strcmp(r->sheet.header.cells[column], "t"))
        sf_warn("%s: the column 't' is taken as temperature, not time", r->sheet.path);
    SF_TRY(sf_sheet_column(r->arena, &r->sheet, column, values, r->error));
    if (*unit)
        SF_TRY(apply_unit(r, column, unit, quantities[quantity].measure, *values));
    const bool any_sign = quantity == POSITION || quantity == VELOCITY;
    for (int row = 0; row < r->sheet.row_count; row++)
        if (!isfinite((*values)[row]) || (!any_sign && (*values)[row] <= 0))
            return FAIL_ROW(r, row, "'%s' must be %s, not %s", r->sheet.header.cells[column],
                            any_sign ? "finite" : "above zero", r->sheet.rows[row].cells[column]);
    return SF_OK;
}

/* The basis of a column, with its species' name; unstated if it holds no fractions. */
static sf_fraction_basis basis_of(const reader *r, int column, sf_fraction_basis bare,
                                  const char **species)
{
    const char *cell = *species = r->sheet.header.cells[column];
    const bool moles = sf_upper(*cell) == 'X', has_basis = moles || sf_upper(*cell) == 'Y';
    /* A blank may also come before a unit, as in "x [mm]". */
    if (has_basis && (cell[1] == '_' || (cell[1] == ' ' && !is_position(cell)))) {
        *species += 2;
        return moles ? SF_MOLE_FRACTIONS : SF_MASS_FRACTIONS;
    }
    const bool is_species = !r->known[column] && sf_species_find(r->mechanism, cell) >= 0;
    return is_species ? bare : SF_FRACTIONS_UNSTATED;
}

/* `dropped` is the largest fraction left out so far. */
static sf_status read_species(reader *r, int column, const char *name, double *dropped)
{
    const int species = sf_species_find(r->mechanism, name);
    double *values = NULL;
    SF_TRY(sf_sheet_column(r->arena, &r->sheet, column, &values, r->error));
    for (int row = 0; row < r->sheet.row_count; row++) {
        if (species >= 0 && values[row] >= 0)
            continue;
        if (fabs(values[row]) > negligible_fraction)
            return FAIL_ROW(r, row, "'%s' is %s here%s", r->sheet.header.cells[column],
                            r->sheet.rows[row].cells[column],
                            species < 0 ? ", but the mechanism has no such species"
                                        : "; a fraction cannot be negative");
        *dropped = fmax(*dropped, fabs(values[row]));
        values[row] = 0;
    }
    if (species < 0)
        return SF_OK;
    if (r->profile->mole_fraction[species])
        return FAIL_HEADER(r, "there are two columns of the species '%s'", name);
    r->profile->mole_fraction[species] = values;
    return SF_OK;
}

static sf_status normalise(reader *r, sf_fraction_basis basis)
{
    double **fraction = r->profile->mole_fraction, worst = 1;
    for (int row = 0; row < r->sheet.row_count; row++) {
        double given = 0, moles = 0;
        for (int s = 0; s < r->mechanism->species_count; s++)
            if (fraction[s]) {
                given += fraction[s][row];
                if (basis == SF_MASS_FRACTIONS)
                    fraction[s][row] /= r->mechanism->species[s].molar_mass;
                moles += fraction[s][row];
            }
        if (!isnormal(moles))
            return FAIL_ROW(r, row, "the fractions add up to %s", sf_number(given).text);
        for (int s = 0; s < r->mechanism->species_count; s++)
            if (fraction[s])
                fraction[s][row] /= moles;
        if (fabs(given - 1) > fabs(worst - 1))
            worst = given;
    }
    if (fabs(worst - 1) > 1e-3)
        sf_warn("%s: a row's fractions add up to %s; all rows are normalised", r->sheet.path,
                sf_number_rounded(worst, 4).text);
    return SF_OK;
}

/* A file that has both kinds of fractions is read by the kind that comes first. */
static sf_status read_composition(reader *r, sf_fraction_basis bare)
{
    sf_fraction_basis basis = SF_FRACTIONS_UNSTATED;
    double dropped = 0;
    for (int c = 0; c < r->sheet.columns; c++) {
        const char *name = NULL;
        const sf_fraction_basis own = basis_of(r, c, bare, &name);
        if (own == SF_FRACTIONS_UNSTATED)
            continue;
        if (basis == SF_FRACTIONS_UNSTATED) {
            basis = own;
            SF_NEW(r->arena, r->profile->mole_fraction, r->mechanism->species_count, r->error);
        }
        r->known[c] = true;
        if (own == basis)
            SF_TRY(read_species(r, c, name, &dropped));
    }
    if (dropped > 0)
        sf_warn("%s: fractions of up to %s are taken as zero, being negative or of species that "
                "the mechanism lacks",
                r->sheet.path, sf_number_rounded(dropped, 2).text);
    return basis == SF_FRACTIONS_UNSTATED ? SF_OK : normalise(r, basis);
}

static sf_status report_unknown_columns(reader *r)
{
    const char *first = NULL;
    int count = 0;
    for (int c = 0; c < r->sheet.columns; c++) {
        const char *cell = r->sheet.header.cells[c];
        bool known = r->known[c] || !*cell || is_among(cell, idle_names);
        for (int q = 0; q < QUANTITIES; q++)
            known |= is_among(cell, quantities[q].names);
        if (known)
            continue;
        if (!r->profile->mole_fraction && sf_species_find(r->mechanism, cell) >= 0)
            return FAIL_HEADER(r,
                               "the column '%s' could hold mole or mass fractions; give the "
                               "profile 'fractions: X' or 'fractions: Y'",
                               cell);
        if (!count++)
            first = cell;
    }
    if (count)
        sf_warn("%s: the column '%s'%s not used", r->sheet.path, first,
                count > 1 ? " and others are" : " is");
    return SF_OK;
}

static sf_status pressure_from_density(reader *r, double *density)
{
    sf_profile *profile = r->profile;
    if (!profile->temperature || !profile->mole_fraction)
        return FAIL_HEADER(r, "a density gives the pressure only with T and the composition");
    profile->pressure = density;
    for (int row = 0; row < profile->rows; row++) {
        double molar_mass = 0;
        for (int s = 0; s < r->mechanism->species_count; s++)
            if (profile->mole_fraction[s])
                molar_mass += profile->mole_fraction[s][row] * r->mechanism->species[s].molar_mass;
        profile->pressure[row] *= SF_GAS_CONSTANT * profile->temperature[row] / molar_mass;
    }
    return SF_OK;
}

static void reverse(double *values, int count)
{
    for (int i = 0; values && i < count / 2; i++) {
        const double kept = values[i];
        values[i] = values[count - 1 - i];
        values[count - 1 - i] = kept;
    }
}

static sf_status put_in_order(reader *r)
{
    sf_profile *profile = r->profile;
    double *x = profile->position;
    const double length = x[profile->rows - 1] - x[0];
    if (!isnormal(length))
        return FAIL_ROW(r, profile->rows - 1, "the profile must end away from where it starts");
    for (int row = 1; row < profile->rows; row++) {
        const double advance = (x[row] - x[row - 1]) / length;
        if (advance < -1e-12)
            return FAIL_ROW(r, row, "the position turns back here; sort the rows by it");
        if (advance < 0)
            x[row] = x[row - 1];
    }
    if (length > 0)
        return SF_OK;
    double *const columns[] = {x, profile->temperature, profile->pressure, profile->velocity};
    for (int c = 0; c < 4; c++)
        reverse(columns[c], profile->rows);
    for (int s = 0; profile->mole_fraction && s < r->mechanism->species_count; s++)
        reverse(profile->mole_fraction[s], profile->rows);
    return SF_OK;
}

static sf_status read_profile(reader *r, sf_fraction_basis bare)
{
    sf_profile *profile = r->profile;
    SF_TRY(sf_sheet_read(&r->scratch, profile->path, is_position, &r->sheet, r->error));
    if (!r->sheet.columns)
        return SF_FAIL_AT(r->error, profile->path, 1,
                          "found no header; it must name the position (x or grid) and what else "
                          "the columns hold, as in x,T,p,velocity,Y_H2");
    profile->rows = r->sheet.row_count;
    if (profile->rows < 2)
        return FAIL_HEADER(r, "a profile needs at least two rows below its header");
    SF_NEW(&r->scratch, r->known, r->sheet.columns, r->error);
    double *density = NULL;
    double **const columns[QUANTITIES] = {&profile->position, &profile->temperature,
                                          &profile->pressure, &density, &profile->velocity};
    for (int q = 0; q < QUANTITIES; q++)
        if (q != DENSITY || !profile->pressure)
            SF_TRY(read_quantity(r, q, columns[q]));
    SF_TRY(read_composition(r, bare));
    SF_TRY(sf_sheet_check_marks(&r->sheet, r->error));
    SF_TRY(report_unknown_columns(r));
    if (density)
        SF_TRY(pressure_from_density(r, density));
    if (!profile->position || (!profile->temperature && !profile->pressure && !profile->velocity &&
                               !profile->mole_fraction))
        return FAIL_HEADER(r, "no column is named T, p, velocity, X_<species> or Y_<species>");
    return put_in_order(r);
}

sf_status sf_profile_read(sf_arena *arena, const char *path, const sf_mechanism *mechanism,
                          sf_fraction_basis bare, sf_profile *profile, sf_error *error)
{
    *profile = (sf_profile){.path = path};
    reader r = {.arena = arena, .mechanism = mechanism, .error = error, .profile = profile};
    const sf_status status = read_profile(&r, bare);
    sf_arena_free(&r.scratch);
    return status;
}

sf_profile_place sf_profile_locate(const sf_profile *profile, double position, double inside)
{
    /* A node on a face lies within round-off of a jump there, on either side of it. */
    const double *x = profile->position, nudged = position + 1e-8 * (inside - position);
    int row = 0;
    for (int above = profile->rows - 1; above - row > 1;) {
        const int middle = row + (above - row) / 2;
        *(x[middle] <= nudged ? &row : &above) = middle;
    }
    const double width = x[row + 1] - x[row];
    const double share = width > 0 ? (position - x[row]) / width : nudged >= x[row];
    return (sf_profile_place){row, fmin(fmax(share, 0), 1)};
}
