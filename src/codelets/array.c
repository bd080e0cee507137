#include "codelets/array.h"

#include <string.h>

sf_status sf_array_create(sf_arena *arena, size_t bytes, sf_array *array, sf_error *error)
{
    /* Whole cache lines of its own, and never none: devices refuse empty buffers. */
    const size_t doubles = bytes < 256 ? 32 : (bytes + 63) / 64 * 8;
    if (doubles > UINT32_MAX)
        return SF_FAIL(error, SF_ERR_INPUT,
                       "a block needs an array of %zu bytes; lower --block-size", bytes);
    array->host = sf_arena_alloc(arena, doubles, sizeof(double));
    if (!array->host)
        return SF_OUT_OF_MEMORY(error);
    array->bytes = bytes;
    starpu_vector_data_register(&array->handle, STARPU_MAIN_RAM, (uintptr_t)array->host,
                                (uint32_t)doubles, sizeof(double));
    array->host_vector = starpu_data_get_interface_on_node(array->handle, STARPU_MAIN_RAM);
    return SF_OK;
}

void sf_array_unregister(sf_array *array)
{
    if (array->handle)
        starpu_data_unregister_no_coherency(array->handle);
    array->handle = NULL;
}

sf_status sf_array_acquire(const sf_array *array, enum starpu_data_access_mode mode,
                           sf_error *error)
{
    const int code = starpu_data_acquire(array->handle, mode);
    if (code)
        return SF_FAIL(error, SF_ERR_SYSTEM, "StarPU cannot fetch an array: %s", strerror(-code));
    return SF_OK;
}

void sf_array_release(const sf_array *array)
{
    starpu_data_release(array->handle);
}
