/* A gas-phase mechanism as plain data, in SI units with kmol, whatever file it came from. */
#ifndef SF_CHEM_MECHANISM_H
#define SF_CHEM_MECHANISM_H

#include "base/arena.h"

#include <stdbool.h>
#include <stdint.h>

#define SF_GAS_CONSTANT 8314.46261815324 /* J/(kmol K) */
#define SF_AVOGADRO 6.02214076e26        /* 1/kmol */
#define SF_BOLTZMANN 1.380649e-23        /* J/K */
#define SF_ONE_ATMOSPHERE 101325.0       /* Pa */

enum {
    SF_MAX_ELEMENTS = 64,
    SF_MAX_SPECIES = 2000,
    SF_MAX_REACTIONS = 20000,
    SF_MAX_NAME_BYTES = 128,
    SF_MAX_MECHANISM_BYTES = 32 << 20, /* in each file */
    SF_MAX_THERMO_PIECES = 16,
    SF_MAX_CHEBYSHEV_ORDER = 32,
    SF_MAX_SIDE_SPECIES = 32 /* on one side of a reaction */
};

typedef struct {
    const char *name;   /* "Ar"; the electron is "E" */
    double atomic_mass; /* kg/kmol */
} sf_chemical_element;

/* The NASA-9 form. NASA-7 and constant-cp data have a[0] = a[1] = 0.
 *
 *   cp/R =  a0/T^2   + a1/T    + a2      + a3 T     + a4 T^2   + a5 T^3   + a6 T^4
 *   h/R  = -a0/T     + a1 ln T + a2 T    + a3 T^2/2 + a4 T^3/3 + a5 T^4/4 + a6 T^5/5 + a7
 *   s/R  = -a0/2/T^2 - a1/T    + a2 ln T + a3 T     + a4 T^2/2 + a5 T^3/3 + a6 T^4/4 + a8 */
typedef struct {
    double low, high; /* K; constant cp without stated bounds has 0 and HUGE_VAL */
    double a[9];
} sf_thermo_piece;

typedef enum {
    SF_MOLECULE_ATOM,
    SF_MOLECULE_LINEAR,
    SF_MOLECULE_NONLINEAR
} sf_molecule_shape;

typedef struct {
    bool given;
    sf_molecule_shape shape;
    double well_depth;            /* Lennard-Jones, K */
    double diameter;              /* m */
    double dipole;                /* C m */
    double polarizability;        /* m3 */
    double rotational_relaxation; /* collisions, at 298 K */
} sf_transport_data;

typedef struct {
    const char *name;  /* a user's text: any UTF-8 without control characters */
    double molar_mass; /* kg/kmol */
    double *atoms;     /* [element_count]; electrons may be negative */
    int piece_count;
    sf_thermo_piece *pieces;   /* rising in temperature, each starting where the last ends */
    double reference_pressure; /* Pa, of the entropy */
    sf_transport_data transport;
    const char *file; /* of the thermodynamic data */
    long line;
} sf_species;

/* k = factor T^exponent exp(-activation_temperature / T), in kmol, m3 and s. The factor may be
 * zero or negative. */
typedef struct {
    double factor, exponent, activation_temperature;
} sf_arrhenius;

typedef struct {
    int species;
    double value;
} sf_species_value;

/* No species occurs twice in a list. */
typedef struct {
    int count;
    sf_species_value *items;
} sf_species_values;

/* With [M] the third-body concentration, Pr = low [M] / high, and F the broadening factor: */
typedef enum {
    SF_REACTION_ELEMENTARY, /* k = rate */
    SF_REACTION_THIRD_BODY, /* k = rate [M] */
    SF_REACTION_FALLOFF,    /* k = high Pr / (1 + Pr) F */
    SF_REACTION_ACTIVATED,  /* k = low / (1 + Pr) F */
    SF_REACTION_PLOG,
    SF_REACTION_CHEBYSHEV
} sf_reaction_type;

