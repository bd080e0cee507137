#include "codelets/runtime.h"

#include "base/log.h"
#include "base/ranks.h"
#include "codelets/cache.h"
#include "codelets/environment.h"
#include "codelets/trace.h"
#include "codelets/workers.h"

#include <errno.h>
#include <fcntl.h>
#include <starpu.h>
#include <starpu_mpi.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define MEBIBYTE 1048576.0
#define ALIGNMENT 64 /* bytes; of the widest vector */

static sf_runtime runtime;
static bool started, paused, drivers_hidden;
static int environment_mark;

static sf_status find_usable(sf_device_kind kind, sf_error *error)
{
    if (drivers_hidden)
        return SF_FAIL(error, SF_ERR_SYSTEM,
                       "a process whose first run used only the CPU cannot use devices later");
    sf_list_devices(kind, &runtime.devices);
    return sf_keep_usable_devices(&runtime.devices, error);
}

/* A GPU that both CUDA and OpenCL offer must be used once, so a rank keeps to one of them. */
static sf_status choose_devices(sf_device_kind wanted, sf_error *error)
{
    if (wanted == SF_CPU)
        return SF_OK;
    if (wanted != SF_ALL_DEVICES)
        return find_usable(wanted, error);
    sf_error no_cuda;
    if (find_usable(SF_CUDA, &no_cuda) != SF_OK && find_usable(SF_OPENCL, error) != SF_OK)
        sf_warn("--device all finds only the CPU\n  %s\n  %s", no_cuda.message, error->message);
    return SF_OK;
}

static void explain_unused_cores(const sf_runtime_options *options, int free_cores)
{
    const sf_machine *machine = &runtime.machine;
    if (sf_rank() != 0 || options->workers >= 0 || runtime.workers[SF_CPU] == 0)
        return;
    if (runtime.workers[SF_CPU] < free_cores)
        sf_warn(
            "using %d of %d cores, the most that this StarPU was built for; run "
            "tools/build-starpu and build again, or start a rank for every %d cores with mpirun",
            STARPU_MAXCPUS, machine->cores, STARPU_MAXCPUS);
    else if (machine->cores_unused > 0 && sf_ranks_use_mpi())
        sf_warn(
            "the ranks are bound so that %d of this node's cores stay idle; if those are yours, "
            "start more ranks or give mpirun --bind-to none",
            machine->cores_unused);
}

static sf_status count_workers(const sf_runtime_options *options, sf_error *error)
{
    const int devices = runtime.devices.count;
    const int free_cores = runtime.machine.cores > devices ? runtime.machine.cores - devices : 1;
    int workers = options->workers;
    if (workers < 0 && (options->device == SF_OPENCL || options->device == SF_CUDA))
        workers = 0;
    else if (workers < 0)
        workers = free_cores < STARPU_MAXCPUS ? free_cores : STARPU_MAXCPUS;
    if (workers > STARPU_MAXCPUS)
        return SF_FAIL(error, SF_ERR_INPUT,
                       "--workers %d is more than the %d that this StarPU was built for; "
                       "tools/build-starpu makes one for 256",
                       workers, STARPU_MAXCPUS);
    if (workers + devices == 0)
        return SF_FAIL(error, SF_ERR_INPUT,
                       "--workers 0 leaves nothing to run on without a device");
    runtime.workers[runtime.devices.kind] = devices;
    runtime.workers[SF_CPU] = workers;
    explain_unused_cores(options, free_cores);
    return SF_OK;
}

static sf_status choose_scheduler(const char *name, sf_error *error)
{
    if (!name)
        name = getenv("STARPU_SCHED");
    if (!name)
        name = runtime.devices.count ? "dmdas" : "lws";
    runtime.scheduler = strcmp(name, "static") == 0 ? "static" : NULL;
    sf_environment_set("STARPU_SCHED", runtime.scheduler ? "lws" : name);

    sf_buffer known = {0};
    sf_buffer_printf(&known, "static");
    for (struct starpu_sched_policy **policy = starpu_sched_get_predefined_policies(); *policy;
         policy++) {
        if (strcmp((*policy)->policy_name, name) == 0)
            runtime.scheduler = (*policy)->policy_name;
        sf_buffer_printf(&known, ", %s", (*policy)->policy_name);
    }
    if (!runtime.scheduler)
        sf_error_write(error, NULL, 0, "unknown scheduler '%s'; there are %s", name,
                       known.failed ? "others" : known.text);
    sf_buffer_free(&known);
    return runtime.scheduler ? SF_OK : SF_ERR_INPUT;
}

static bool opencl_on_cpu(void)
{
    return runtime.devices.count && runtime.devices.devices[0].is_cpu;
}

