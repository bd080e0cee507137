/* What the host and the flow kernels agree on, beyond kernels/layout.h. */
#ifndef SF_KERNELS_FLOW_LAYOUT_H
#define SF_KERNELS_FLOW_LAYOUT_H

#include "kernels/layout.h"

/* What a step reports of a block. Each entry but the count is a maximum, so minima are negated. */
enum {
    SF_FLOW_CONVECTIVE_RATE, /* 1/s; (2p + 1)(|v| + c) / h */
    SF_FLOW_DIFFUSIVE_RATE,  /* 1/s; half the spectral radius of the viscous terms */
    SF_FLOW_MINUS_TEMPERATURE,
    SF_FLOW_MINUS_PRESSURE,
    SF_FLOW_MINUS_CONCENTRATION,
    SF_FLOW_FAILURE, /* positive if a state is inadmissible; see SF_FAILURE_STRIDE */
    SF_FLOW_LIMITED, /* how often the limiter changed an element */
    SF_FLOW_REPORT
};

/* A failure is reported as element * nodes + node + this * (1 + the stages still to come), so
 * that the maximum is a node where it began. */
#define SF_FAILURE_STRIDE 4294967296.0

/* A group's residual is [node][variable], times the Jacobian, and then these rows. */
enum {
    SF_SENSOR_ROUGH,    /* where positive, the share of the artificial viscosity that applies */
    SF_SENSOR_TROUBLED, /* positive where the entropy bound applies */
    SF_SENSOR_ROWS
};

/* Rows of a group's connectivity. */
#define SF_ACROSS_NODES 0
#define SF_ACROSS_FLUXES(face_points) (face_points)
#define SF_BOUNDARY_KINDS(face_points) (2 * (face_points))
#define SF_CONNECTIVITY_ROWS(face_points, faces) (2 * (face_points) + (faces))

#endif
