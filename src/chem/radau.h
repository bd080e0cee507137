/* The constants of DGODE's time elements, for kernels/radau_step.h. */
#ifndef SF_CHEM_RADAU_H
#define SF_CHEM_RADAU_H

#include "base/buffer.h"

/* Appends the text of "generated/radau.h". */
sf_status sf_radau_source(sf_buffer *source, sf_error *error);

#endif
