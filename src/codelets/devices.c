#include "codelets/devices.h"

#include "codelets/backend.h"

const char *sf_device_kind_name(sf_device_kind kind)
{
    static const char *const names[] = {"cpu", "opencl", "cuda", "all"};
    return names[kind];
}

void sf_list_devices(sf_device_kind kind, sf_device_list *list)
{
    *list = (sf_device_list){.kind = kind};
    const sf_backend *backend = sf_backend_of(kind);
    backend->list(list);
    for (int i = 0; i < list->count && !backend->launch; i++)
        list->devices[i].obstacle =
            "StarPU was built without this kind of device; run tools/build-starpu, and build again";
}

sf_status sf_keep_usable_devices(sf_device_list *list, sf_error *error)
{
    const char *kind = list->kind == SF_CUDA ? "CUDA" : "OpenCL";
    if (list->count == 0)
        return SF_FAIL(error, SF_ERR_SYSTEM, "there is no %s device: %s", kind, list->absence);
    const sf_device *first_gpu = NULL;
    for (int i = list->count - 1; i >= 0; i--)
        if (!list->devices[i].is_cpu)
            first_gpu = &list->devices[i];
    const sf_device first = first_gpu ? *first_gpu : list->devices[0];

    int kept = 0;
    for (int i = 0; i < list->count; i++)
        if (!list->devices[i].obstacle && list->devices[i].is_cpu == first.is_cpu)
            list->devices[kept++] = list->devices[i];
    list->count = kept;
    if (kept == 0)
        return SF_FAIL(error, SF_ERR_SYSTEM, "the %s device '%s' cannot be used: %s", kind,
                       first.name, first.obstacle);
    return SF_OK;
}
