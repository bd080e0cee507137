/* The memory that Linux's control groups allow: Slurm and containers set their limits there. */
#ifndef SF_BASE_CGROUP_H
#define SF_BASE_CGROUP_H

#include <stdint.h>

typedef struct {
    double bytes;   /* infinite if there is no limit, or none that can be read */
    uint64_t group; /* the same for all processes of a node that share this limit */
} sf_memory_limit;

/* The tightest limit on this process's group and those above it, in version 1 or 2. `root` goes
 * before /proc and /sys, and is empty for the real ones. */
sf_memory_limit sf_cgroup_memory_limit(const char *root);

#endif
