/* An element's state from a checkpoint, for a run of another degree or mechanism. */
#ifndef SF_IO_CONVERT_H
#define SF_IO_CONVERT_H

#include "chem/thermo.h"
#include "io/checkpoint_format.h"
#include "io/resample.h"

typedef struct {
    const sf_checkpoint_header *from, *to;
    int *old_species; /* [species] its index in the checkpoint, or -1 */
    bool thermo_differs;
    sf_thermo thermo;
    sf_resampler resamplers[SF_SHAPES]; /* from the old nodes to the new */
    double *at_old_nodes, *mean, *concentration, *floor_energy;
    sf_arena arena;
} sf_converter;

/* Fails if a species of the checkpoint at `path` is gone. Free the result even after a failure. */
sf_status sf_converter_create(const char *path, const sf_checkpoint_header *from,
                              const sf_checkpoint_header *to, const sf_solution *solution,
                              sf_converter *converter, sf_error *error);
void sf_converter_free(sf_converter *converter);

/* Turns a row of the checkpoint's finished state, with its row of geometry, into a row for the
 * element. Species go by name, at the same temperature, pressure and velocity. A change of degree
 * keeps the element's totals, and keeps the state admissible. */
void sf_convert_element(const sf_converter *converter, const sf_block *block, int element,
                        double *old_row, const double *old_geometry, double *row);

#endif
