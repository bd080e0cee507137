/* VTK's Lagrange cells: equally spaced points, in VTK's order, and simplices between them. */
#ifndef SF_IO_LAGRANGE_H
#define SF_IO_LAGRANGE_H

#include "kernels/layout.h"
#include "mesh/reference.h"

#define SF_MAX_CELL_POINTS ((SF_MAX_DEGREE + 1) * (SF_MAX_DEGREE + 1) * (SF_MAX_DEGREE + 1))
#define SF_MAX_CELL_SIMPLICES (6 * SF_MAX_DEGREE * SF_MAX_DEGREE * SF_MAX_DEGREE)

typedef struct {
    int degree, dimension, points, simplices;
    int lattice[SF_MAX_CELL_POINTS][3];    /* VTK's parametric coordinates, times the degree */
    int simplex[SF_MAX_CELL_SIMPLICES][4]; /* dimension + 1 points each; they tile the cell */
} sf_lagrange_cell;

/* For degrees from 1 to SF_MAX_DEGREE. */
void sf_lagrange_cell_make(sf_shape shape, int degree, sf_lagrange_cell *cell);

/* Where a point of the cell lies in the reference element. */
void sf_lagrange_point(const sf_lagrange_cell *cell, int point, double reference[3]);

/* VTK's number for the cell type. */
int sf_lagrange_type(sf_shape shape);

#endif
