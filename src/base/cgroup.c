#include "base/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    const char *marker; /* in /proc/self/cgroup, between the hierarchy's number and the group */
    const char *mount, *file;
} hierarchy;

static const hierarchy hierarchies[] = {
    {":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"},
    {"::", "/sys/fs/cgroup", "memory.max"},
};

/* The file holds a number of bytes, or "max". */
static void tighten(const char *path, sf_memory_limit *limit)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return;
    char text[32];
    struct stat status;
    const double bytes = fgets(text, sizeof text, file) ? (double)strtoull(text, NULL, 10) : 0;
    if (bytes > 0 && bytes <= limit->bytes && fstat(fileno(file), &status) == 0)
        *limit = (sf_memory_limit){bytes, status.st_ino};
    fclose(file);
}

/* A container may see only its own group, at the mount, so a missing folder does not end this. */
static void climb(const char *root, const hierarchy *tree, char *group, sf_memory_limit *limit)
{
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        char path[2 * PATH_MAX];
        *end = '\0';
        snprintf(path, sizeof path, "%s%s%s/%s", root, tree->mount, group, tree->file);
        tighten(path, limit);
    }
}

sf_memory_limit sf_cgroup_memory_limit(const char *root)
{
    sf_memory_limit limit = {.bytes = INFINITY};
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "re");
    if (!file)
        return limit;
    while (fgets(line, sizeof line, file)) {
        char *rest = line + strspn(line, "0123456789");
        for (size_t k = 0; k < sizeof hierarchies / sizeof *hierarchies; k++) {
            const size_t length = strlen(hierarchies[k].marker);
            if (strncmp(rest, hierarchies[k].marker, length) == 0)
                climb(root, &hierarchies[k], rest + length, &limit);
        }
    }
    fclose(file);
    return limit;
}
