/* Arrays in an arena that grow one item at a time. */
#ifndef SF_BASE_APPEND_H
#define SF_BASE_APPEND_H

#include "base/arena.h"

#include <string.h>

/* An array with room for one more than `count` items, or null. The capacity is implied by the
 * count, so `items` must have been made by this function alone, starting from a count of 0. */
static inline void *sf_room_for_one(sf_arena *arena, void *items, size_t count, size_t size)
{
    if (count & (count - 1))
        return items;
    void *larger = sf_arena_alloc(arena, count ? 2 * count : 1, size);
    if (larger && count)
        memcpy(larger, items, count * size);
    return larger;
}

/* Adds the last argument to such an array, or returns from the calling function. */
#define SF_APPEND(arena, items, count, error, ...)                                                 \
    do {                                                                                           \
        void *appended_to =                                                                        \
            sf_room_for_one(arena, items, (size_t)(count), sizeof(__typeof__(*(items))));          \
        if (!appended_to)                                                                          \
            return SF_OUT_OF_MEMORY(error);                                                        \
        (items) = appended_to;                                                                     \
        (items)[count] = __VA_ARGS__;                                                              \
        (count) += 1;                                                                              \
    } while (0)

#endif
