/* A rank's workers, and the submission of jobs to them. */
#ifndef SF_CODELETS_CREW_H
#define SF_CODELETS_CREW_H

#include "base/countdown.h"
#include "codelets/chain.h"
#include "codelets/worker.h"

enum {
    SF_STEP_PRIORITY = 32 /* above that of any block's cost */
};

typedef struct {
    int worker_count;
    sf_worker *workers;
    bool separate_tasks; /* a task for each codelet */
    bool static_schedule, modelled, has_devices, tracing;
    sf_chain *chains;

    /* While sf_crew_run_inside is at work: the worker that carries out every job at once. */
    sf_worker *inside;
    int64_t jobs_inside;

    /* The first failure of a task or a submission. Work goes on until the ranks have compared
     * notes, since others wait for this one's messages. */
    atomic_int status;
    atomic_bool claimed;
    sf_error error;

    /* Since there was last none in flight. An earlier step's tasks go first, or the step would end
     * only with the next one, and leave nothing queued while it is judged. */
    int steps_queued;

    sf_countdown reporting[SF_STEP_LAG]; /* the tasks that write to each slot of the reports */
} sf_crew;

/* The runtime must be started. `crew` starts as {0}; free it even after a failure. */
sf_status sf_crew_create(const sf_kernel_set *set, bool separate_tasks, sf_crew *crew,
                         sf_error *error);

/* Frees all but the chains, which StarPU needs until it stops. */
void sf_crew_free(sf_crew *crew);

/* Submits the job, with these codelets; null ones among them are left out. */
void sf_crew_submit(sf_crew *crew, const sf_job *job, const sf_codelet *const *codelets, int count);
#define SF_SUBMIT(crew, job, ...)                                                                  \
    sf_crew_submit(crew, job, (const sf_codelet *const[]){__VA_ARGS__},                            \
                   sizeof((const sf_codelet *const[]){__VA_ARGS__}) / sizeof(const sf_codelet *))

/* Keeps a failure for later, if it is the first. Thread-safe. */
void sf_crew_note(sf_crew *crew, sf_status status, const sf_error *error);

/* Clears a noted failure, once it has been dealt with. */
void sf_crew_forget(sf_crew *crew);

/* The host's copy of an array, once the jobs that use it are done; null after a failure, which is
 * noted. Unless it was null, release it before the next job that uses it can start. */
void *sf_crew_acquire(sf_crew *crew, const sf_array *array, enum starpu_data_access_mode mode);
void sf_crew_release(const sf_crew *crew, const sf_array *array);

/* Sleeps until the jobs that write to a slot of the parts' reports are done. */
void sf_crew_await_reports(sf_crew *crew, int slot);

/* As sf_crew_acquire and sf_crew_release, for an array of a report that has been awaited. */
double *sf_crew_open_report(sf_crew *crew, const sf_array *array);
void sf_crew_close_report(const sf_crew *crew, const sf_array *array);

/* Calls `function` inside one task on a CPU, in which jobs run as they are submitted. That fuses
 * any number of steps of a case that is too small to share out. No job may be in flight, and all
 * data must be on the host. */
sf_status sf_crew_run_inside(sf_crew *crew, void (*function)(void *), void *argument,
                             sf_error *error);

#endif
