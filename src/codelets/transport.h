/* The transport kernel of a mechanism, compiled for the CPU and called outside the task graph. */
#ifndef SF_CODELETS_TRANSPORT_H
#define SF_CODELETS_TRANSPORT_H

#include "chem/mechanism.h"
#include "codelets/compiler.h"

typedef struct {
    sf_library *library;
    sf_function kernel;
} sf_transport;

/* Keeps no pointer into the mechanism. Free the result even after a failure. */
sf_status sf_transport_create(const sf_mechanism *mechanism, sf_transport *transport,
                              sf_error *error);
void sf_transport_free(sf_transport *transport);

/* Both arrays are [group][row][SF_LANES], aligned to 64 bytes. A state's rows are the
 * concentrations (kmol/m3) and T (K). Those of the properties are the diffusivities (m2/s),
 * viscosity (Pa s) and conductivity (W/m/K). Thread-safe. */
void sf_transport_evaluate(const sf_transport *transport, int groups, const double *states,
                           double *properties);

#endif
