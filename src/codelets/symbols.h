/* Calling a library that is loaded only when it is needed, with its own header's types.
 *
 * A header may rename a function by a macro, as CUDA's do with _v2; these follow it. */
#ifndef SF_CODELETS_SYMBOLS_H
#define SF_CODELETS_SYMBOLS_H

#include <dlfcn.h>

#define SF_QUOTE(name) #name

/* A member of a struct of functions. */
#define SF_DECLARE_SYMBOL(name) __typeof__(name) *name;

/* Sets that member of `functions` from `library`, and counts it in `missing` if it is absent. */
#define SF_LOAD_SYMBOL(name)                                                                       \
    functions.name = (__typeof__(name) *)dlsym(library, SF_QUOTE(name));                           \
    missing += !functions.name;

#endif
