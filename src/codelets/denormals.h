/* Flushing denormal numbers to zero. Trace species make them all the time, and they are slow. */
#ifndef SF_CODELETS_DENORMALS_H
#define SF_CODELETS_DENORMALS_H

#include <stdint.h>

/* A thread's floating-point control register. */
typedef uint64_t sf_float_mode;

#if defined(__x86_64__)
#define SF_FLUSH_BITS 0x8040u /* MXCSR: flush results, and read operands as zero */
#elif defined(__aarch64__)
#define SF_FLUSH_BITS 0x1000000u /* FPCR.FZ */
#else
#define SF_FLUSH_BITS 0u
#endif

static inline void sf_restore_denormals(sf_float_mode mode)
{
#if defined(__x86_64__)
    __builtin_ia32_ldmxcsr((unsigned)mode);
#elif defined(__aarch64__)
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
#else
    (void)mode;
#endif
}

/* Makes the calling thread flush denormals. Returns the mode to give to sf_restore_denormals. */
static inline sf_float_mode sf_flush_denormals(void)
{
    sf_float_mode mode = 0;
#if defined(__x86_64__)
    mode = __builtin_ia32_stmxcsr();
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
#endif
    if (~mode & SF_FLUSH_BITS)
        sf_restore_denormals(mode | SF_FLUSH_BITS);
    return mode;
}

#endif
