#include "codelets/crew.h"

#include "base/clock.h"
#include "codelets/runtime.h"
#include "codelets/workers.h"

#include <math.h>
#include <string.h>

/* After the first jobs of fused steps, one in SAMPLING is timed. That is prime, so that every job
 * of a step has its turn. */
#define FULLY_TIMED 5000
#define SAMPLING 31

/* Seconds between two tasks beyond which the worker must have been paused. */
#define LONGEST_GAP 10e-3

/* Roles for which StarPU has nothing to do without devices. These arrays never change, or are
 * reports: the state puts their writers in order, and the host counts those down by itself, which
 * is far cheaper than to acquire each report. */
#define HOST_ROLES                                                                                 \
    (SF_ROLE(SF_GEOMETRY) | SF_ROLE(SF_CONNECTIVITY) | SF_ROLE(SF_FLOW_RESULTS) |                  \
     SF_ROLE(SF_ODE_RESULTS))

/* The argument of a task. */
typedef struct {
    sf_job job;
    sf_crew *crew;
    signed char buffer[SF_ROLES]; /* of each role; negative if it has none */
    unsigned unlisted;            /* roles that have none, and are read in the host's memory */
    int first_inbound;
    sf_countdown *countdown; /* null if it has no report, or StarPU follows that */
    sf_worker *device;       /* that took it, and when */
    double start;
} ticket;

sf_status sf_crew_create(const sf_kernel_set *set, bool separate_tasks, sf_crew *crew,
                         sf_error *error)
{
    const sf_runtime *runtime = sf_runtime_current();
    crew->separate_tasks = separate_tasks;
    crew->static_schedule = strcmp(runtime->scheduler, "static") == 0;
    crew->has_devices = runtime->workers[SF_OPENCL] + runtime->workers[SF_CUDA] > 0;
    /* Keeping a history takes a lock in every task, so it is left to schedulers that may ask. */
    crew->modelled =
        crew->has_devices || strstr(runtime->scheduler, "dm") || strstr(runtime->scheduler, "heft");
    crew->workers = calloc(starpu_worker_get_count(), sizeof *crew->workers);
    if (!crew->workers)
        return SF_OUT_OF_MEMORY(error);
    for (int slot = 0; slot < SF_STEP_LAG; slot++)
        sf_countdown_create(&crew->reporting[slot]);
    while (crew->worker_count < (int)starpu_worker_get_count()) {
        const int id = crew->worker_count++;
        SF_TRY(sf_worker_create(set, id, runtime->machine.core_cache, &crew->workers[id], error));
    }
    return SF_OK;
}

void sf_crew_free(sf_crew *crew)
{
    for (int id = 0; id < crew->worker_count; id++)
        sf_worker_free(&crew->workers[id]);
    for (int slot = 0; crew->workers && slot < SF_STEP_LAG; slot++)
        sf_countdown_free(&crew->reporting[slot]);
    free(crew->workers);
    crew->workers = NULL;
    crew->worker_count = 0;
}

void sf_crew_note(sf_crew *crew, sf_status status, const sf_error *error)
{
    if (status != SF_OK && !atomic_exchange(&crew->claimed, true)) {
        crew->error = *error;
        crew->status = (int)status;
    }
}

void sf_crew_forget(sf_crew *crew)
{
    crew->status = SF_OK;
    crew->claimed = false;
}

static void note_occupied(const ticket *given, sf_worker *worker)
{
    const double free_since = fmax(worker->last_end, sf_workers_last_idle());
    const double since = fmax(free_since, given->start - LONGEST_GAP);
    worker->last_end = sf_seconds();
    if (given->job.report && !given->job.for_output)
        given->job.report->occupied_nanoseconds += (long long)(1e9 * (worker->last_end - since));
}

