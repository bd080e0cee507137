/* The stiffness ratio of a chemical Jacobian. */
#ifndef SF_CHEM_STIFFNESS_H
#define SF_CHEM_STIFFNESS_H

#include "chem/mechanism.h"

/* In how many independent directions the reactions can change a composition. The Jacobian's other
 * eigenvalues are 0: they belong to the elements, to inert species and to any other invariant. */
sf_status sf_independent_reactions(const sf_mechanism *mechanism, int *count, sf_error *error);

/* The largest |Re| over the smallest among the `independent` largest eigenvalues of
 * jacobian[species][species], which is overwritten. Not finite if one of those is 0 too. */
sf_status sf_stiffness_ratio(double *jacobian, int species, int independent, double *ratio,
                             sf_error *error);

#endif
