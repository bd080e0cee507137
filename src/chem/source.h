/* Writing numbers and tables into kernel source. */
#ifndef SF_CHEM_SOURCE_H
#define SF_CHEM_SOURCE_H

#include "base/buffer.h"
#include "base/number.h"

/* A floating constant of C that reads back exactly. */
sf_number_text sf_literal(double value);

/* TABLE double name[rows][columns], or name[rows] when `columns` is 0. C has no empty arrays, so a
 * table without rows gets one of zeros. */
void sf_source_doubles(sf_buffer *source, const char *name, const double *values, int rows,
                       int columns);
void sf_source_integers(sf_buffer *source, const char *name, const int *values, int count);

#endif
