#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void sf_error_write(sf_error *error, const char *file, long line, const char *format, ...)
{
    /* Built aside, since an argument may be the message that it replaces. */
    sf_error made = {{0}};
    int used = 0;
    if (file && line > 0)
        used = snprintf(made.message, sizeof made.message / 2, "%s:%ld: ", file, line);
    else if (file)
        used = snprintf(made.message, sizeof made.message / 2, "%s: ", file);
    if (used < 0 || (size_t)used >= sizeof made.message / 2)
        used = 0;

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.message + used, sizeof made.message - (size_t)used, format, arguments);
    va_end(arguments);
    /* Messages quote users' files, whose escape sequences a terminal would obey. */
    for (char *c = made.message; *c; c++)
        if (((unsigned char)*c < ' ' && *c != '\n' && *c != '\t') || *c == 0x7f)
            *c = '?';
    *error = made;
}