typedef enum {
    SF_BROADENING_LINDEMANN, /* F = 1 */
    /* {A, T3, T1, T2}: Fcent = (1 - A) exp(-T/T3) + A exp(-T/T1) + exp(-T2/T). A temperature of
     * zero, which includes a T2 that was not given, drops its term. */
    SF_BROADENING_TROE,
    /* {a, b, c, d, e}: F = d (a exp(-b/T) + exp(-T/c))^X T^e, X = 1 / (1 + log10(Pr)^2). A c of
     * zero drops its term. */
    SF_BROADENING_SRI,
    SF_BROADENING_TSANG /* {A, B}: as Troe, with Fcent = A + B T */
} sf_broadening;

typedef struct {
    double pressure; /* Pa */
    sf_arrhenius rate;
} sf_plog_entry;

/* log10 k = sum of coefficients[t * pressure_count + p] T_t(x) T_p(y), where x maps 1/T and y
 * maps log p from their ranges to [-1, 1], the lowest T and p to -1. */
typedef struct {
    double min_temperature, max_temperature, min_pressure, max_pressure;
    int temperature_count, pressure_count;
    double *coefficients;
} sf_chebyshev;

/* The rate of progress is k (product of C^orders - product of C^products / Kc), the second term
 * only if it is reversible. An explicit reverse rate is a second, irreversible reaction. */
typedef struct {
    sf_reaction_type type;
    bool reversible, duplicate;
    sf_species_values reactants, products; /* positive coefficients; a species may be in both */
    /* Every reactant, and any other species that has an order. These are the reactants'
     * coefficients unless the reaction is irreversible; then any value can occur. */
    sf_species_values orders;

    sf_arrhenius rate;      /* elementary and third-body */
    sf_arrhenius low, high; /* fall-off and activated; the factors are not of opposite sign */
    sf_broadening broadening;
    double broadening_parameters[5];

    /* [M] is the sum of efficiency times concentration. A named collider has a default of 0. */
    double default_efficiency;
    sf_species_values efficiencies;

    /* Rising in pressure. Rates at equal pressure add up; ln k is linear in ln p between
     * pressures, and constant beyond them. With no positive factor, that holds for ln(-k). */
    int plog_count;
    sf_plog_entry *plog;
    sf_chebyshev chebyshev;

    const char *equation, *file; /* a user's text, for messages */
    long line;
} sf_reaction;

typedef struct {
    const char *name; /* the file, or the bundled name */
    int element_count, species_count, reaction_count;
    sf_chemical_element *elements;
    sf_species *species;
    sf_reaction *reactions;
    bool has_transport; /* every species has transport data */
    uint64_t hash;      /* of all the numbers and the species names, not of the files' layout */
    int *name_slots;    /* the hash table behind sf_species_find */
    sf_arena arena;     /* owns all of the above */
} sf_mechanism;

/* Only `file` is required. */
typedef struct {
    const char *file; /* a bundled name, a Cantera YAML file or a Chemkin file */
    const char *text; /* UTF-8 to read in place of the file, which then only names it */
    const char *thermo, *transport; /* Chemkin files */
    const char *phase;              /* of a YAML file; else its first */
    const char *const *species;     /* keeps these, in this order, and the reactions among them */
    int species_count;              /* 0 keeps all */
    const char *directory;          /* that relative paths start from; else the working one */
    const char *asked_file;         /* where the options were given, for messages */
    long asked_line;
} sf_mechanism_options;

/* Reads and validates. A bare file name is also looked for along CANTERA_DATA. */
sf_status sf_mechanism_load(const sf_mechanism_options *options, sf_mechanism **mechanism,
                            sf_error *error);

/* Accepts null. */
void sf_mechanism_free(sf_mechanism *mechanism);

/* The index of a species, or -1. Case is ignored where that leaves only one. */
int sf_species_find(const sf_mechanism *mechanism, const char *name);

/* The same, failing at file:line with the nearest known name. The file may be null. */
sf_status sf_species_require(const sf_mechanism *mechanism, const char *name, const char *file,
                             long line, int *index, sf_error *error);

/* Reads "H2:2,O2:1" into fractions[species_count], which then add up to 1. Names may hold
 * commas. Messages start with file:line; the file may be an option's name, or null. */
sf_status sf_composition_parse(const sf_mechanism *mechanism, const char *text, const char *file,
                               long line, double *fractions, sf_error *error);

/* Fails, naming a species that lacks the data, unless has_transport is set. */
sf_status sf_mechanism_require_transport(const sf_mechanism *mechanism, sf_error *error);

#endif
