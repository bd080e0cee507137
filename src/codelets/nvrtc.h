/* Compiles kernels to CUDA machine code with NVRTC, through the cache. Needs no device. */
#ifndef SF_CODELETS_NVRTC_H
#define SF_CODELETS_NVRTC_H

#include "base/buffer.h"

/* `architecture` is a name such as "sm_80". `cubin` starts empty and is the caller's to free. */
sf_status sf_nvrtc_compile(const char *source, const char *architecture, sf_buffer *cubin,
                           sf_error *error);

/* Compiles likewise, and prints each kernel's registers, stack and spills on standard output. */
sf_status sf_nvrtc_report(const char *source, const char *architecture, sf_error *error);

#endif