static void set_environment(void)
{
    sf_environment_spare_hwloc();
    sf_environment_default("STARPU_SILENT", "1");
    /* StarPU would bind every rank's first worker to the node's first core. */
    sf_environment_set("STARPU_WORKERS_NOBIND", "1");
    sf_environment_set("STARPU_MPI_NOBIND", "1");
    sf_environment_set("STARPU_WORKERS_GETBIND", "0");
    sf_environment_set("STARPU_OPENCL_ON_CPUS", "0");
    sf_environment_set("STARPU_OPENCL_ONLY_ON_CPUS", opencl_on_cpu() ? "1" : "0");
    /* A model would else keep, for good, the times of the runs that first filled it. */
    if (runtime.devices.count)
        sf_environment_default("STARPU_CALIBRATE", "1");
    /* StarPU would copy a device's arrays back unasked, to keep a share of them ready to evict. */
    sf_environment_default("STARPU_MINIMUM_CLEAN_BUFFERS", "0");
    sf_environment_default("STARPU_TARGET_CLEAN_BUFFERS", "0");
    /* PoCL would compile every kernel once more for each size of team. */
    sf_environment_default("POCL_WORK_GROUP_SPECIALIZATION", "0");
    /* StarPU also loads every driver that it can see, and times the bus to each device. */
    if (!runtime.workers[SF_OPENCL])
        sf_environment_set("OCL_ICD_VENDORS", "/dev/null");
    if (!runtime.devices.count) {
        sf_environment_set("CUDA_VISIBLE_DEVICES", "");
        drivers_hidden = true;
    }
}

static void configure(struct starpu_conf *conf)
{
    starpu_conf_init(conf);
    conf->precedence_over_environment_variables = 1;
    conf->catch_signals = 0;
    conf->ncpus = runtime.workers[SF_CPU];
    conf->reserve_ncpus = 0;
    conf->nopencl = runtime.workers[SF_OPENCL];
    conf->ncuda = runtime.workers[SF_CUDA];
    conf->use_explicit_workers_opencl_gpuid = conf->nopencl > 0;
    conf->use_explicit_workers_cuda_gpuid = conf->ncuda > 0;
    for (int i = 0; i < STARPU_NMAXWORKERS && runtime.devices.count; i++)
        conf->workers_opencl_gpuid[i] = conf->workers_cuda_gpuid[i] =
            (unsigned)runtime.devices.devices[i % runtime.devices.count].id;
}

/* Points StarPU at a folder of the cache for this kind of device, and opens this host's stamp
 * there. The stamp is empty until a calibration of the bus has been completed. */
