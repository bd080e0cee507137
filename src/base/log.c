#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>

static sf_log_level current_level = SF_LOG_ALL;

void sf_log_set_level(sf_log_level level)
{
    current_level = level;
}

bool sf_log_enabled(void)
{
    return current_level == SF_LOG_ALL;
}

static void print_line(const char *prefix, const char *format, va_list arguments)
{
    fputs(prefix, stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

void sf_log(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (sf_log_enabled())
        print_line("", format, arguments);
    va_end(arguments);
}

void sf_warn(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (current_level != SF_LOG_NOTHING)
        print_line("warning: ", format, arguments);
    va_end(arguments);
}
