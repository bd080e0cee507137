/* What a block costs a device in one step: a sum of counts, each times a calibrated price. */
#ifndef SF_CODELETS_COST_H
#define SF_CODELETS_COST_H

#include "codelets/kernel_set.h"

enum {
    SF_COUNT_FLOW_NODES,
    SF_COUNT_LIMITED_NODES, /* in the elements that the limiter changed, over all stages */
    SF_COUNT_ODE_NODES,     /* the chemistry's counts start here */
    SF_COUNT_SUBSTEPS,      /* of DGODE, at each degree from 0 */
    SF_COUNTS = SF_COUNT_SUBSTEPS + SF_MAX_ODE_DEGREE + 1
};

typedef struct {
    double of[SF_COUNTS];
} sf_counts;

typedef enum {
    SF_FLOW_COST,
    SF_CHEMISTRY_COST
} sf_cost_kind;

typedef struct {
    double seconds[SF_COUNTS];
    int observations[2]; /* by kind */
    bool fixed;          /* by STARFLAME_FIXED_PRICES: nothing that is measured steers the run */
} sf_prices;

/* A rough guess from the sizes of the problem. */
sf_prices sf_prices_guess(const sf_problem *problem);

double sf_cost(const sf_prices *prices, const sf_counts *counts, sf_cost_kind kind);

/* Moves the prices toward a measured time. */
void sf_prices_observe(sf_prices *prices, const sf_counts *counts, sf_cost_kind kind,
                       double seconds);

/* Prices are kept in the kernel cache, for one problem on one model of device. If none are there,
 * or they cannot be read, `prices` stays as it is: they only steer the schedule. */
void sf_prices_load(const sf_kernel_set *set, const char *device, sf_prices *prices);
void sf_prices_save(const sf_kernel_set *set, const char *device, const sf_prices *prices);

#endif
