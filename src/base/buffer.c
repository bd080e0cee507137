#include "base/buffer.h"

#include "base/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool reserve(sf_buffer *buffer, size_t more)
{
    if (buffer->failed)
        return false;
    if (buffer->text && buffer->length + more < buffer->capacity)
        return true;
    const size_t capacity = 2 * (buffer->length + more) + 256;
    char *text = realloc(buffer->text, capacity);
    if (!text) {
        buffer->failed = true;
        return false;
    }
    buffer->text = text;
    buffer->capacity = capacity;
    return true;
}

void sf_buffer_append(sf_buffer *buffer, const void *bytes, size_t length)
{
    if (!reserve(buffer, length))
        return;
    if (length)
        memcpy(buffer->text + buffer->length, bytes, length);
    buffer->length += length;
    buffer->text[buffer->length] = '\0';
}

void sf_buffer_printf(sf_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    buffer->failed |= length < 0;
    if (!reserve(buffer, (size_t)length))
        return;
    va_start(arguments, format);
    vsnprintf(buffer->text + buffer->length, (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->length += (size_t)length;
}

sf_status sf_buffer_check(const sf_buffer *buffer, sf_error *error)
{
    return buffer->failed ? SF_OUT_OF_MEMORY(error) : SF_OK;
}

void sf_buffer_free(sf_buffer *buffer)
{
    free(buffer->text);
    *buffer = (sf_buffer){0};
}
