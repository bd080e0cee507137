/* Transport properties of species and their pairs from kinetic theory, fitted for the kernels. */
#ifndef SF_CHEM_TRANSPORT_H
#define SF_CHEM_TRANSPORT_H

#include "base/buffer.h"
#include "chem/mechanism.h"

/* Appends the text of "generated/transport.h", which kernels/transport.h includes. Fails if a
 * species has no transport data. */
sf_status sf_transport_source(const sf_mechanism *mechanism, sf_buffer *source, sf_error *error);

#endif
