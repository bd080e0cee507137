#include "codelets/worker.h"

#include "base/clock.h"
#include "codelets/codelets.h"
#include "kernels/flow_layout.h"

#include <math.h>

enum {
    ROW_BYTES = SF_LANES * sizeof(double),
    CACHE_SHARE = 32 /* a stage touches about five times a chunk's state, and its neighbours' */
};

const char *sf_row_name(sf_table_row row)
{
    static const char *const names[SF_ROWS] = {"temperature", "volume", "face",
                                               "gradient",    "update", "chemistry",
                                               "halo",        "copy",   "fused"};
    return names[row];
}

static int groups_in_chunk(const sf_worker *worker, const sf_kernel_set *set, int nodes, int groups)
{
    const size_t fit = worker->chunk_bytes / ((size_t)set->state_fields * nodes * ROW_BYTES);
    return worker->device != SF_CPU || fit >= (size_t)groups ? groups : fit ? (int)fit : 1;
}

static sf_status allocate(const sf_worker *worker, size_t bytes,
                          struct starpu_vector_interface *vector, sf_error *error)
{
    /* StarPU does not promise to align host memory to a cache line. */
    const uintptr_t memory =
        worker->device == SF_CPU
            ? (uintptr_t)aligned_alloc(ROW_BYTES, bytes)
            : starpu_malloc_on_node(starpu_worker_get_memory_node((unsigned)worker->id), bytes);
    if (!memory)
        return SF_FAIL(
            error, SF_ERR_SYSTEM,
            "the %s device has too little memory for %.0f MB of scratch; lower --block-size",
            sf_device_kind_name(worker->device), (double)bytes / 1e6);
    *vector = (struct starpu_vector_interface){.id = STARPU_VECTOR_INTERFACE_ID,
                                               .ptr = memory,
                                               .dev_handle = memory,
                                               .nx = (uint32_t)(bytes / ROW_BYTES),
                                               .elemsize = ROW_BYTES};
    return SF_OK;
}

