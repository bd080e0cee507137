/* Host memory that is registered with StarPU. */
#ifndef SF_CODELETS_ARRAY_H
#define SF_CODELETS_ARRAY_H

#include "base/arena.h"

#include <starpu.h>

/* Starts as {0}. `host` is valid only between sf_array_acquire and sf_array_release, and before
 * the first task that uses the array. */
typedef struct {
    void *host;
    size_t bytes;
    starpu_data_handle_t handle;
    void *host_vector; /* the interface that a CPU codelet would get */
} sf_array;

/* Zeroed memory from the arena. */
sf_status sf_array_create(sf_arena *arena, size_t bytes, sf_array *array, sf_error *error);

/* Waits for the tasks that use the array. Takes one that was never created, too. */
void sf_array_unregister(sf_array *array);

/* Waits for the tasks that write the array, and brings it to the host. */
sf_status sf_array_acquire(const sf_array *array, enum starpu_data_access_mode mode,
                           sf_error *error);
void sf_array_release(const sf_array *array);

#endif
