/* From an element's nodes to other points in it. */
#ifndef SF_IO_RESAMPLE_H
#define SF_IO_RESAMPLE_H

#include "mesh/reference.h"

typedef struct {
    int points, nodes;
    double *basis; /* [point][node] */
    int *nearest;  /* [point] the node nearest to it, for values that cannot be interpolated */
} sf_resampler;

/* `position` is [point][3], in reference coordinates. */
sf_status sf_resampler_create(const sf_reference *reference, int points, const double *position,
                              sf_arena *arena, sf_resampler *resampler, sf_error *error);

/* The polynomial through values[node * stride], at one point. Constants are kept to the bit. */
static inline double sf_resample(const sf_resampler *resampler, int point, const double *values,
                                 size_t stride)
{
    const double *basis = resampler->basis + (size_t)point * (size_t)resampler->nodes;
    const double base = values[(size_t)resampler->nearest[point] * stride];
    double change = 0;
    for (int node = 0; node < resampler->nodes; node++)
        change += basis[node] * (values[(size_t)node * stride] - base);
    return base + change;
}

#endif
