#include "codelets/environment.h"

#include <stdlib.h>
#include <string.h>

#define MAX_CHANGES 32

static struct {
    const char *name;
    char *old_value;
} changes[MAX_CHANGES];
static int change_count;
static bool failed;

void sf_environment_set(const char *name, const char *value)
{
    const char *old = getenv(name);
    char *copy = old ? strdup(old) : NULL;
    if (change_count == MAX_CHANGES || (old && !copy) || setenv(name, value, 1) != 0) {
        free(copy);
        failed = true;
        return;
    }
    changes[change_count].name = name;
    changes[change_count++].old_value = copy;
}

void sf_environment_default(const char *name, const char *value)
{
    if (!getenv(name))
        sf_environment_set(name, value);
}

void sf_environment_spare_hwloc(void)
{
    sf_environment_default("HWLOC_PLUGINS_BLACKLIST",
                           "hwloc_pci,hwloc_gl,hwloc_opencl,hwloc_cuda,hwloc_nvml,"
                           "hwloc_rsmi,hwloc_levelzero,hwloc_xml_libxml");
}

bool sf_environment_failed(void)
{
    return failed;
}

int sf_environment_mark(void)
{
    return change_count;
}

void sf_environment_restore(int mark)
{
    while (change_count > mark) {
        const char *name = changes[--change_count].name;
        char *old = changes[change_count].old_value;
        failed |= (old ? setenv(name, old, 1) : unsetenv(name)) != 0;
        free(old);
    }
}
