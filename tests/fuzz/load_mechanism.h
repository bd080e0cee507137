/* What the fuzz targets of both mechanism formats do with their input. */
#ifndef SF_TESTS_LOAD_MECHANISM_H
#define SF_TESTS_LOAD_MECHANISM_H

#include "base/log.h"
#include "base/text.h"
#include "chem/mechanism.h"

#include <stdlib.h>

/* The name chooses the format. Any input must load, or be refused as bad input with a message. */
static inline int load_mechanism(const char *name, const uint8_t *data, size_t size)
{
    sf_arena arena = {0};
    sf_error error = {{0}};
    sf_text text;
    sf_mechanism *mechanism = NULL;
    sf_log_set_level(SF_LOG_NOTHING);
    sf_status status = sf_text_decode(&arena, name, data, size, &text, &error);
    if (status == SF_OK)
        status = sf_mechanism_load(&(sf_mechanism_options){.file = name, .text = text.text},
                                   &mechanism, &error);
    if (status != SF_OK && (status != SF_ERR_INPUT || !*error.message))
        abort();
    sf_mechanism_free(mechanism);
    sf_arena_free(&arena);
    return 0;
}

#endif
