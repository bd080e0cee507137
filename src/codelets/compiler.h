/* Compiles kernels for the CPU with the system's C compiler, through the cache, and loads them.
 *
 * STARFLAME_CC names another compiler, and STARFLAME_CFLAGS adds flags such as "-O0 -g". */
#ifndef SF_CODELETS_COMPILER_H
#define SF_CODELETS_COMPILER_H

#include "codelets/program.h"

typedef struct sf_library sf_library;

/* Cast it to the kernel's own type before calling. */
typedef void (*sf_function)(void);

/* Compiles `count` programs side by side and loads them into `libraries`, which are all null after
 * a failure. codelets/isa.h chooses the instruction set. Thread-safe. */
sf_status sf_compile(const sf_program *programs, int count, sf_library **libraries,
                     sf_error *error);

/* A KERNEL of the library, valid until that is freed. Call it with denormals flushed. */
sf_status sf_library_kernel(const sf_library *library, const char *name, sf_function *kernel,
                            sf_error *error);

/* Takes null too. */
void sf_library_free(sf_library *library);

#endif
