/* The periodic table. */
#ifndef SF_CHEM_ELEMENTS_H
#define SF_CHEM_ELEMENTS_H

#include "chem/mechanism.h"

/* An element that has a standard atomic weight, D, Tr or the electron E, in any case; or null. */
const sf_chemical_element *sf_standard_element(const char *symbol);

#endif