static void run_task(void *buffers[], void *argument)
{
    ticket *given = argument;
    sf_worker *worker = &given->crew->workers[starpu_worker_get_id()];
    sf_error error;
    sf_task task = {.job = &given->job, .inbound = buffers + given->first_inbound, .error = &error};
    for (int role = 0; role < SF_ROLES; role++) {
        const sf_array *array = given->job.array[role];
        if (given->buffer[role] >= 0)
            task.vector[role] = buffers[given->buffer[role]];
        else if (array && given->unlisted & SF_ROLE(role))
            task.vector[role] = array->host_vector;
    }
    given->start = sf_seconds();
    given->device = worker->device == SF_CPU ? NULL : worker;
    sf_crew_note(given->crew, sf_worker_run(worker, &task, 1), &error);
    if (!given->crew->has_devices)
        note_occupied(given, worker);
    if (given->countdown)
        sf_countdown_done(given->countdown);
}

static void after_task(void *argument)
{
    const ticket *given = argument;
    if (given->device)
        sf_worker_finished(given->device, &given->job, given->start);
}

static void run_at_once(sf_crew *crew, const sf_job *job)
{
    sf_error error;
    sf_task task = {.job = job, .error = &error};
    for (int role = 0; role < SF_ROLES; role++)
        task.vector[role] = job->array[role] ? job->array[role]->host_vector : NULL;
    const int64_t number = crew->jobs_inside++;
    const int samples = number < FULLY_TIMED ? 1 : number % SAMPLING == 0 ? SAMPLING : 0;
    sf_crew_note(crew, sf_worker_run(crew->inside, &task, samples), &error);
}

/* A buffer costs StarPU over a microsecond in each task. Without devices it has only to keep order,
 * and a block's jobs in a step follow one another anyway, so the block's solution stands for all of
 * its arrays that neither MPI nor the host touches meanwhile. */
static unsigned unlisted_roles(const sf_crew *crew, const sf_job *job)
{
    if (crew->has_devices)
        return 0;
    const unsigned shared = SF_ROLE(SF_START) | SF_ROLE(SF_TRACE) |
                            (job->part->boundary_varies ? SF_ROLE(SF_PRESCRIBED) : 0);
    return job->in_step ? ~shared : HOST_ROLES;
}

/* Lists each array once, in the weakest mode that serves all its roles. Returns how many. */
static int list_own_buffers(const sf_chain *chain, ticket *given, struct starpu_data_descr *own)
{
    const sf_job *job = &given->job;
    const unsigned proxy = given->unlisted & SF_ROLE(SF_STATE) ? SF_ROLE(SF_START) : 0;
    const unsigned reads = chain->reads | proxy, writes = chain->writes | proxy;
    int count = 0;
    for (int role = 0; role < SF_ROLES; role++) {
        const sf_array *array = job->array[role];
        const unsigned bit = SF_ROLE(role);
        given->buffer[role] = -1;
        if (!array || !array->handle || !((reads | writes) & bit & ~given->unlisted))
            continue;
        int k = 0;
        while (k < count && own[k].handle != array->handle)
            k++;
        count += k == count;
        own[k].handle = array->handle;
        own[k].mode |=
            (reads & bit ? STARPU_R : 0) | (writes & bit && !job->shares_block ? STARPU_W : 0);
        given->buffer[role] = (signed char)k;
    }
    return count;
}

/* Returns false if memory runs out. */
static bool list_buffers(const sf_chain *chain, ticket *given, struct starpu_task *task)
{
    const sf_job *job = &given->job;
    struct starpu_data_descr own[SF_ROLES] = {0};
    const int first = given->first_inbound = list_own_buffers(chain, given, own);
    task->nbuffers = first + (chain->receives ? job->part->block.link_count : 0);
    starpu_data_handle_t *handles = task->handles;
    enum starpu_data_access_mode *modes = task->modes;
    if (task->nbuffers > STARPU_NMAXBUFS) {
        handles = task->dyn_handles = calloc((size_t)task->nbuffers, sizeof(starpu_data_handle_t));
        modes = task->dyn_modes = calloc((size_t)task->nbuffers, sizeof *modes);
        if (!handles || !modes)
            return false;
    }
    for (int k = 0; k < task->nbuffers; k++) {
        handles[k] = k < first
                         ? own[k].handle
                         : job->part->inbound[k - first]->copy[job->inbound][job->parity].handle;
        modes[k] = k < first ? own[k].mode : STARPU_R;
    }
    return true;
}

