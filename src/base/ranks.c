#include "base/ranks.h"

#include "base/clock.h"

#include <hdf5.h>
#include <math.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>

/* Seconds. A wait polls for PATIENCE, and then naps for a share of the time that it has lasted. */
#define PATIENCE 30e-6
#define NAP_SHARE 0.25
#define LONGEST_NAP 1e-3

static struct {
    bool use_mpi, started_mpi;
    int rank, count;
    MPI_Comm all;
} ranks = {.count = 1};

/* The variables are those of Open MPI, PMIx, and the PMI of MPICH, Slurm and Cray's launchers.
 * SLURM_PROCID would not do: a batch script has it too. */
static bool launched(void)
{
    static const char *const names[] = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK",   "PMI_RANK",
                                        "MV2_COMM_WORLD_SIZE",  "PALS_RANKID", "ALPS_APP_PE"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (getenv(names[i]))
            return true;
    return false;
}

/* Tasks that MPI does not know of would each run the whole case, into the same folder. */
static sf_status check_lone_task(sf_error *error)
{
    const char *tasks = getenv("SLURM_STEP_NUM_TASKS");
    if (tasks && strtol(tasks, NULL, 10) > 1)
        return SF_FAIL(error, SF_ERR_SYSTEM,
                       "srun started %s tasks without MPI support; use 'srun --mpi=pmix' or mpirun",
                       tasks);
    return SF_OK;
}

sf_status sf_ranks_start(sf_error *error)
{
    if (ranks.use_mpi)
        return SF_OK;
    /* HDF5 crashes if it is shut down after a file could not be closed, as on a full disk. Started
     * in this way, and before MPI, it ties its shutdown neither to exit nor to MPI_Finalize. */
    H5dont_atexit();
    if (H5open() < 0)
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot initialise HDF5");
    int initialised = 0, level = 0;
    MPI_Initialized(&initialised);
    if (!initialised && !launched())
        return check_lone_task(error);
    /* Otherwise StarPU's MPI thread, which polls, starves the workers that share its core. */
    if (setenv("OMPI_MCA_mpi_yield_when_idle", "1", 0) != 0)
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot set the environment for MPI");
    if (!initialised && MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &level) != MPI_SUCCESS)
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot initialise MPI");
    ranks.use_mpi = true;
    ranks.started_mpi = !initialised;
    MPI_Comm_dup(MPI_COMM_WORLD, &ranks.all);
    MPI_Comm_set_errhandler(ranks.all, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(ranks.all, &ranks.rank);
    MPI_Comm_size(ranks.all, &ranks.count);
    MPI_Query_thread(&level);
    if (level < MPI_THREAD_MULTIPLE)
        return SF_FAIL(error, SF_ERR_SYSTEM,
                       "MPI does not provide MPI_THREAD_MULTIPLE, which runs on ranks need");
    return SF_OK;
}

void sf_ranks_finish(void)
{
    if (ranks.use_mpi)
        MPI_Comm_free(&ranks.all);
    if (ranks.started_mpi)
        MPI_Finalize();
    ranks.use_mpi = ranks.started_mpi = false;
    ranks.rank = 0;
    ranks.count = 1;
}

bool sf_ranks_use_mpi(void)
{
    return ranks.use_mpi;
}

int sf_rank(void)
{
    return ranks.rank;
}

int sf_rank_count(void)
{
    return ranks.count;
}

sf_status sf_ranks_first_failure(sf_status status, sf_error *error)
{
    if (ranks.count == 1)
        return status;
    int first = status == SF_OK ? ranks.count : ranks.rank;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, ranks.all);
    if (first == ranks.count)
        return SF_OK;
    int agreed = (int)status;
    MPI_Bcast(&agreed, 1, MPI_INT, first, ranks.all);
    MPI_Bcast(error->message, sizeof error->message, MPI_CHAR, first, ranks.all);
    return (sf_status)agreed;
}

/* MPI's own wait polls throughout, which takes a sixth of the core from the worker that shares it.
 */
static void nap_until_done(MPI_Request request)
{
    const double start = sf_seconds();
    for (int done = 0; !MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE) && !done;) {
        const double waited = sf_seconds() - start, nap = fmin(NAP_SHARE * waited, LONGEST_NAP);
        if (waited > PATIENCE)
            nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * nap)}, NULL);
    }
}

static void reduce(void *values, int count, MPI_Datatype type, sf_reduction reduction)
{
    const MPI_Op operations[] = {
        [SF_RANKS_SUM] = MPI_SUM, [SF_RANKS_MIN] = MPI_MIN, [SF_RANKS_MAX] = MPI_MAX};
    if (ranks.count == 1 || count == 0)
        return;
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, values, count, type, operations[reduction], ranks.all, &request);
    nap_until_done(request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

void sf_ranks_reduce(double *values, int count, sf_reduction reduction)
{
    reduce(values, count, MPI_DOUBLE, reduction);
}

void sf_ranks_reduce_counts(uint64_t *values, int count, sf_reduction reduction)
{
    reduce(values, count, MPI_UINT64_T, reduction);
}

void sf_ranks_sum_before(uint64_t *values, int count)
{
    if (ranks.count > 1)
        MPI_Exscan(MPI_IN_PLACE, values, count, MPI_UINT64_T, MPI_SUM, ranks.all);
    if (ranks.rank == 0)
        memset(values, 0, (size_t)count * sizeof *values);
}

void sf_ranks_broadcast(void *bytes, int size)
{
    if (ranks.count == 1)
        return;
    MPI_Request request;
    MPI_Ibcast(bytes, size, MPI_BYTE, 0, ranks.all, &request);
    nap_until_done(request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

void sf_ranks_gather(const void *mine, int size, void *all)
{
    if (ranks.count > 1)
        MPI_Allgather(mine, size, MPI_BYTE, all, size, MPI_BYTE, ranks.all);
    else
        memcpy(all, mine, (size_t)size);
}
