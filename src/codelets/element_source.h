/* Writes "generated/element.h": the constants that specialise the flow kernels. */
#ifndef SF_CODELETS_ELEMENT_SOURCE_H
#define SF_CODELETS_ELEMENT_SOURCE_H

#include "base/buffer.h"
#include "codelets/problem.h"

typedef struct {
    const sf_reference *reference;
    bool affine, viscous;
    int species;
    sf_scheme scheme;
} sf_element_options;

sf_status sf_element_source(const sf_element_options *options, sf_buffer *source, sf_error *error);

/* Rows of scratch that one team needs, whichever flow kernel it runs. */
int sf_element_work_rows(const sf_element_options *options);

#endif
