/* Clocks. */
#ifndef SF_BASE_CLOCK_H
#define SF_BASE_CLOCK_H

#include <time.h>

static inline double sf_clock_seconds(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Wall time since an arbitrary moment; never goes back. */
static inline double sf_seconds(void)
{
    return sf_clock_seconds(CLOCK_MONOTONIC);
}

/* The processor time that the calling thread has used. This one takes a system call. */
static inline double sf_thread_seconds(void)
{
    return sf_clock_seconds(CLOCK_THREAD_CPUTIME_ID);
}

#endif
