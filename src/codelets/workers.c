#include "codelets/workers.h"

#include "base/clock.h"
#include "codelets/backend.h"
#include "codelets/denormals.h"

#include <omp.h>
#include <pthread.h>
#include <starpu.h>
#include <stdlib.h>

/* Kernels for large mechanisms keep their work arrays on the stack. Only touched pages count. */
#define STACK_BYTES (64u << 20)

/* Seconds. A worker that has been idle for PATIENCE naps between polls; a gap of TASK_GAP between
 * two polls shows that it has run a task. */
#define PATIENCE 2e-3
#define TASK_GAP 15e-6
#define NAP 50e-6

static cpu_set_t original_affinity;
static _Thread_local double last_poll;

/* Placement only affects speed, so a refusal by the system is not an error, here or below. */
void sf_workers_prepare(const sf_runtime *runtime)
{
    sched_getaffinity(0, sizeof original_affinity, &original_affinity);
    sched_setaffinity(0, sizeof(cpu_set_t), &runtime->machine.threads);
    if (!getenv("OMP_NUM_THREADS"))
        omp_set_num_threads(runtime->machine.cores);

    pthread_attr_t attributes;
    size_t size = 0;
    if (pthread_getattr_default_np(&attributes) != 0)
        return;
    if (pthread_attr_getstacksize(&attributes, &size) == 0 && size < STACK_BYTES &&
        pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0)
        pthread_setattr_default_np(&attributes);
    pthread_attr_destroy(&attributes);
}

/* StarPU's idle workers spin, and would starve the submitting thread and MPI's. */
static unsigned give_way(void *unused)
{
    (void)unused;
    static _Thread_local double idle_since;
    const double now = sf_seconds();
    if (now - last_poll > TASK_GAP)
        idle_since = now;
    if (now - idle_since > PATIENCE)
        nanosleep(&(struct timespec){.tv_nsec = (long)(NAP * 1e9)}, NULL);
    else
        sched_yield();
    last_poll = sf_seconds();
    return 1;
}

double sf_workers_last_idle(void)
{
    return last_poll;
}

/* A device's worker has no idle hook, but polls for progress all the time. */
static unsigned give_way_on_device(void *unused)
{
    (void)unused;
    if (sf_current_device() != SF_CPU)
        sched_yield();
    return 1;
}

static void settle_worker(void *context)
{
    const sf_runtime *runtime = context;
    const sf_machine *machine = &runtime->machine;
    const int worker = starpu_worker_get_id();
    if (starpu_worker_get_type(worker) == STARPU_CPU_WORKER)
        sf_flush_denormals();
    else
        sf_set_current_device(runtime->devices.kind);

    /* With cores to spare, other runs may be using some, and the system knows best which. */
    if (!machine->exclusive || (int)starpu_worker_get_count() != machine->cores)
        return;
    cpu_set_t core;
    CPU_ZERO(&core);
    for (int t = 0; t < CPU_SETSIZE; t++)
        if (CPU_ISSET(t, &machine->threads) && machine->core_of_thread[t] == worker)
            CPU_SET(t, &core);
    sched_setaffinity(0, sizeof core, &core);
}

void sf_workers_settle(const sf_runtime *runtime)
{
    starpu_idle_hook_register(give_way, NULL);
    if (runtime->devices.count)
        starpu_progression_hook_register(give_way_on_device, NULL);
    starpu_execute_on_each_worker(settle_worker, (void *)runtime,
                                  STARPU_CPU | STARPU_OPENCL | STARPU_CUDA);
}

void sf_workers_leave(void)
{
    sched_setaffinity(0, sizeof original_affinity, &original_affinity);
}
