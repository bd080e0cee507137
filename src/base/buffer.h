/* Text that grows. */
#ifndef SF_BASE_BUFFER_H
#define SF_BASE_BUFFER_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

/* Starts as {0}. A failed allocation is remembered: call sf_buffer_check once, at the end. */
typedef struct {
    char *text; /* terminated; null while empty */
    size_t length, capacity;
    bool failed;
} sf_buffer;

void sf_buffer_append(sf_buffer *buffer, const void *bytes, size_t length);
void sf_buffer_printf(sf_buffer *buffer, const char *format, ...) SF_PRINTF(2);
sf_status sf_buffer_check(const sf_buffer *buffer, sf_error *error);
void sf_buffer_free(sf_buffer *buffer);

#endif
