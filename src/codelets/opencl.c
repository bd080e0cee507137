/* The OpenCL back end. */
#include "base/arena.h"
#include "codelets/backend.h"
#include "codelets/cache.h"

#include <CL/cl.h>
#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_PLATFORMS 4 /* StarPU looks no further */
#define CONSTANT_TABLES "-cl-std=CL1.2 -w"
#define GLOBAL_TABLES "-cl-std=CL2.0 -w -DSF_GLOBAL_TABLES"

/* Leaves `value` as it is if the device does not know the property. */
#define ASK(device, property, value)                                                               \
    (clGetDeviceInfo(device, property, sizeof(value), &(value), NULL) == CL_SUCCESS)

static void find_pci_address(cl_device_id handle, sf_device *device)
{
    enum {
        KHR_PCI_BUS_INFO = 0x410F,
        NVIDIA_PCI_BUS = 0x4008,
        NVIDIA_PCI_SLOT = 0x4009
    };
    cl_uint place[4] = {0}; /* domain, bus, device, function */
    if (ASK(handle, KHR_PCI_BUS_INFO, place) ||
        (ASK(handle, NVIDIA_PCI_BUS, place[1]) && ASK(handle, NVIDIA_PCI_SLOT, place[2])))
        snprintf(device->pci_address, sizeof device->pci_address, "%04x:%02x:%02x.%x",
                 place[0] & 0xffff, place[1] & 0xff, place[2] & 0xff, place[3] & 0xf);
}

static void describe(cl_device_id handle, sf_device *device)
{
    char name[1024] = "unnamed", extensions[16384] = "";
    cl_ulong memory = 0, largest = 0;
    cl_device_fp_config doubles = 0;
    cl_bool has_compiler = CL_FALSE;
    if (!ASK(handle, CL_DEVICE_NAME, name) || !ASK(handle, CL_DEVICE_GLOBAL_MEM_SIZE, memory) ||
        !ASK(handle, CL_DEVICE_MAX_MEM_ALLOC_SIZE, largest))
        device->obstacle = "its driver does not answer";
    else if (!ASK(handle, CL_DEVICE_DOUBLE_FP_CONFIG, doubles) || !doubles)
        device->obstacle = "it has no double precision";
    else if (ASK(handle, CL_DEVICE_EXTENSIONS, extensions) &&
             !strstr(extensions, "cl_khr_int64_base_atomics"))
        device->obstacle = "it has no 64-bit atomic operations";
    else if (!ASK(handle, CL_DEVICE_COMPILER_AVAILABLE, has_compiler) || !has_compiler)
        device->obstacle = "its driver has no compiler";
    else if (device->id >= STARPU_MAXOPENCLDEVS)
        device->obstacle = "StarPU was built for fewer OpenCL devices";
    snprintf(device->name, sizeof device->name, "%.127s", name);
    device->memory = memory;
    device->largest_buffer = largest;
    find_pci_address(handle, device);
}

/* In the order in which StarPU numbers them. */
static void list_type(cl_device_type type, sf_device_list *list)
{
    cl_platform_id platforms[MAX_PLATFORMS];
    cl_uint platform_count = 0;
    if (clGetPlatformIDs(MAX_PLATFORMS, platforms, &platform_count) != CL_SUCCESS)
        return;
    int id = 0;
    for (cl_uint p = 0; p < platform_count && p < MAX_PLATFORMS; p++) {
        char name[1024] = "";
        cl_device_id handles[SF_MAX_DEVICES];
        cl_uint count = 0;
        if (clGetPlatformInfo(platforms[p], CL_PLATFORM_NAME, sizeof name, name, NULL) ||
            strcmp(name, "SOCL Platform") == 0 ||
            clGetDeviceIDs(platforms[p], type, SF_MAX_DEVICES, handles, &count))
            continue;
        for (cl_uint i = 0; i < count && list->count < SF_MAX_DEVICES; i++) {
            sf_device *device = &list->devices[list->count++];
            *device = (sf_device){.id = id++, .is_cpu = type == CL_DEVICE_TYPE_CPU};
            describe(handles[i], device);
        }
    }
}

static void list_devices(sf_device_list *list)
{
    list_type(CL_DEVICE_TYPE_GPU | CL_DEVICE_TYPE_ACCELERATOR, list);
    list_type(CL_DEVICE_TYPE_CPU, list);
    list->absence = "no driver offers one; install your GPU's OpenCL driver, or pocl-opencl-icd to "
                    "run OpenCL on the CPU";
}

