/* The CUDA back end. It uses the driver API, in the primary contexts that StarPU's workers get from
 * the runtime API. */
#include "base/config.h"
#include "codelets/backend.h"

#ifdef SF_NVRTC_LIBRARY

#include "codelets/nvrtc.h"
#include "codelets/symbols.h"

#include <cuda.h>
#include <starpu.h>
#include <stdio.h>

/* clang-format off */
#define SYMBOLS(X) \
    X(cuInit) X(cuGetErrorString) X(cuDeviceGetCount) X(cuDeviceGet) X(cuDeviceGetName) \
    X(cuDeviceTotalMem) X(cuDeviceGetAttribute) X(cuDeviceGetPCIBusId) \
    X(cuDevicePrimaryCtxRetain) X(cuDevicePrimaryCtxRelease) X(cuCtxPushCurrent) \
    X(cuCtxPopCurrent) X(cuModuleLoadData) X(cuModuleUnload) X(cuModuleGetFunction) \
    X(cuFuncGetAttribute) X(cuLaunchKernel)
/* clang-format on */

static struct {
    SYMBOLS(SF_DECLARE_SYMBOL)
} functions;

static const char *explain(CUresult result)
{
    const char *text = NULL;
    return functions.cuGetErrorString(result, &text) == CUDA_SUCCESS ? text : "unknown CUDA error";
}

/* Returns what is wrong, or null. The library stays loaded. */
static const char *start_driver(void)
{
    void *library = dlopen("libcuda.so.1", RTLD_NOW);
    if (!library)
        return "NVIDIA's driver (libcuda.so.1) is not installed";
    int missing = 0;
    SYMBOLS(SF_LOAD_SYMBOL)
    if (missing)
        return "NVIDIA's driver is older than the CUDA toolkit";
    const CUresult result = functions.cuInit(0);
    return result == CUDA_SUCCESS ? NULL : explain(result);
}

static void describe(sf_device *device)
{
    CUdevice handle = 0;
    int mode = 0;
    if (functions.cuDeviceGet(&handle, device->id) ||
        functions.cuDeviceGetName(device->name, sizeof device->name, handle) ||
        functions.cuDeviceTotalMem(&device->memory, handle) ||
        functions.cuDeviceGetPCIBusId(device->pci_address, sizeof device->pci_address, handle) ||
        functions.cuDeviceGetAttribute(&mode, CU_DEVICE_ATTRIBUTE_COMPUTE_MODE, handle))
        device->obstacle = "its driver does not answer";
    else if (mode == CU_COMPUTEMODE_PROHIBITED)
        device->obstacle = "its compute mode is 'prohibited'";
    else if (device->id >= STARPU_MAXCUDADEVS)
        device->obstacle =
            "StarPU was built for fewer CUDA devices; choose with CUDA_VISIBLE_DEVICES";
    device->largest_buffer = device->memory;
}

static void list_devices(sf_device_list *list)
{
    list->absence = start_driver();
    int count = 0;
    if (list->absence)
        return;
    list->absence = "NVIDIA's driver finds none";
    if (functions.cuDeviceGetCount(&count) != CUDA_SUCCESS)
        return;
    for (; list->count < count && list->count < SF_MAX_DEVICES; list->count++) {
        list->devices[list->count].id = list->count;
        describe(&list->devices[list->count]);
    }
}

#else

static void list_devices(sf_device_list *list)
{
    list->absence = "starflame was built without the CUDA toolkit";
}

#endif

#if defined(SF_NVRTC_LIBRARY) && defined(STARPU_USE_CUDA)

static sf_status check(CUresult result, const char *call, sf_error *error)
{
    if (result == CUDA_SUCCESS)
        return SF_OK;
    return SF_FAIL(error, SF_ERR_SYSTEM, "%s gave CUDA error %d (%s)%s", call, (int)result,
                   explain(result),
                   result == CUDA_ERROR_OUT_OF_MEMORY ? "; the device has too little memory" : "");
}

