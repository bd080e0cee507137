#include "base/installation.h"

#include "base/config.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Looks for `name` in a folder that is given from the executable's, then in an absolute one. */
static bool find(const char *relative, const char *absolute, const char *name, char found[PATH_MAX])
{
    char candidate[2 * PATH_MAX];
    char *slash = realpath("/proc/self/exe", found) ? strrchr(found, '/') : NULL;
    if (slash) {
        *slash = '\0';
        snprintf(candidate, sizeof candidate, "%s/%s/%s", found, relative, name);
        if (realpath(candidate, found))
            return true;
    }
    snprintf(candidate, sizeof candidate, "%s/%s", absolute, name);
    return realpath(candidate, found) != NULL;
}

sf_status sf_cases_folder(char folder[PATH_MAX], sf_error *error)
{
    if (find(SF_DATA_FROM_BIN, SF_SOURCE_FOLDER, "cases", folder))
        return SF_OK;
    return SF_FAIL(error, SF_ERR_SYSTEM,
                   "the bundled cases are missing: they belong in " SF_DATA_FROM_BIN
                   "/cases, seen from the folder of the program");
}

void sf_starpu_program(const char *name, char path[PATH_MAX])
{
    if (!find(SF_LIBEXEC_FROM_BIN, SF_STARPU_PREFIX "/bin", name, path))
        snprintf(path, PATH_MAX, "%s", name);
}
