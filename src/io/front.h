/* Finding fronts, inside elements. */
#ifndef SF_IO_FRONT_H
#define SF_IO_FRONT_H

#include "io/variables.h"

/* Collective. The front's coordinate along its axis, or not a number if the quantity does not cross
 * the level. `quantities` is room for those of one node. */
double sf_front_locate(const sf_front *front, const sf_variables *variables,
                       const sf_solution *solution, double *quantities);

#endif