static sf_status open_models(int *stamp, sf_error *error)
{
    const size_t longest = 150; /* StarPU cuts its files' paths at 256 bytes */
    char name[PATH_MAX + 80], host[65] = {0};
    snprintf(name, sizeof name, "models-%s%s",
             sf_device_kind_name(runtime.devices.count ? runtime.devices.kind : SF_CPU),
             opencl_on_cpu() ? "-cpu" : "");
    sf_cache_path folder;
    SF_TRY(sf_cache_locate(name, &folder, error));
    if (strlen(folder.text) > longest)
        return SF_FAIL(error, SF_ERR_SYSTEM,
                       "the path %s is too long for StarPU; set STARFLAME_CACHE to a shorter one",
                       folder.text);
    sf_environment_default("STARPU_PERF_MODEL_DIR", folder.text);
    sf_environment_default("STARPU_HOME", folder.text);
    gethostname(host, sizeof host - 1);
    snprintf(name, sizeof name, "%s/%s.stamp", folder.text, host);
    if (mkdir(folder.text, 0700) == 0 || errno == EEXIST)
        *stamp = open(name, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (*stamp < 0)
        return SF_FAIL(error, SF_ERR_SYSTEM,
                       "cannot keep performance models in %s: %s; set STARFLAME_CACHE to a folder "
                       "that this node can write",
                       folder.text, strerror(errno));
    return SF_OK;
}

/* The first time that StarPU 1.4 looks for a model, it warns of an optional folder that packages
 * do not have, however it is told to be silent. */
static void skip_first_warning(void)
{
    const int kept = dup(STDERR_FILENO), nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (STARPU_MINOR_VERSION >= 4 && kept >= 0 && nowhere >= 0 &&
        dup2(nowhere, STDERR_FILENO) >= 0) {
        char path[PATH_MAX];
        starpu_perfmodel_get_model_path("none", path, sizeof path);
        dup2(kept, STDERR_FILENO);
    }
    if (kept >= 0)
        close(kept);
    if (nowhere >= 0)
        close(nowhere);
}

/* StarPU aborts on a bus file that another process is still writing, or left unfinished. */
static sf_status start_starpu(sf_error *error)
{
    int stamp = -1;
    SF_TRY(open_models(&stamp, error));
    struct starpu_conf conf;
    configure(&conf);
    skip_first_warning();
    flock(stamp, LOCK_EX);
    const bool calibrated = lseek(stamp, 0, SEEK_END) > 0;
    conf.bus_calibrate |= !calibrated;
    sf_workers_prepare(&runtime);
    const int result = sf_environment_failed() ? -ENOMEM : starpu_init(&conf);
    started = result == 0;
    const bool stamped = !started || calibrated || write(stamp, "1\n", 2) == 2;
    close(stamp);
    if (!started) {
        sf_workers_leave();
        return SF_FAIL(error, SF_ERR_SYSTEM, "StarPU cannot start: %s", strerror(-result));
    }
    if (!stamped)
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot write to the kernel cache");
    const int wanted = runtime.workers[SF_CPU] + runtime.devices.count;
    if ((int)starpu_worker_get_count() != wanted)
        return SF_FAIL(error, SF_ERR_SYSTEM,
                       "StarPU started %u workers, not %d; unset any STARPU_ variables, and see "
                       "'starflame devices'",
                       starpu_worker_get_count(), wanted);
    starpu_malloc_set_align(ALIGNMENT);
    sf_workers_settle(&runtime);
    return SF_OK;
}

static sf_status start(const sf_runtime_options *options, sf_error *error)
{
    SF_TRY(sf_machine_survey(&runtime.machine, error));
    SF_TRY_ALL(choose_devices(options->device, error), error);
    SF_TRY(sf_machine_share_devices(&runtime.machine, &runtime.devices, error));
    SF_TRY_ALL(count_workers(options, error), error);
    SF_TRY_ALL(choose_scheduler(options->scheduler, error), error);
    SF_TRY_ALL(sf_trace_prepare(options->trace_folder, error), error);
    set_environment();
    SF_TRY_ALL(start_starpu(error), error);
    if (sf_rank_count() > 1 && starpu_mpi_init_comm(NULL, NULL, 0, MPI_COMM_WORLD) != 0)
        return SF_FAIL(error, SF_ERR_SYSTEM, "StarPU-MPI cannot start");
    runtime.uses_mpi = sf_rank_count() > 1;
    sf_runtime_pause();
    return SF_OK;
}

static void shut_down(void)
{
    if (started) {
        sf_runtime_resume();
        if (runtime.uses_mpi)
            starpu_mpi_shutdown();
        starpu_shutdown();
        sf_workers_leave();
    }
    started = false;
    sf_environment_restore(environment_mark);
}

sf_status sf_runtime_start(const sf_runtime_options *options, sf_error *error)
{
    if (started)
        return SF_FAIL(error, SF_ERR_SYSTEM, "a process can have only one run at a time");
    runtime = (sf_runtime){0};
    environment_mark = sf_environment_mark();
    const sf_status status = start(options, error);
    if (status != SF_OK)
        shut_down();
    return status;
}

sf_status sf_runtime_stop(sf_error *error)
{
    if (!started)
        return SF_OK;
    shut_down();
    return sf_trace_convert(error);
}

const sf_runtime *sf_runtime_current(void)
{
    return started ? &runtime : NULL;
}

void sf_runtime_pause(void)
{
    if (started && !paused)
        starpu_pause();
    paused = started;
}

void sf_runtime_resume(void)
{
    if (paused)
        starpu_resume();
    paused = false;
}

sf_status sf_runtime_check_memory(size_t total, size_t largest_task, sf_error *error)
{
    const enum starpu_worker_archtype type =
        runtime.devices.kind == SF_CUDA ? STARPU_CUDA_WORKER : STARPU_OPENCL_WORKER;
    size_t together = 0;
    for (int i = 0; i < runtime.devices.count; i++) {
        const sf_device *device = &runtime.devices.devices[i];
        const int worker = starpu_worker_get_by_devid(type, device->id);
        const starpu_ssize_t limit =
            starpu_memory_get_available(starpu_worker_get_memory_node((unsigned)worker));
        const size_t usable = limit >= 0 ? (size_t)limit : device->memory;
        const size_t at_once = usable < device->largest_buffer ? usable : device->largest_buffer;
        if (largest_task > at_once)
            return SF_FAIL(
                error, SF_ERR_SYSTEM,
                "'%s' has too little memory: one task needs %.1f MiB, and it allows %.1f "
                "MiB; use smaller blocks",
                device->name, (double)largest_task / MEBIBYTE, (double)at_once / MEBIBYTE);
        together += usable;
    }
    if (runtime.workers[SF_CPU] == 0 && total > together)
        return SF_FAIL(error, SF_ERR_SYSTEM,
                       "too little device memory: this rank needs %.1f MiB, and its devices allow "
                       "%.1f MiB; use more ranks and devices, or --device all",
                       (double)total / MEBIBYTE, (double)together / MEBIBYTE);
    return SF_OK;
}

int64_t sf_runtime_bytes_moved(void)
{
    int64_t bytes = 0;
    for (int bus = 0; bus < starpu_bus_get_count(); bus++) {
        struct starpu_profiling_bus_info info;
        if (starpu_bus_get_profiling_info(bus, &info) == 0)
            bytes += info.transferred_bytes;
    }
    return bytes;
}
