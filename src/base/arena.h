/* Memory that is freed all at once, so that an early return leaks nothing. */
#ifndef SF_BASE_ARENA_H
#define SF_BASE_ARENA_H

#include "base/error.h"

#include <stddef.h>

/* Starts as {0}. Not thread-safe. */
typedef struct {
    struct sf_arena_page *pages;
} sf_arena;

/* Zeroed memory, or null. Requests of 256 bytes or more are aligned to 64 bytes, others to 16. */
void *sf_arena_alloc(sf_arena *arena, size_t count, size_t size);

/* A terminated copy of `length` bytes, or null. */
char *sf_arena_text(sf_arena *arena, const char *text, size_t length);

/* Frees everything; the arena can be used again. */
void sf_arena_free(sf_arena *arena);

#define SF_OUT_OF_MEMORY(error) SF_FAIL(error, SF_ERR_SYSTEM, "out of memory")

/* Points `pointer` at `count` zeroed items, or returns from the calling function. */
#define SF_NEW(arena, pointer, count, error)                                                       \
    do {                                                                                           \
        (pointer) = sf_arena_alloc(arena, (size_t)(count), sizeof(__typeof__(*(pointer))));        \
        if (!(pointer))                                                                            \
            return SF_OUT_OF_MEMORY(error);                                                        \
    } while (0)

#endif