#define CHECK(function, ...) check(functions.function(__VA_ARGS__), #function, error)

/* Makes the device's primary context current in this thread, until `leave`. StarPU's worker keeps
 * the context, and so the modules, alive in between. */
static sf_status enter(int device, CUdevice *handle, sf_error *error)
{
    CUcontext context = NULL;
    SF_TRY(CHECK(cuDeviceGet, handle, device));
    SF_TRY(CHECK(cuDevicePrimaryCtxRetain, &context, *handle));
    const sf_status status = CHECK(cuCtxPushCurrent, context);
    if (status != SF_OK)
        functions.cuDevicePrimaryCtxRelease(*handle);
    return status;
}

static void leave(CUdevice handle)
{
    CUcontext context = NULL;
    functions.cuCtxPopCurrent(&context);
    functions.cuDevicePrimaryCtxRelease(handle);
}

static sf_status compile(CUdevice handle, const char *source, sf_buffer *cubin, sf_error *error)
{
    int major = 0, minor = 0;
    SF_TRY(
        CHECK(cuDeviceGetAttribute, &major, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR, handle));
    SF_TRY(
        CHECK(cuDeviceGetAttribute, &minor, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR, handle));
    char architecture[32];
    snprintf(architecture, sizeof architecture, "sm_%d%d", major, minor);
    return sf_nvrtc_compile(source, architecture, cubin, error);
}

static sf_status load(int device, const char *source, void **program, sf_error *error)
{
    CUdevice handle = 0;
    SF_TRY(enter(device, &handle, error));
    sf_buffer cubin = {0};
    CUmodule module = NULL;
    sf_status status = compile(handle, source, &cubin, error);
    if (status == SF_OK)
        status = CHECK(cuModuleLoadData, &module, cubin.text);
    *program = status == SF_OK ? module : NULL;
    sf_buffer_free(&cubin);
    leave(handle);
    return status;
}

static sf_status find(int device, void *program, const char *name, sf_device_kernel *kernel,
                      sf_error *error)
{
    CUdevice handle = 0;
    SF_TRY(enter(device, &handle, error));
    CUfunction function = NULL;
    int threads = 0;
    sf_status status = CHECK(cuModuleGetFunction, &function, program, name);
    if (status == SF_OK)
        status =
            CHECK(cuFuncGetAttribute, &threads, CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK, function);
    *kernel = (sf_device_kernel){function, threads / SF_LANES};
    leave(handle);
    return status;
}

/* StarPU's cudaSetDevice has made the context current in the worker. The launch copies the
 * arguments before it returns. */
static sf_status launch_kernel(void *kernel, const struct sf_launch *launch, sf_teams teams,
                               void *const *vectors, int count, sf_error *error)
{
    CUdeviceptr addresses[SF_MAX_BUFFERS] = {0};
    void *arguments[1 + SF_MAX_BUFFERS] = {(void *)launch};
    for (int i = 0; i < SF_MAX_BUFFERS; i++) {
        addresses[i] = i < count && vectors[i] ? STARPU_VECTOR_GET_PTR(vectors[i]) : 0;
        arguments[1 + i] = &addresses[i];
    }
    return CHECK(cuLaunchKernel, kernel, (unsigned)teams.count, 1, 1, SF_LANES,
                 (unsigned)teams.size, 1, 0, starpu_cuda_get_local_stream(), arguments, NULL);
}

static void unload(int device, void *program)
{
    CUdevice handle = 0;
    sf_error unheard;
    if (enter(device, &handle, &unheard) != SF_OK)
        return;
    functions.cuModuleUnload(program);
    leave(handle);
}

const sf_backend sf_cuda_backend = {list_devices, load, find, launch_kernel, NULL, unload};
#else
const sf_backend sf_cuda_backend = {list_devices};
#endif
