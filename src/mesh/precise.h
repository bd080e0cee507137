/* The parts of a reference element that geometry needs in long double. */
#ifndef SF_MESH_PRECISE_H
#define SF_MESH_PRECISE_H

#include "kernels/layout.h"
#include "mesh/simplex.h"

enum {
    SF_MAX_NODES = (SF_MAX_DEGREE + 1) * (SF_MAX_DEGREE + 1) * (SF_MAX_DEGREE + 1)
};

struct sf_precise_reference {
    sf_simplex simplex[4];      /* by dimension, for the factors of the shape and of its faces */
    long double (*position)[3]; /* [node] */
    long double *derivative[3]; /* the values of sf_reference.derivative */
};

#endif
