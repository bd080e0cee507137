/* Writes a mechanism's production rates and their Jacobian as straight-line kernel source. */
#ifndef SF_CHEM_KINETICS_SOURCE_H
#define SF_CHEM_KINETICS_SOURCE_H

#include "base/buffer.h"
#include "chem/mechanism.h"

typedef struct {
    sf_buffer tables;   /* "generated/kinetics.h", for kernels/rate_laws.h */
    sf_buffer rates;    /* "generated/rates.h", for kernels/rates.h */
    sf_buffer jacobian; /* "generated/jacobian.h", for kernels/jacobian.h */
    int unknowns, entries;
} sf_kinetics_source;

/* Free the source even after a failure. */
sf_status sf_kinetics_source_create(const sf_mechanism *mechanism, bool smooth,
                                    sf_kinetics_source *source, sf_error *error);
void sf_kinetics_source_free(sf_kinetics_source *source);

#endif
