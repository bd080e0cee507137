/* The processes of a run. Without a launcher there is one, MPI is never initialised, and all of
 * these calls still work. Those that involve other ranks are collective, for the main thread, and
 * use a communicator of their own; a broken connection ends the program, by MPI's default. */
#ifndef SF_BASE_RANKS_H
#define SF_BASE_RANKS_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Initialises MPI, with MPI_THREAD_MULTIPLE, if a launcher such as mpirun or srun started the
 * program. If the caller has initialised MPI, it is used and left for the caller to finalise. */
sf_status sf_ranks_start(sf_error *error);
void sf_ranks_finish(void);

/* Whether MPI is in use, be it with one rank. */
bool sf_ranks_use_mpi(void);
int sf_rank(void);
int sf_rank_count(void);

/* Gives every rank the status and message of the lowest rank that failed, or SF_OK. */
sf_status sf_ranks_first_failure(sf_status status, sf_error *error);

/* The same, written so that static analysis sees that a local failure never becomes SF_OK. */
static inline sf_status sf_ranks_agree(sf_status status, sf_error *error)
{
    const sf_status agreed = sf_ranks_first_failure(status, error);
    return agreed == SF_OK ? status : agreed;
}

/* SF_TRY for a call that may fail on some ranks only. */
#define SF_TRY_ALL(call, error) SF_TRY(sf_ranks_agree(call, error))

typedef enum {
    SF_RANKS_SUM,
    SF_RANKS_MIN,
    SF_RANKS_MAX
} sf_reduction;

/* In place; every rank gets the result. Sums of counts wrap around. */
void sf_ranks_reduce(double *values, int count, sf_reduction reduction);
void sf_ranks_reduce_counts(uint64_t *values, int count, sf_reduction reduction);

/* Replaces each value by its sum over the lower ranks. */
void sf_ranks_sum_before(uint64_t *values, int count);

/* From rank 0 to all. */
void sf_ranks_broadcast(void *bytes, int size);

/* Every rank gets all[rank][size]. */
void sf_ranks_gather(const void *mine, int size, void *all);

#endif