static void release(const sf_worker *worker, struct starpu_vector_interface *vector)
{
    if (worker->device == SF_CPU)
        free((void *)vector->ptr); /* NOLINT(performance-no-int-to-ptr): StarPU's type */
    else if (vector->ptr)
        starpu_free_on_node(starpu_worker_get_memory_node((unsigned)worker->id), vector->ptr,
                            (size_t)vector->nx * ROW_BYTES);
    vector->ptr = 0;
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

sf_status sf_worker_create(const sf_kernel_set *set, int id, size_t cache_bytes, sf_worker *worker,
                           sf_error *error)
{
    const enum starpu_worker_archtype type = starpu_worker_get_type(id);
    worker->id = id;
    worker->device = type == STARPU_CPU_WORKER    ? SF_CPU
                     : type == STARPU_CUDA_WORKER ? SF_CUDA
                                                  : SF_OPENCL;
    worker->chunk_bytes = cache_bytes / CACHE_SHARE;

    const sf_mesh *mesh = set->problem->mesh;
    size_t residual = 0, scratch = 0;
    for (int block = 0; block < sf_mesh_describe(mesh)->blocks; block++) {
        const sf_shape shape = sf_mesh_block_shape(mesh, block);
        const sf_shape_kernels *kernels = &set->shape[shape];
        const int groups = (sf_mesh_block_elements(mesh, block) + SF_LANES - 1) / SF_LANES;
        const int nodes = kernels->reference.nodes;
        const size_t teams =
            worker->device == SF_CPU ? 1 : (size_t)sf_flow_teams(kernels, groups).count;
        residual =
            larger(residual, (size_t)groups_in_chunk(worker, set, nodes, groups) *
                                 (size_t)(set->variables * nodes + SF_SENSOR_ROWS) * ROW_BYTES);
        scratch = larger(scratch, teams * (size_t)kernels->work_rows * ROW_BYTES);
        if (set->problem->reactions)
            scratch = larger(scratch, sf_chemistry_scratch(set, shape, groups, worker->device));
    }
    SF_TRY(allocate(worker, residual, &worker->residual, error));
    return allocate(worker, (scratch + ROW_BYTES - 1) / ROW_BYTES * ROW_BYTES, &worker->scratch,
                    error);
}

void sf_worker_free(sf_worker *worker)
{
    release(worker, &worker->residual);
    release(worker, &worker->scratch);
    free(worker->intervals);
    worker->intervals = NULL;
}

sf_table_row sf_job_row(const sf_job *job)
{
    const sf_codelet *const *codelet = job->codelets;
    while (codelet[0]->row == SF_HALO_ROW && codelet[1])
        codelet++;
    return codelet[0]->row;
}

/* Books the job's time with its block, and as an interval of the trace. */
static void book_job(sf_worker *worker, const sf_job *job, double start, double end, double seconds,
                     double chemistry_seconds)
{
    if (job->report) {
        job->report->flow_nanoseconds += (long long)(1e9 * (seconds - chemistry_seconds));
        if (chemistry_seconds > 0) {
            job->report->chemistry_device = (int)worker->device;
            job->report->chemistry_nanoseconds += (long long)(1e9 * chemistry_seconds);
        }
    }
    if (worker->interval_count < worker->interval_room)
        worker->intervals[worker->interval_count++] = (sf_task_interval){
            .worker = worker->id, .codelet = (int)sf_job_row(job), .start = start, .end = end};
}

void sf_worker_finished(sf_worker *worker, const sf_job *job, double start)
{
    const double end = sf_seconds();
    const sf_table_row row = sf_job_row(job);
    start = fmax(start, worker->last_end);
    worker->last_end = end;
    if (job->for_output)
        return;
    worker->seconds[row == SF_VOLUME_ROW && job->codelets[1] ? SF_FUSED_ROW : row] += end - start;
    book_job(worker, job, start, end, end - start, row == SF_CHEMISTRY_ROW ? end - start : 0);
}

typedef struct {
    double start, now, thread_start;
    double seconds[SF_ROWS];
} stopwatch;

/* Time in which the worker had lost its core, mostly to the threads that submit and communicate,
 * is not the job's. A sampled job is too short for that, and for the slower clock. */
static void book_times(sf_worker *worker, const sf_job *job, const stopwatch *watch, int samples)
{
    const double elapsed = watch->now - watch->start;
    const double used = samples == 1 ? sf_thread_seconds() - watch->thread_start : 0;
    const double weight = used > 0 && used < elapsed ? used / elapsed : samples;
    for (int row = 0; row < SF_ROWS; row++)
        worker->seconds[row] += weight * watch->seconds[row];
    book_job(worker, job, watch->start, watch->now, weight * elapsed,
             weight * watch->seconds[SF_CHEMISTRY_ROW]);
}

/* Runs `length` codelets one after another on `chunk` groups at a time; `watch` may be null. */
static sf_status run_chunks(sf_task *task, const sf_codelet *const *codelets, int length, int chunk,
                            stopwatch *watch)
{
    const int end = task->job->first + task->job->count;
    for (task->first = task->job->first; task->first < end; task->first += chunk) {
        task->count = end - task->first < chunk ? end - task->first : chunk;
        for (int k = 0; k < length; k++) {
            SF_TRY(codelets[k]->run(task));
            if (watch) {
                const double then = watch->now;
                watch->now = sf_seconds();
                watch->seconds[codelets[k]->row] += watch->now - then;
            }
        }
    }
    return SF_OK;
}

sf_status sf_worker_run(sf_worker *worker, sf_task *task, int samples)
{
    const sf_job *job = task->job;
    const sf_part *part = job->part;
    const bool own_residual = !task->vector[SF_RESIDUAL];
    if (own_residual)
        task->vector[SF_RESIDUAL] = &worker->residual;
    task->vector[SF_SCRATCH] = &worker->scratch;
    if (worker->device != SF_CPU || job->for_output)
        samples = 0;

    stopwatch watch = {.thread_start = samples == 1 ? sf_thread_seconds() : 0};
    watch.start = watch.now = samples ? sf_seconds() : 0;
    for (const sf_codelet *const *codelet = job->codelets; *codelet;) {
        int length = 1;
        while (codelet[0]->by_groups && codelet[length] && codelet[length]->by_groups)
            length++;
        const int chunk = length > 1 ? groups_in_chunk(worker, part->set,
                                                       part->block.reference->nodes, job->count)
                                     : job->count;
        SF_TRY(run_chunks(task, codelet, length, chunk, samples ? &watch : NULL));
        for (; length > 0; length--, codelet++)
            worker->tasks[(*codelet)->row] += !job->for_output;
    }
    if (samples)
        book_times(worker, job, &watch, samples);
    return SF_OK;
}
