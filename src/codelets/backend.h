/* What OpenCL and CUDA each provide to codelets/devices.c and codelets/launch.c. */
#ifndef SF_CODELETS_BACKEND_H
#define SF_CODELETS_BACKEND_H

#include "codelets/launch.h"

/* A kernel on one device. */
typedef struct {
    void *handle;
    int max_team_size;
} sf_device_kernel;

/* `device` is StarPU's number for it. All but `list` need the runtime, and are null if StarPU was
 * built without the back end. */
typedef struct {
    void (*list)(sf_device_list *list);
    sf_status (*load)(int device, const char *source, void **program, sf_error *error);
    sf_status (*find)(int device, void *program, const char *name, sf_device_kernel *kernel,
                      sf_error *error);
    /* On the calling worker's queue. The teams are within the kernel's limit. */
    sf_status (*launch)(void *kernel, const struct sf_launch *launch, sf_teams teams,
                        void *const *vectors, int count, sf_error *error);
    void (*release_kernel)(void *kernel); /* null if kernels go with their program */
    void (*unload)(int device, void *program);
} sf_backend;

extern const sf_backend sf_opencl_backend, sf_cuda_backend;

static inline const sf_backend *sf_backend_of(sf_device_kind kind)
{
    return kind == SF_CUDA ? &sf_cuda_backend : &sf_opencl_backend;
}

/* Each worker calls this once, in its own thread, before its first task. */
void sf_set_current_device(sf_device_kind kind);

#endif
