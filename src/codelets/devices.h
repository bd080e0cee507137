/* The kinds of device that run kernels, and the devices that this machine has. */
#ifndef SF_CODELETS_DEVICES_H
#define SF_CODELETS_DEVICES_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

#define SF_DEVICE_NAMES "cpu|opencl|cuda|all"
#define SF_MAX_DEVICES 32

/* In the order of SF_DEVICE_NAMES. */
typedef enum {
    SF_CPU,
    SF_OPENCL,
    SF_CUDA,
    SF_ALL_DEVICES /* as a request; as a number, how many kinds there are */
} sf_device_kind;

typedef struct {
    int id;      /* StarPU's; OpenCL's GPUs and its CPU devices are each counted from 0 */
    bool is_cpu; /* an OpenCL device that is really the host */
    char name[128];
    char pci_address[16];  /* "0000:3b:00.0", or empty if unknown */
    size_t memory;         /* bytes */
    size_t largest_buffer; /* bytes */
    const char *obstacle;  /* why it cannot be used, or null */
} sf_device;

typedef struct {
    sf_device_kind kind;
    int count;
    sf_device devices[SF_MAX_DEVICES];
    const char *absence; /* the reason when the count is 0 */
} sf_device_list;

/* "cpu", "opencl" or "cuda". */
const char *sf_device_kind_name(sf_device_kind kind);

/* All OpenCL or CUDA devices, usable or not. */
void sf_list_devices(sf_device_kind kind, sf_device_list *list);

/* Drops the unusable devices, and CPU devices if there is any GPU. Fails if none is left. */
sf_status sf_keep_usable_devices(sf_device_list *list, sf_error *error);

#endif
