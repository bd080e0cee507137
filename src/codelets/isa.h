/* The instruction set of the CPU kernels, chosen for the whole process.
 *
 * "native" stands for the best of the named sets that this CPU has, so a cache that was filled for
 * that name on another machine serves it. */
#ifndef SF_CODELETS_ISA_H
#define SF_CODELETS_ISA_H

#include "base/error.h"

#define SF_ISA_NAMES "native|avx512|avx2|portable"

typedef struct {
    const char *name;
    int vector;        /* doubles to a register */
    const char *flags; /* for the compiler */
} sf_isa;

/* Makes kernels run with this set, whatever STARFLAME_ISA says. Null undoes it. */
sf_status sf_isa_use(const char *name, sf_error *error);

/* Makes every later compilation fill the cache for this set too, which the CPU need not have.
 * Null undoes it. */
sf_status sf_isa_prepare(const char *name, sf_error *error);

/* The set that kernels run with. Fails if the CPU lacks it. */
sf_status sf_isa_current(const sf_isa **isa, sf_error *error);

/* The set given to sf_isa_prepare, or null. */
const sf_isa *sf_isa_prepared(void);

#endif
