/* Messages on standard error. Call from one thread at a time. */
#ifndef SF_BASE_LOG_H
#define SF_BASE_LOG_H

#include "base/error.h"

#include <stdbool.h>

typedef enum {
    SF_LOG_ALL,
    SF_LOG_WARNINGS,
    SF_LOG_NOTHING
} sf_log_level;

void sf_log_set_level(sf_log_level level);

/* Whether sf_log prints. */
bool sf_log_enabled(void);

/* One line of information; the newline is added. */
void sf_log(const char *format, ...) SF_PRINTF(1);

/* One line, "warning: ...". */
void sf_warn(const char *format, ...) SF_PRINTF(1);

#endif
