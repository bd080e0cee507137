#include "codelets/launch.h"

#include "base/arena.h"
#include "codelets/backend.h"
#include "codelets/denormals.h"
#include "codelets/nvrtc.h"
#include "codelets/runtime.h"

#include <starpu.h>
#include <stdlib.h>
#include <string.h>

struct sf_kernel {
    sf_function on_cpu;
    const char *name;
    sf_device_kernel on_device[SF_MAX_DEVICES]; /* by StarPU's number */
    sf_kernel *next;
};

struct sf_module {
    sf_arena arena;
    sf_library *library;
    const sf_backend *backend;
    void *programs[SF_MAX_DEVICES]; /* by StarPU's number; null for devices not in use */
    sf_kernel *kernels;
};

static _Thread_local sf_device_kind current_device = SF_CPU;
static const char *reported_architecture;

void sf_set_current_device(sf_device_kind kind)
{
    current_device = kind;
}

sf_device_kind sf_current_device(void)
{
    return current_device;
}

void sf_modules_report_cuda(const char *architecture)
{
    reported_architecture = architecture;
}

static sf_status build_for_devices(const sf_program *program, sf_module *module, sf_error *error)
{
    const sf_runtime *runtime = sf_runtime_current();
    const int count = runtime ? runtime->devices.count : 0;
    if (count == 0 && !reported_architecture)
        return SF_OK;
    sf_buffer source = {0};
    sf_status status = sf_program_source(program, &source, error);
    if (status == SF_OK && reported_architecture)
        status = sf_nvrtc_report(source.text, reported_architecture, error);
    for (int i = 0; i < count && status == SF_OK; i++) {
        const sf_device *device = &runtime->devices.devices[i];
        module->backend = sf_backend_of(runtime->devices.kind);
        status =
            module->backend->load(device->id, source.text, &module->programs[device->id], error);
        if (status != SF_OK)
            sf_error_write(error, NULL, 0, "cannot build %s for '%s': %s", program->entry,
                           device->name, error->message);
    }
    sf_buffer_free(&source);
    return status;
}

static sf_status build_modules(const sf_program *programs, int count, sf_module **modules,
                               sf_arena *scratch, sf_error *error)
{
    for (int i = 0; i < count; i++) {
        modules[i] = calloc(1, sizeof(sf_module));
        if (!modules[i])
            return SF_OUT_OF_MEMORY(error);
        SF_TRY(build_for_devices(&programs[i], modules[i], error));
    }
    sf_library **libraries = sf_arena_alloc(scratch, (size_t)count, sizeof(void *));
    if (!libraries)
        return SF_OUT_OF_MEMORY(error);
    SF_TRY(sf_compile(programs, count, libraries, error));
    for (int i = 0; i < count; i++)
        modules[i]->library = libraries[i];
    return SF_OK;
}

sf_status sf_modules_build(const sf_program *programs, int count, sf_module **modules,
                           sf_error *error)
{
    for (int i = 0; i < count; i++)
        modules[i] = NULL;
    sf_arena scratch = {0};
    const sf_status status = build_modules(programs, count, modules, &scratch, error);
    sf_arena_free(&scratch);
    for (int i = 0; i < count && status != SF_OK; i++) {
        sf_module_free(modules[i]);
        modules[i] = NULL;
    }
    return status;
}

sf_status sf_module_kernel(sf_module *module, const char *name, const sf_kernel **kernel,
                           sf_error *error)
{
    sf_kernel *made = NULL;
    SF_NEW(&module->arena, made, 1, error);
    made->next = module->kernels;
    module->kernels = made;
    made->name = sf_arena_text(&module->arena, name, strlen(name));
    if (!made->name)
        return SF_OUT_OF_MEMORY(error);
    SF_TRY(sf_library_kernel(module->library, name, &made->on_cpu, error));
    for (int id = 0; id < SF_MAX_DEVICES; id++) {
        if (!module->programs[id])
            continue;
        SF_TRY(module->backend->find(id, module->programs[id], name, &made->on_device[id], error));
        if (made->on_device[id].max_team_size < 1)
            return SF_FAIL(error, SF_ERR_SYSTEM,
                           "the device cannot run kernel %s with %d threads to a group", name,
                           SF_LANES);
    }
    *kernel = made;
    return SF_OK;
}

void sf_module_free(sf_module *module)
{
    if (!module)
        return;
    for (int id = 0; id < SF_MAX_DEVICES; id++) {
        if (!module->programs[id])
            continue;
        for (const sf_kernel *kernel = module->kernels; kernel; kernel = kernel->next)
            if (kernel->on_device[id].handle && module->backend->release_kernel)
                module->backend->release_kernel(kernel->on_device[id].handle);
        module->backend->unload(id, module->programs[id]);
    }
    sf_library_free(module->library);
    sf_arena_free(&module->arena);
    free(module);
}

/* Every kernel is called with SF_MAX_BUFFERS pointers. In each C calling convention the caller
 * removes the arguments, so those that the kernel does not declare do no harm. */
static inline void call(const sf_kernel *kernel, const struct sf_launch *launch,
                        void *const p[SF_MAX_BUFFERS])
{
    typedef void widest(struct sf_launch, void *, void *, void *, void *, void *, void *, void *,
                        void *, void *, void *, void *, void *, void *, void *, void *, void *);
    const sf_float_mode mode = sf_flush_denormals();
    ((widest *)kernel->on_cpu)(*launch, p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7], p[8], p[9],
                               p[10], p[11], p[12], p[13], p[14], p[15]);
    if (~mode & SF_FLUSH_BITS)
        sf_restore_denormals(mode);
}

void sf_kernel_call(const sf_kernel *kernel, const struct sf_launch *launch, void *const *pointers,
                    int count)
{
    void *padded[SF_MAX_BUFFERS];
#pragma GCC unroll 16
    for (int i = 0; i < SF_MAX_BUFFERS; i++)
        padded[i] = i < count ? pointers[i] : NULL;
    call(kernel, launch, padded);
}

static sf_status launch_on_device(const sf_kernel *kernel, const struct sf_launch *launch,
                                  sf_teams teams, void *const *vectors, int count, sf_error *error)
{
    const sf_device_kernel *found =
        &kernel->on_device[starpu_worker_get_devid(starpu_worker_get_id())];
    if (teams.count < 1)
        return SF_OK;
    teams.size = teams.size < 1 ? 1 : teams.size;
    teams.size = teams.size > found->max_team_size ? found->max_team_size : teams.size;
    if (sf_backend_of(current_device)->launch(found->handle, launch, teams, vectors, count, error))
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot launch kernel %s: %s", kernel->name,
                       error->message);
    return SF_OK;
}

sf_status sf_kernel_launch(const sf_kernel *kernel, const struct sf_launch *launch, sf_teams teams,
                           void *const *vectors, int count, sf_error *error)
{
    if (count > SF_MAX_BUFFERS)
        return SF_FAIL(error, SF_ERR_SYSTEM, "kernel %s has too many buffers", kernel->name);
    if (current_device != SF_CPU)
        return launch_on_device(kernel, launch, teams, vectors, count, error);
    void *pointers[SF_MAX_BUFFERS];
#pragma GCC unroll 16
    for (int i = 0; i < SF_MAX_BUFFERS; i++)
        pointers[i] = i < count && vectors[i] ? (void *)STARPU_VECTOR_GET_PTR(vectors[i]) : NULL;
    call(kernel, launch, pointers);
    return SF_OK;
}
