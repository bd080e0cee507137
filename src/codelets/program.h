/* Kernel source, as every device's compiler gets it. */
#ifndef SF_CODELETS_PROGRAM_H
#define SF_CODELETS_PROGRAM_H

#include "base/buffer.h"
#include "base/embedded.h"

typedef struct {
    const char *entry; /* a header such as "kernels/flow.h", embedded or among `generated` */
    /* Texts named "generated/NAME.h"; a null name ends them. May be null. They must hold only
     * numbers and identifiers that this program made, never a user's text. */
    const sf_named_text *generated;
    bool huge; /* optimise less, so that very long straight-line code compiles in fair time */
} sf_program;

/* Appends the entry header to `source`, with each quoted #include replaced by its text. */
sf_status sf_program_source(const sf_program *program, sf_buffer *source, sf_error *error);

#endif
