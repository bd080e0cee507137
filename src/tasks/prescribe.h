/* The values that a block's boundaries prescribe, as the kernels receive them. */
#ifndef SF_TASKS_PRESCRIBE_H
#define SF_TASKS_PRESCRIBE_H

#include "codelets/part.h"

/* Sets values[chunk][state field][lane] at a time. Thread-safe. */
sf_status sf_prescribe(const sf_part *part, double time, double *values, sf_error *error);

#endif
