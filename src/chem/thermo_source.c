/* Writes the tables of kernels/thermo.h, in which pieces of equal range form a segment. */
#include "chem/source.h"
#include "chem/thermo.h"

#include <stdlib.h>

/* Up to this many species, loops over them are unrolled and the tables become constants. */
#define UNROLLED_SPECIES 16
#define UNROLLED_SEGMENTS 16

/* The columns before the powers, as kernels/thermo.h names them. */
enum {
    LEADING_COLUMNS = 3
};

typedef struct {
    const sf_caloric_piece *piece;
    int species;
} entry;

static int by_range(const void *left, const void *right)
{
    const entry *a = left, *b = right;
    if (a->piece->low != b->piece->low)
        return a->piece->low < b->piece->low ? -1 : 1;
    if (a->piece->high != b->piece->high)
        return a->piece->high < b->piece->high ? -1 : 1;
    return a->species - b->species;
}

static sf_status write_segments(const entry *entries, int count, sf_thermo *thermo,
                                sf_buffer *source, sf_error *error)
{
    double *range;
    int *start, *species, segments = 0;
    SF_NEW(&thermo->arena, range, 2 * count, error);
    SF_NEW(&thermo->arena, start, count + 1, error);
    SF_NEW(&thermo->arena, species, count, error);
    for (int i = 0; i < count; i++) {
        const sf_caloric_piece *piece = entries[i].piece;
        species[i] = entries[i].species;
        if (i > 0 && piece->low == range[2 * segments - 2] &&
            piece->high == range[2 * segments - 1])
            continue;
        range[2 * segments] = piece->low;
        range[2 * segments + 1] = piece->high;
        start[segments++] = i;
    }
    start[segments] = count;
    const bool small = thermo->species_count <= UNROLLED_SPECIES && segments <= UNROLLED_SEGMENTS;
    sf_buffer_printf(source, "#define SF_THERMO_SEGMENTS %d\n#define SF_THERMO_UNROLLED %d\n",
                     segments, small);
    sf_source_doubles(source, "segment_range", range, segments, 2);
    sf_source_integers(source, "segment_start", start, segments + 1);
    sf_source_integers(source, "piece_species", species, count);
    return SF_OK;
}

/* g/RT at 1 kmol/m3, as kernels/rate_laws.h reads it. Equilibrium constants are to be those of the
 * pieces as published, so the shifts are taken out again. */
static void set_gibbs_row(const sf_caloric_piece *piece, int powers, double *row)
{
    const double R = SF_GAS_CONSTANT;
    *row++ = piece->inverse / (2 * R);
    *row++ = piece->logarithmic / R;
    *row++ = -piece->power[1] / R;
    *row++ = (piece->power[0] - piece->energy_shift + piece->logarithmic) / R;
    *row++ = (piece->power[1] - (piece->entropy - piece->entropy_shift)) / R + 1;
    for (int k = 2; k < powers; k++)
        *row++ = -piece->power[k] / ((k - 1) * R);
}

static sf_status write_coefficients(const entry *entries, int count, sf_arena *arena,
                                    sf_buffer *source, sf_error *error)
{
    int powers = 2;
    bool inverse_terms = false;
    for (int i = 0; i < count; i++) {
        const sf_caloric_piece *piece = entries[i].piece;
        inverse_terms = inverse_terms || piece->inverse != 0 || piece->logarithmic != 0;
        for (int k = powers; k < SF_CALORIC_POWERS; k++)
            if (piece->power[k] != 0)
                powers = k + 1;
    }
    double *table;
    SF_NEW(arena, table, count * (LEADING_COLUMNS + powers), error);
    double *next = table;
    for (int i = 0; i < count; i++) {
        const sf_caloric_piece *piece = entries[i].piece;
        *next++ = piece->inverse;
        *next++ = piece->logarithmic;
        *next++ = piece->entropy;
        for (int k = 0; k < powers; k++)
            *next++ = piece->power[k];
    }
    sf_buffer_printf(source, "#define SF_THERMO_POWERS %d\n#define SF_THERMO_INVERSE_TERMS %d\n",
                     powers, inverse_terms);
    sf_source_doubles(source, "piece_coefficient", table, count, LEADING_COLUMNS + powers);
    for (int i = 0; i < count; i++)
        set_gibbs_row(entries[i].piece, powers, table + i * (LEADING_COLUMNS + powers));
    sf_source_doubles(source, "piece_gibbs", table, count, LEADING_COLUMNS + powers);
    return SF_OK;
}

static sf_status write_tables(sf_thermo *thermo, sf_buffer *source, sf_error *error)
{
    const int species = thermo->species_count;
    double *molar_mass, *at_zero, *formation;
    entry *entries;
    SF_NEW(&thermo->arena, molar_mass, species, error);
    SF_NEW(&thermo->arena, at_zero, species, error);
    SF_NEW(&thermo->arena, formation, species, error);
    SF_NEW(&thermo->arena, entries, species * (SF_MAX_THERMO_PIECES + 2), error);
    int count = 0;
    for (int i = 0; i < species; i++) {
        const sf_species_thermo *own = &thermo->species[i];
        molar_mass[i] = own->molar_mass;
        at_zero[i] = own->pieces[0].power[0];
        formation[i] = sf_species_caloric(thermo, i, SF_STANDARD_TEMPERATURE).energy +
                       SF_GAS_CONSTANT * SF_STANDARD_TEMPERATURE;
        for (int piece = 0; piece < own->piece_count; piece++)
            entries[count++] = (entry){&own->pieces[piece], i};
    }
    qsort(entries, (size_t)count, sizeof *entries, by_range);
    sf_buffer_printf(source, "#define SF_SPECIES %d\n", species);
    sf_source_doubles(source, "molar_mass", molar_mass, species, 0);
    sf_source_doubles(source, "energy_at_zero", at_zero, species, 0);
    sf_source_doubles(source, "formation_enthalpy", formation, species, 0);
    SF_TRY(write_segments(entries, count, thermo, source, error));
    SF_TRY(write_coefficients(entries, count, &thermo->arena, source, error));
    return sf_buffer_check(source, error);
}

sf_status sf_thermo_source(const sf_mechanism *mechanism, bool smooth, sf_buffer *source,
                           sf_error *error)
{
    sf_thermo thermo;
    sf_status status = sf_thermo_create(mechanism, smooth, &thermo, error);
    if (status == SF_OK)
        status = write_tables(&thermo, source, error);
    sf_thermo_free(&thermo);
    return status;
}
