/* The solution at given points. */
#ifndef SF_IO_PROBE_H
#define SF_IO_PROBE_H

#include "io/variables.h"

/* All ranks know it, so it stays true when the block moves. */
typedef struct sf_probe_place {
    int block, element;
    double point[3];
} sf_probe_place;

/* Collective. A probe on a face is in the element of lowest id; one outside the mesh is an error.
 */
sf_status sf_probes_locate(const sf_monitors *monitors, const sf_solution *solution,
                           sf_arena *arena, sf_probe_place **places, sf_error *error);

/* Collective. Sets values[probe][quantity]; `quantities` is room for those of one node. */
void sf_probes_read(const sf_probe_place *places, int count, const sf_variables *variables,
                    const sf_solution *solution, double *quantities, double *values);

#endif
