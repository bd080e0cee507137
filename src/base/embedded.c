#include "base/embedded.h"

#include <string.h>

const char *sf_find_text(const sf_named_text *list, const char *name)
{
    for (; list && list->name; list++)
        if (strcmp(list->name, name) == 0)
            return list->text;
    return NULL;
}

const char *sf_embedded_text(const char *name)
{
    return sf_find_text(sf_embedded_files, name);
}