#ifdef STARPU_USE_OPENCL

static sf_status check(cl_int code, const char *call, sf_error *error)
{
    if (code == CL_SUCCESS)
        return SF_OK;
    const bool is_memory = code == CL_MEM_OBJECT_ALLOCATION_FAILURE || code == CL_OUT_OF_RESOURCES;
    return SF_FAIL(error, SF_ERR_SYSTEM, "%s gave OpenCL error %d (%s)%s", call, code,
                   starpu_opencl_error_string(code),
                   is_memory ? "; the device has too little memory" : "");
}

typedef struct {
    cl_context context;
    cl_device_id device;
    const char *options;
} target;

static sf_status build(cl_program program, const target *to, sf_error *error)
{
    cl_device_id device = to->device;
    const cl_int code = clBuildProgram(program, 1, &device, to->options, NULL, NULL);
    size_t size = 0;
    if (code != CL_BUILD_PROGRAM_FAILURE ||
        clGetProgramBuildInfo(program, device, CL_PROGRAM_BUILD_LOG, 0, NULL, &size))
        return check(code, "clBuildProgram", error);
    char *log = calloc(size + 1, 1);
    const bool known =
        log && !clGetProgramBuildInfo(program, device, CL_PROGRAM_BUILD_LOG, size, log, NULL);
    sf_error_write(error, NULL, 0, "the OpenCL compiler failed\n%s", known ? log : "");
    free(log);
    return SF_ERR_SYSTEM;
}

static sf_status append_binary(cl_program program, sf_buffer *made, sf_error *error)
{
    size_t size = 0;
    SF_TRY(check(clGetProgramInfo(program, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL),
                 "clGetProgramInfo", error));
    if (size == 0)
        return SF_FAIL(error, SF_ERR_SYSTEM, "the OpenCL driver gives no binary of the kernels");
    unsigned char *binary = malloc(size);
    if (!binary)
        return SF_OUT_OF_MEMORY(error);
    const cl_int code =
        clGetProgramInfo(program, CL_PROGRAM_BINARIES, sizeof binary, &binary, NULL);
    if (code == CL_SUCCESS)
        sf_buffer_append(made, binary, size);
    free(binary);
    return check(code, "clGetProgramInfo", error);
}

static sf_status make_binary(const sf_cache_request *request, const char *scratch, sf_buffer *made,
                             sf_error *error)
{
    (void)scratch;
    const target *to = request->context;
    const char *source = request->source;
    cl_int code = CL_SUCCESS;
    cl_program program = clCreateProgramWithSource(to->context, 1, &source, NULL, &code);
    SF_TRY(check(code, "clCreateProgramWithSource", error));
    sf_status status = build(program, to, error);
    if (status == SF_OK)
        status = append_binary(program, made, error);
    clReleaseProgram(program);
    return status;
}

static sf_status load_with(const char *options, int device, const char *source, void **program,
                           sf_error *error)
{
    target to = {.options = options};
    starpu_opencl_get_context(device, &to.context);
    starpu_opencl_get_device(device, &to.device);
    char name[1024] = "", version[1024] = "", driver[1024] = "", recipe[3200];
    if (!ASK(to.device, CL_DEVICE_NAME, name) || !ASK(to.device, CL_DEVICE_VERSION, version) ||
        !ASK(to.device, CL_DRIVER_VERSION, driver))
        return SF_FAIL(error, SF_ERR_SYSTEM, "the OpenCL driver does not give its version");
    snprintf(recipe, sizeof recipe, "%s %s %s %s", name, version, driver, options);

    const sf_cache_request request = {"clbin", source, recipe, make_binary, &to};
    sf_buffer binary = {0};
    sf_cache_path path;
    sf_status status = sf_cache_get(&request, &binary, &path, error);
    if (status == SF_OK) {
        const unsigned char *bytes = (const unsigned char *)binary.text;
        cl_int code = CL_SUCCESS;
        *program = clCreateProgramWithBinary(to.context, 1, &to.device, &binary.length, &bytes,
                                             NULL, &code);
        status = check(code, "clCreateProgramWithBinary", error);
    }
    sf_buffer_free(&binary);
    if (status == SF_OK)
        status = build(*program, &to, error);
    if (status != SF_OK && *program) {
        clReleaseProgram(*program);
        *program = NULL;
    }
    return status;
}

