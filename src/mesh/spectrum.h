/* Largest eigenvalues of a reference element's operators, which set stability limits. */
#ifndef SF_MESH_SPECTRUM_H
#define SF_MESH_SPECTRUM_H

#include "mesh/reference.h"

/* The largest ratio of the integrals of (du/d(xi_i))^2 and u^2. */
sf_status sf_derivative_norm(const sf_reference *reference, int i, double *norm, sf_error *error);

/* The largest ratio of the integrals of u^2 over a face and over the element. */
sf_status sf_lifting_norm(const sf_reference *reference, int face, double *norm, sf_error *error);

#endif
