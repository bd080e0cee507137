/* Starting and stopping StarPU. There is one runtime to a process. */
#ifndef SF_CODELETS_RUNTIME_H
#define SF_CODELETS_RUNTIME_H

#include "codelets/machine.h"

#include <stdint.h>

#define SF_DEFAULT_WORKERS (-1)

typedef struct {
    /* CPU workers of this rank. SF_DEFAULT_WORKERS gives one to each core that drives no device,
     * but none when `device` is SF_OPENCL or SF_CUDA. */
    int workers;
    sf_device_kind device;
    const char *scheduler; /* a StarPU policy, or "static"; null for lws, or dmdas with devices */
    const char *trace_folder; /* made if need be; null for no trace */
} sf_runtime_options;

typedef struct {
    sf_machine machine;
    int workers[SF_ALL_DEVICES]; /* by kind; there may be no CPU worker */
    sf_device_list devices;      /* those in use, all of one kind */
    const char *scheduler;       /* "static" leaves it to the caller to give each task a worker */
    bool uses_mpi;               /* StarPU-MPI runs, as it does with more than one rank */
} sf_runtime;

/* Collective; all ranks get the same status. The workers start paused, and OpenMP is given the
 * rank's cores. Device drivers start once in a process, so only the first start can bring in
 * devices. Changes the process's environment until sf_runtime_stop. */
sf_status sf_runtime_start(const sf_runtime_options *options, sf_error *error);

/* Null unless the runtime is started. */
const sf_runtime *sf_runtime_current(void);

/* Workers take tasks only while they are resumed. Pause them around OpenMP loops and other long
 * work on the host, with no task in flight. Repeating either call does nothing. */
void sf_runtime_resume(void);
void sf_runtime_pause(void);

/* Fails unless every device can hold `largest_task` bytes, and, if there is no CPU worker, the
 * devices together can hold `total`. Not collective. */
sf_status sf_runtime_check_memory(size_t total, size_t largest_task, sf_error *error);

/* Bytes copied between the memories of this rank's host and devices since the last call. */
int64_t sf_runtime_bytes_moved(void);

/* Collective. Unregister all data and free all modules first. Saves the performance models and
 * the trace. Does nothing unless the runtime is started. */
sf_status sf_runtime_stop(sf_error *error);

#endif