/* Of the generated tables, in which a comma follows each number. */
static size_t table_bytes(const char *source)
{
    size_t bytes = 0;
    while ((source = strstr(source, "\nTABLE "))) {
        source += strlen("\nTABLE ");
        const size_t size = strncmp(source, "int ", 4) == 0 ? sizeof(cl_int) : sizeof(cl_double);
        for (; *source && *source != ';'; source++)
            bytes += source[0] == ',' && source[-1] != '}' ? size : 0;
    }
    return bytes;
}

/* OpenCL 1.2 has only constant memory for tables, and promises no more than 64 KiB of it. Where
 * they exceed it and 2.0 is refused, 1.2 still has a chance: the compiler drops unused tables. */
static sf_status load(int device, const char *source, void **program, sf_error *error)
{
    cl_device_id handle = NULL;
    cl_ulong room = 0;
    starpu_opencl_get_device(device, &handle);
    const size_t tables = table_bytes(source);
    if (!ASK(handle, CL_DEVICE_MAX_CONSTANT_BUFFER_SIZE, room) || tables <= room)
        return load_with(CONSTANT_TABLES, device, source, program, error);
    if (load_with(GLOBAL_TABLES, device, source, program, error) == SF_OK ||
        load_with(CONSTANT_TABLES, device, source, program, error) == SF_OK)
        return SF_OK;
    return SF_FAIL(error, SF_ERR_SYSTEM,
                   "its tables take %zu KiB, the device has %zu KiB of constant memory, and the "
                   "driver cannot put them elsewhere; use --device cuda, a lower degree or a "
                   "smaller mechanism\n%s",
                   (tables + 1023) / 1024, (size_t)room / 1024, error->message);
}

static sf_status find(int device, void *program, const char *name, sf_device_kernel *kernel,
                      sf_error *error)
{
    cl_device_id handle = NULL;
    starpu_opencl_get_device(device, &handle);
    cl_int code = CL_SUCCESS;
    kernel->handle = clCreateKernel(program, name, &code);
    SF_TRY(check(code, "clCreateKernel", error));
    size_t threads = 0, extents[16] = {0};
    SF_TRY(check(clGetKernelWorkGroupInfo(kernel->handle, handle, CL_KERNEL_WORK_GROUP_SIZE,
                                          sizeof threads, &threads, NULL),
                 "clGetKernelWorkGroupInfo", error));
    threads /= SF_LANES;
    if (ASK(handle, CL_DEVICE_MAX_WORK_ITEM_SIZES, extents) && extents[1] < threads)
        threads = extents[1];
    kernel->max_team_size = (int)threads;
    return SF_OK;
}

/* Setting arguments is not thread-safe, but a device has one worker. */
static sf_status launch_kernel(void *kernel, const struct sf_launch *launch, sf_teams teams,
                               void *const *vectors, int count, sf_error *error)
{
    SF_TRY(check(clSetKernelArg(kernel, 0, sizeof *launch, launch), "clSetKernelArg", error));
    for (int i = 0; i < count; i++) {
        const struct starpu_vector_interface *vector = vectors[i];
        if (vector && vector->offset)
            return SF_FAIL(error, SF_ERR_SYSTEM, "buffer %d is only a part of an OpenCL buffer", i);
        cl_mem memory = vector ? (cl_mem)vector->dev_handle : NULL;
        SF_TRY(check(clSetKernelArg(kernel, (cl_uint)i + 1, sizeof(cl_mem), &memory),
                     "clSetKernelArg", error));
    }
    const size_t team[2] = {SF_LANES, (size_t)teams.size};
    const size_t all[2] = {SF_LANES, (size_t)teams.size * (size_t)teams.count};
    cl_command_queue queue = NULL;
    starpu_opencl_get_current_queue(&queue);
    SF_TRY(check(clEnqueueNDRangeKernel(queue, kernel, 2, NULL, all, team, 0, NULL, NULL),
                 "clEnqueueNDRangeKernel", error));
    /* StarPU polls for the end of the task, and polling need not start queued work. */
    return check(clFlush(queue), "clFlush", error);
}

static void release_kernel(void *kernel)
{
    clReleaseKernel(kernel);
}

static void unload(int device, void *program)
{
    (void)device;
    clReleaseProgram(program);
}

const sf_backend sf_opencl_backend = {list_devices,  load,           find,
                                      launch_kernel, release_kernel, unload};
#else
const sf_backend sf_opencl_backend = {list_devices};
#endif
