/* Kernels that find one core's arithmetic peak and memory bandwidth. */
#ifndef SF_BENCHMARK_PEAKS_H
#define SF_BENCHMARK_PEAKS_H

#include "kernels/device.h"

#define CHAINS 12 /* independent, to hide the latency; with two constants they fit 16 registers */

/* Every chain tends to addend / (1 - factor), and `limit` gets their mean. */
KERNEL multiply_and_add(long turns, double factor, double addend, double *limit, double *operations)
{
    real x[CHAINS], sum = splat(0);
    UNROLL
    for (int k = 0; k < CHAINS; k++)
        x[k] = lane_numbers() + (double)k;
    for (long turn = 0; turn < turns; turn++) {
        UNROLL
        for (int k = 0; k < CHAINS; k++)
            x[k] = x[k] * factor + addend;
    }
    UNROLL
    for (int k = 0; k < CHAINS; k++)
        sum += x[k];
    *limit = 0;
    shared_add(limit, sum / (double)(CHAINS * SF_VECTOR));
    *operations = 2.0 * CHAINS * SF_VECTOR * (double)turns;
}

/* In place, so that every byte that moves is counted: three reads and a write. */
KERNEL accumulate(long count, double *sum, const double *a, const double *b)
{
    for (long i = 0; i < count / SF_VECTOR; i++)
        ((real *)sum)[i] += ((const real *)a)[i] * ((const real *)b)[i];
}

#endif
