/* Raising and passing up errors. */
#ifndef SF_BASE_ERROR_H
#define SF_BASE_ERROR_H

#include "starflame/status.h"

#define SF_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Writes "file:line: message". A null file, or a line of 0, is left out. */
void sf_error_write(sf_error *error, const char *file, long line, const char *format, ...)
    SF_PRINTF(4);

/* Expressions that record a message and yield the status: `return SF_FAIL(...)`. */
#define SF_FAIL(error, status, ...) (sf_error_write(error, 0, 0, __VA_ARGS__), (status))
#define SF_FAIL_AT(error, file, line, ...)                                                         \
    (sf_error_write(error, file, line, __VA_ARGS__), SF_ERR_INPUT)

/* Returns from the calling function unless the call succeeds. */
#define SF_TRY(call)                                                                               \
    do {                                                                                           \
        const sf_status tried_status = (call);                                                     \
        if (tried_status != SF_OK)                                                                 \
            return tried_status;                                                                   \
    } while (0)

#endif
