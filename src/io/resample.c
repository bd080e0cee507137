#include "io/resample.h"

#include <math.h>

sf_status sf_resampler_create(const sf_reference *reference, int points, const double *position,
                              sf_arena *arena, sf_resampler *resampler, sf_error *error)
{
    const int nodes = reference->nodes;
    *resampler = (sf_resampler){.points = points, .nodes = nodes};
    SF_NEW(arena, resampler->basis, points * nodes, error);
    SF_NEW(arena, resampler->nearest, points, error);
    for (int point = 0; point < points; point++) {
        const double *at = position + 3 * point;
        double *basis = resampler->basis + point * nodes, least = HUGE_VAL;
        sf_reference_basis(reference, at, basis);
        for (int node = 0; node < nodes; node++) {
            const double *x = reference->position + 3 * node;
            const double distance = hypot(hypot(x[0] - at[0], x[1] - at[1]), x[2] - at[2]);
            if (distance < least - 1e-12) {
                least = distance;
                resampler->nearest[point] = node;
            }
        }
        /* At a node, round-off in the basis would turn an exact zero into a negative value. */
        for (int node = 0; node < nodes && least < 1e-12; node++)
            basis[node] = node == resampler->nearest[point];
    }
    return SF_OK;
}
