/* The thermodynamics that the solver uses, for the host and as source for the kernels.
 *
 * They are the mechanism's own polynomials, shifted so that energy and entropy are continuous at
 * the joins, and continued at constant cp beyond the fitted range. The smooth fit replaces each
 * species' pieces by one polynomial. Concentrations are in kmol/m3, temperatures in K. */
#ifndef SF_CHEM_THERMO_H
#define SF_CHEM_THERMO_H

#include "base/buffer.h"
#include "chem/mechanism.h"

#define SF_STANDARD_TEMPERATURE 298.15

enum {
    SF_CALORIC_POWERS = 12
};

/* Internal energy, J/kmol:  u = inverse / T + logarithmic ln T + the sum of power[k] T^k.
 * Entropy at concentration C, J/kmol/K:  s = entropy + the integral of du / T - R ln C, where the
 * integral has no constant term. */
typedef struct {
    double low, high; /* it holds for low <= T < high; the outermost are -DBL_MAX and DBL_MAX */
    double inverse, logarithmic, entropy, power[SF_CALORIC_POWERS];
    double energy_shift, entropy_shift; /* what closing the joins added to power[0] and entropy */
} sf_caloric_piece;

typedef struct {
    int piece_count;
    sf_caloric_piece *pieces; /* rising */
    double molar_mass;        /* kg/kmol */
} sf_species_thermo;

typedef struct {
    int species_count;
    sf_species_thermo *species;
    sf_arena arena;
} sf_thermo;

/* Keeps no pointer into the mechanism. Free the table even after a failure. */
sf_status sf_thermo_create(const sf_mechanism *mechanism, bool smooth, sf_thermo *thermo,
                           sf_error *error);
void sf_thermo_free(sf_thermo *thermo);

/* Internal energy, heat capacity at constant volume, and entropy. */
typedef struct {
    double energy, heat_capacity, entropy;
} sf_caloric;

/* Per kmol; the entropy is that at 1 kmol/m3. */
sf_caloric sf_piece_caloric(const sf_caloric_piece *piece, double temperature);
const sf_caloric_piece *sf_thermo_piece_at(const sf_thermo *thermo, int species,
                                           double temperature);
sf_caloric sf_species_caloric(const sf_thermo *thermo, int species, double temperature);

/* Per m3. The entropy includes that of mixing. */
sf_caloric sf_mixture_caloric(const sf_thermo *thermo, const double *concentration,
                              double temperature);

double sf_mixture_density(const sf_thermo *thermo, const double *concentration);
double sf_mixture_pressure(const sf_thermo *thermo, const double *concentration,
                           double temperature);
double sf_mixture_sound_speed(const sf_thermo *thermo, const double *concentration,
                              double temperature);

/* Appends the text of "generated/thermo.h", which kernels/thermo.h includes. */
sf_status sf_thermo_source(const sf_mechanism *mechanism, bool smooth, sf_buffer *source,
                           sf_error *error);

#endif
