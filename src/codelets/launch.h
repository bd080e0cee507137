/* Kernels built for every device in use, and their launch from a codelet.
 *
 * One function can serve as a codelet's cpu_funcs, opencl_funcs and cuda_funcs, with the flags
 * STARPU_OPENCL_ASYNC and STARPU_CUDA_ASYNC. */
#ifndef SF_CODELETS_LAUNCH_H
#define SF_CODELETS_LAUNCH_H

#include "codelets/compiler.h"
#include "codelets/devices.h"
#include "kernels/layout.h"

#define SF_MAX_BUFFERS 16

typedef struct sf_module sf_module;
typedef struct sf_kernel sf_kernel;

/* How a launch is spread over a GPU; see kernels/device.h. A CPU has one team of one. */
typedef struct {
    int count; /* scratch buffers need room for this many teams */
    int size;  /* threads to a lane; lowered to what the kernel and the device allow */
} sf_teams;

/* Builds each program for the CPU and, if the runtime is started, for its devices. The modules
 * are all null after a failure. Not collective. */
sf_status sf_modules_build(const sf_program *programs, int count, sf_module **modules,
                           sf_error *error);

/* A KERNEL of the module, valid until that is freed. Call it during set-up. */
sf_status sf_module_kernel(sf_module *module, const char *name, const sf_kernel **kernel,
                           sf_error *error);

/* Takes null too. */
void sf_module_free(sf_module *module);

/* The kind of worker that is calling; SF_CPU in any other thread. */
sf_device_kind sf_current_device(void);

/* Runs a kernel on the calling worker: at once on a CPU; on a device, queued behind the task's
 * earlier launches. `vectors` are `count` StarPU vector interfaces, as a codelet gets them, one for
 * each buffer argument; a null one gives a null pointer. It cannot fail on a CPU. */
sf_status sf_kernel_launch(const sf_kernel *kernel, const struct sf_launch *launch, sf_teams teams,
                           void *const *vectors, int count, sf_error *error);

/* Runs a kernel in the calling thread, on `count` plain pointers. Like sf_kernel_launch, it flushes
 * denormals while the kernel runs. */
void sf_kernel_call(const sf_kernel *kernel, const struct sf_launch *launch, void *const *pointers,
                    int count);

/* Makes sf_modules_build also compile for a CUDA architecture such as "sm_80", which needs NVRTC
 * but no device, and print each kernel's registers and spills on standard output. Null undoes it.
 */
void sf_modules_report_cuda(const char *architecture);

#endif
