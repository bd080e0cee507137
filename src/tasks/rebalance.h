/* Follows the cost of every rank's blocks, and moves blocks when that pays. Collective. */
#ifndef SF_TASKS_REBALANCE_H
#define SF_TASKS_REBALANCE_H

#include "tasks/ledger.h"

#include <stdio.h>

#define SF_BALANCE_NAMES "degree|time|none"

typedef enum {
    SF_BALANCE_DEGREE, /* by the cost that DGODE's degrees predict */
    SF_BALANCE_TIME,   /* by measured time */
    SF_BALANCE_NONE
} sf_balance_policy;

typedef struct {
    sf_balance_policy policy;
    bool logged;
    FILE *log;              /* rank 0's: a CSV row for each block in each window */
    double element_seconds; /* that building one element takes */
    int window;             /* steps between reviews */
    bool wants_move;
    int64_t migrations;

    int *proposed;
    double *shared; /* predicted and measured cost by block, and speed by rank */
    double *move;
    double own_speed;
    int speed_samples;
    int64_t reviewed_steps;
    sf_arena arena;
} sf_balancer;

/* The first division: by nodes, and by the workers of each rank. Sets cut[ranks + 1]. */
sf_status sf_first_division(const sf_kernel_set *set, int *cut, sf_error *error);

/* The caller has set `policy` and `element_seconds`. Not collective; free it even after a failure.
 */
sf_status sf_balancer_create(const sf_domain *domain, sf_balancer *balancer, sf_error *error);
void sf_balancer_free(sf_balancer *balancer);

/* Starts a log of the costs in each window. The caller closes `log`. */
sf_status sf_balancer_log(sf_balancer *balancer, const char *path, sf_error *error);

/* Call it after each step; at the end of a window it may set `wants_move`. */
void sf_balancer_review(sf_balancer *balancer, const sf_domain *domain, sf_ledger *ledger,
                        int64_t step);

/* With no step in flight. */
sf_status sf_balancer_migrate(sf_balancer *balancer, sf_domain *domain, sf_ledger *ledger,
                              sf_error *error);

#endif
