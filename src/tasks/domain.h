/* This rank's blocks, and the exchange of traces with the other ranks. */
#ifndef SF_TASKS_DOMAIN_H
#define SF_TASKS_DOMAIN_H

#include "codelets/crew.h"

/* A block whose trace crosses between this rank and another. */
typedef struct {
    int block, rank;
    sf_traces *traces;
} sf_route;

typedef struct {
    const sf_kernel_set *set;
    sf_crew crew;
    sf_part_options options;

    int blocks;
    int *cut; /* rank r owns the blocks cut[r] to cut[r + 1] - 1 */
    int count;
    sf_part **parts;      /* this rank's, in order */
    double build_seconds; /* of processor time, for all that it has built */

    int send_count, receive_count;
    sf_route *sends, *receives;  /* the traces that are received belong to the routes */
    int64_t rounds[SF_CHANNELS]; /* exchanges so far */
    sf_arena routes;
} sf_domain;

#define SF_FOR_PARTS(part, domain)                                                                 \
    for (sf_part **next_part = (domain)->parts, *part;                                             \
         next_part < (domain)->parts + (domain)->count && (part = *next_part); next_part++)

/* Builds this rank's blocks, under OpenMP: the workers must be paused. The caller has set `set`,
 * `crew` and `options`. Not collective; free the domain even after a failure. */
sf_status sf_domain_create(sf_domain *domain, const int *cut, sf_error *error);

/* Frees the blocks; the workers must be running. */
void sf_domain_free(sf_domain *domain);

/* Moves the solution to another division. Collective, with no step in flight. */
sf_status sf_domain_migrate(sf_domain *domain, const int *cut, sf_error *error);

#endif