static sf_status submit_task(sf_crew *crew, const sf_job *job, sf_error *error)
{
    sf_chain *chain = sf_chain_of(&crew->chains, job, run_task, crew->modelled);
    struct starpu_task *task = starpu_task_create();
    ticket *given = task->cl_arg = malloc(sizeof *given);
    task->cl_arg_size = sizeof *given;
    task->cl_arg_free = 1;
    if (given)
        *given = (ticket){.job = *job, .crew = crew, .unlisted = unlisted_roles(crew, job)};
    if (!chain || !given || !list_buffers(chain, given, task)) {
        task->destroy = 0;
        starpu_task_destroy(task);
        return SF_OUT_OF_MEMORY(error);
    }
    task->cl = &chain->codelet;
    const int priority = job->part->priority - SF_STEP_PRIORITY * crew->steps_queued;
    task->priority = STARPU_MAX(STARPU_MIN(priority, STARPU_MAX_PRIO), STARPU_MIN_PRIO);
    task->execute_on_a_specific_worker = crew->static_schedule;
    task->workerid = (unsigned)job->part->worker;
    if (crew->has_devices) {
        sf_chain_try_workers(chain, task);
        task->callback_func = after_task;
        task->callback_arg = given;
    } else if (job->report) {
        given->countdown = &crew->reporting[job->report - job->part->report];
        sf_countdown_add(given->countdown);
    }
    const int code = starpu_task_submit(task);
    if (code == 0)
        return SF_OK;
    if (given->countdown)
        sf_countdown_done(given->countdown);
    return SF_FAIL(error, SF_ERR_SYSTEM, "StarPU refuses the task %s: %s", chain->name,
                   strerror(-code));
}

void sf_crew_submit(sf_crew *crew, const sf_job *job, const sf_codelet *const *codelets, int count)
{
    sf_job listed = *job;
    int length = 0;
    for (int k = 0; k < count; k++) {
        if (codelets[k])
            listed.codelets[length++] = codelets[k];
        if (length == 0 || (k + 1 < count && !crew->separate_tasks))
            continue;
        if (crew->inside) {
            run_at_once(crew, &listed);
        } else {
            sf_error error;
            sf_crew_note(crew, submit_task(crew, &listed, &error), &error);
        }
        length = 0;
    }
}

void *sf_crew_acquire(sf_crew *crew, const sf_array *array, enum starpu_data_access_mode mode)
{
    if (crew->inside)
        return array->host;
    sf_error error;
    const sf_status status = sf_array_acquire(array, mode, &error);
    sf_crew_note(crew, status, &error);
    return status == SF_OK ? array->host : NULL;
}

void sf_crew_release(const sf_crew *crew, const sf_array *array)
{
    if (!crew->inside)
        sf_array_release(array);
}

void sf_crew_await_reports(sf_crew *crew, int slot)
{
    sf_countdown_wait(&crew->reporting[slot]);
}

double *sf_crew_open_report(sf_crew *crew, const sf_array *array)
{
    return crew->has_devices ? sf_crew_acquire(crew, array, STARPU_RW) : array->host;
}

void sf_crew_close_report(const sf_crew *crew, const sf_array *array)
{
    if (crew->has_devices)
        sf_array_release(array);
}

typedef struct {
    sf_crew *crew;
    void (*function)(void *);
    void *argument;
} fused_call;

static void run_fused(void *buffers[], void *argument)
{
    (void)buffers;
    const fused_call *call = argument;
    call->crew->inside = &call->crew->workers[starpu_worker_get_id()];
    call->function(call->argument);
    call->crew->inside = NULL;
}

sf_status sf_crew_run_inside(sf_crew *crew, void (*function)(void *), void *argument,
                             sf_error *error)
{
    static struct starpu_codelet steps = {.name = "steps", .cpu_funcs = {run_fused}};
    fused_call call = {crew, function, argument};
    struct starpu_task *task = starpu_task_create();
    task->cl = &steps;
    task->cl_arg = &call;
    task->synchronous = 1;
    const int code = starpu_task_submit(task);
    if (code)
        return SF_FAIL(error, SF_ERR_SYSTEM, "StarPU refuses the fused steps: %s", strerror(-code));
    return SF_OK;
}
