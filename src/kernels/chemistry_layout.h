/* What the host and the chemistry kernels agree on. */
#ifndef SF_KERNELS_CHEMISTRY_LAYOUT_H
#define SF_KERNELS_CHEMISTRY_LAYOUT_H

#include "kernels/layout.h"

/* Below this temperature, in K, rate coefficients and equilibrium constants stay as they are. */
#define SF_COLDEST_RATES 100.0

/* No factor of a rate coefficient exceeds e to this power. */
#define SF_LARGEST_EXPONENT 650.0

/* launch.number */
enum {
    SF_CHEMISTRY_DT, /* s */
    SF_CHEMISTRY_RTOL,
    SF_CHEMISTRY_ATOL,   /* in mass fraction */
    SF_CHEMISTRY_HORIZON /* s; the span that the degree is chosen for, if longer than dt */
};

/* launch.integer */
enum {
    SF_CHEMISTRY_NODES, /* to an element */
    SF_CHEMISTRY_DIMENSION,
    SF_CHEMISTRY_FIELDS, /* of the state */
    SF_CHEMISTRY_MAX_DEGREE,
    SF_CHEMISTRY_ELEMENTS, /* of the block; later lanes are advanced too, but not reported */
    SF_CHEMISTRY_FLAGS     /* 0 in a flow */
};

enum {
    SF_CHEMISTRY_ISOBARIC = 1,         /* constant pressure and enthalpy */
    SF_CHEMISTRY_EXACT_TEMPERATURE = 2 /* converge the last temperature, which else is a guess */
};

/* The report, an array of doubles that the host zeroes and launches add to. */
enum {
    SF_ODE_FAILURE,  /* 0, or the largest 1 + element * nodes + node that failed */
    SF_ODE_FROZEN,   /* nodes that took the early exit */
    SF_ODE_REJECTED, /* sub-steps that were redone */
    SF_ODE_REPAIRS,  /* sub-steps whose small negative concentrations were repaired */
    SF_ODE_SUBSTEPS, /* [degree] sub-steps, the rejected ones included */
    SF_ODE_REPORT_SIZE = SF_ODE_SUBSTEPS + SF_MAX_ODE_DEGREE + 1
};

/* The work of a sub-step, relative to one of degree 0. */
#define SF_ODE_WORK(degree) (1.0 + (degree) * (0.75 + 0.1 * (degree)))

/* Scalars of a node that is being advanced, besides its concentrations. */
#define SF_ODE_NODE_SCALARS 9

/* Nodes that can wait on a CPU for others of their degree. */
#define SF_ODE_WAITING (SF_LANES * (SF_MAX_ODE_DEGREE + 2))

/* Rows of SF_LANES doubles that DGODE needs: the Jacobian, and to a stage a factorised matrix and
 * two vectors. The waiting nodes follow. */
#define SF_ODE_SOLVER_ROWS(entries, unknowns, max_degree)                                          \
    ((long)(entries) + ((max_degree) + 1) * ((long)(entries) + 2 * (long)(unknowns)))
#define SF_ODE_WORK_ROWS(entries, unknowns, species, max_degree)                                   \
    (SF_ODE_SOLVER_ROWS(entries, unknowns, max_degree) +                                           \
     (long)((species) + SF_ODE_NODE_SCALARS) * (SF_ODE_WAITING / SF_LANES))

#endif
