/* A Chemkin reaction as it is written, before its type is settled and its units are converted. */
#ifndef SF_CHEM_CHEMKIN_REACTION_H
#define SF_CHEM_CHEMKIN_REACTION_H

#include "chem/chemkin.h"

typedef struct {
    double activation; /* K per unit of activation energy */
    double volume;     /* m3/kmol per unit of inverse concentration */
} sf_chemkin_units;

/* The keywords that take a fixed set of numbers, and occur once. */
enum {
    SF_CHEMKIN_LOW,
    SF_CHEMKIN_HIGH,
    SF_CHEMKIN_REV,
    SF_CHEMKIN_TROE,
    SF_CHEMKIN_SRI,
    SF_CHEMKIN_TCHEB,
    SF_CHEMKIN_PCHEB,
    SF_CHEMKIN_KEYWORDS
};

typedef struct {
    sf_reaction reaction; /* its PLOG entries are still in the file's units */
    sf_chemkin_collider collider;
    sf_chemkin_units units;
    double arrhenius[3];
    int counts[SF_CHEMKIN_KEYWORDS]; /* 0 if not given */
    double numbers[SF_CHEMKIN_KEYWORDS][5];
    sf_species_values reverse_orders;
    int chebyshev_count;
    double *chebyshev; /* the two sizes, then the coefficients */
} sf_chemkin_reaction;

/* Adds it to the draft, and its explicit reverse too. */
sf_status sf_chemkin_add_reaction(sf_draft *draft, sf_chemkin_reaction *written);

#endif
