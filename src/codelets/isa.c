#include "codelets/isa.h"

#include <stdlib.h>
#include <string.h>

#define AVX2_FLAGS "-mavx2 -mfma -mbmi -mbmi2"

/* Best first; a CPU that has one has the later ones too. */
static const sf_isa sets[] = {
#ifdef __x86_64__
    {"avx512", 8,
     AVX2_FLAGS " -mavx512f -mavx512dq -mavx512vl -mavx512bw -mprefer-vector-width=512"},
    {"avx2", 4, AVX2_FLAGS},
#endif
    {"portable", 2, ""},
};

static const sf_isa *used, *prepared;

static const sf_isa *native(void)
{
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
        !__builtin_cpu_supports("bmi2"))
        return &sets[2];
    if (!__builtin_cpu_supports("avx512dq") || !__builtin_cpu_supports("avx512vl") ||
        !__builtin_cpu_supports("avx512bw"))
        return &sets[1];
#endif
    return &sets[0];
}

static sf_status find(const char *name, const sf_isa **isa, sf_error *error)
{
    if (!name || strcmp(name, "native") == 0) {
        *isa = name ? native() : NULL;
        return SF_OK;
    }
    for (size_t i = 0; i < sizeof sets / sizeof *sets; i++) {
        if (strcmp(name, sets[i].name) == 0) {
            *isa = &sets[i];
            return SF_OK;
        }
    }
    return SF_FAIL(error, SF_ERR_INPUT,
                   "unknown instruction set '%s'; --isa and STARFLAME_ISA take native, portable "
                   "and, on x86-64, avx512 and avx2",
                   name);
}

sf_status sf_isa_use(const char *name, sf_error *error)
{
    return find(name, &used, error);
}

sf_status sf_isa_prepare(const char *name, sf_error *error)
{
    return find(name, &prepared, error);
}

sf_status sf_isa_current(const sf_isa **isa, sf_error *error)
{
    const char *name = getenv("STARFLAME_ISA");
    *isa = used ? used : native();
    if (!used && name && *name)
        SF_TRY(find(name, isa, error));
    if (*isa < native())
        return SF_FAIL(error, SF_ERR_INPUT, "this CPU cannot run %s; the best that it has is %s",
                       (*isa)->name, native()->name);
    return SF_OK;
}

const sf_isa *sf_isa_prepared(void)
{
    return prepared;
}
