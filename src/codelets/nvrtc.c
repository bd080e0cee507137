#include "codelets/nvrtc.h"

#include "base/config.h"

#ifdef SF_NVRTC_LIBRARY

#include "base/arena.h"
#include "codelets/cache.h"
#include "codelets/symbols.h"

#include <nvrtc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* clang-format off */
#define SYMBOLS(X) \
    X(nvrtcVersion) X(nvrtcGetErrorString) X(nvrtcCreateProgram) X(nvrtcCompileProgram) \
    X(nvrtcGetProgramLogSize) X(nvrtcGetProgramLog) X(nvrtcGetCUBINSize) X(nvrtcGetCUBIN) \
    X(nvrtcDestroyProgram)
/* clang-format on */

static struct {
    SYMBOLS(SF_DECLARE_SYMBOL)
} functions;

/* The library stays loaded. */
static sf_status load_library(sf_error *error)
{
    void *library = dlopen(SF_NVRTC_LIBRARY, RTLD_NOW);
    if (!library)
        library = dlopen("libnvrtc.so", RTLD_NOW);
    if (!library)
        return SF_FAIL(error, SF_ERR_SYSTEM,
                       "cannot load CUDA's compiler: %s; install the CUDA toolkit, or add its "
                       "libraries to LD_LIBRARY_PATH",
                       dlerror());
    int missing = 0;
    SYMBOLS(SF_LOAD_SYMBOL)
    return missing ? SF_FAIL(error, SF_ERR_SYSTEM, "NVRTC is too old; CUDA 11.1 or later is needed")
                   : SF_OK;
}

static sf_status check(nvrtcResult result, sf_error *error)
{
    if (result == NVRTC_SUCCESS)
        return SF_OK;
    return SF_FAIL(error, SF_ERR_SYSTEM, "NVRTC failed: %s", functions.nvrtcGetErrorString(result));
}

/* Appends the log, with its terminator, or the machine code. */
static sf_status append_output(nvrtcProgram program,
                               nvrtcResult (*get_size)(nvrtcProgram, size_t *),
                               nvrtcResult (*get)(nvrtcProgram, char *), sf_buffer *made,
                               sf_error *error)
{
    size_t size = 0;
    SF_TRY(check(get_size(program, &size), error));
    char *bytes = calloc(size + 1, 1);
    if (!bytes)
        return SF_OUT_OF_MEMORY(error);
    const nvrtcResult result = get(program, bytes);
    sf_buffer_append(made, bytes, size);
    free(bytes);
    SF_TRY(check(result, error));
    return sf_buffer_check(made, error);
}

static sf_status compile(nvrtcProgram program, const char *architecture, sf_buffer *made,
                         sf_error *error)
{
    char target[64];
    snprintf(target, sizeof target, "--gpu-architecture=%s", architecture);
    const char *options[] = {target, "--ptxas-options=-v", "--disable-warnings"};
    const nvrtcResult result = functions.nvrtcCompileProgram(program, 3, options);
    SF_TRY(append_output(program, functions.nvrtcGetProgramLogSize, functions.nvrtcGetProgramLog,
                         made, error));
    made->length = strlen(made->text) + 1; /* the log's size may count more than one terminator */
    if (result == NVRTC_ERROR_INVALID_OPTION)
        return SF_FAIL(error, SF_ERR_INPUT, "this NVRTC cannot compile for %s: %s", architecture,
                       made->text);
    if (result != NVRTC_SUCCESS)
        return SF_FAIL(error, SF_ERR_SYSTEM, "the CUDA compiler failed (%s)\n%s",
                       functions.nvrtcGetErrorString(result), made->text);
    return append_output(program, functions.nvrtcGetCUBINSize, functions.nvrtcGetCUBIN, made,
                         error);
}

static sf_status make_entry(const sf_cache_request *request, const char *scratch, sf_buffer *made,
                            sf_error *error)
{
    (void)scratch;
    nvrtcProgram program = NULL;
    SF_TRY(
        check(functions.nvrtcCreateProgram(&program, request->source, "kernels.cu", 0, NULL, NULL),
              error));
    const sf_status status = compile(program, request->context, made, error);
    functions.nvrtcDestroyProgram(&program);
    return status;
}

/* An entry is the compiler's log, a zero byte, and the cubin. */
static sf_status get_entry(const char *source, const char *architecture, sf_buffer *entry,
                           sf_error *error)
{
    if (strncmp(architecture, "sm_", 3) != 0 || strlen(architecture) > 8)
        return SF_FAIL(error, SF_ERR_INPUT, "'%s' is not a CUDA architecture such as sm_80",
                       architecture);
    SF_TRY(load_library(error));
    int major = 0, minor = 0;
    SF_TRY(check(functions.nvrtcVersion(&major, &minor), error));
    char recipe[64];
    snprintf(recipe, sizeof recipe, "nvrtc %d.%d %s", major, minor, architecture);
    const sf_cache_request request = {"cuda", source, recipe, make_entry, (void *)architecture};
    sf_cache_path path;
    return sf_cache_get(&request, entry, &path, error);
}

sf_status sf_nvrtc_compile(const char *source, const char *architecture, sf_buffer *cubin,
                           sf_error *error)
{
    SF_TRY(get_entry(source, architecture, cubin, error));
    const size_t log_size = strlen(cubin->text) + 1;
    cubin->length -= log_size;
    memmove(cubin->text, cubin->text + log_size, cubin->length);
    return SF_OK;
}

/* The number that stands just before the first `label` in the text, or 0. */
static long number_before(const char *text, const char *label)
{
    const char *place = strstr(text, label);
    while (place && place > text && place[-1] >= '0' && place[-1] <= '9')
        place--;
    return place ? strtol(place, NULL, 10) : 0;
}

/* Spills include those of the functions that the log lists under the kernel. */
static void print_kernel(const char *section, const char *architecture)
{
    long stores = 0, loads = 0;
    for (const char *line = section; (line = strstr(line + 1, " bytes stack frame"));) {
        stores += number_before(line, " bytes spill stores");
        loads += number_before(line, " bytes spill loads");
    }
    const long with_callees = number_before(section, " bytes cumulative stack size");
    printf("%s %-24.*s %3ld registers, %6ld bytes of stack, %6ld bytes of spill stores, %6ld of "
           "spill loads\n",
           architecture, (int)strcspn(section, "'"), section, number_before(section, " registers"),
           with_callees ? with_callees : number_before(section, " bytes stack frame"), stores,
           loads);
}

sf_status sf_nvrtc_report(const char *source, const char *architecture, sf_error *error)
{
    static const char heading[] = "Compiling entry function '";
    sf_buffer entry = {0};
    const sf_status status = get_entry(source, architecture, &entry, error);
    for (char *next = status == SF_OK ? strstr(entry.text, heading) : NULL; next;) {
        const char *section = next + strlen(heading);
        next = strstr(section, heading);
        if (next)
            *next = '\0';
        print_kernel(section, architecture);
    }
    sf_buffer_free(&entry);
    return status;
}

#else

sf_status sf_nvrtc_compile(const char *source, const char *architecture, sf_buffer *cubin,
                           sf_error *error)
{
    (void)cubin;
    return sf_nvrtc_report(source, architecture, error);
}

sf_status sf_nvrtc_report(const char *source, const char *architecture, sf_error *error)
{
    (void)source;
    return SF_FAIL(error, SF_ERR_SYSTEM,
                   "cannot compile for %s: starflame was built without the CUDA toolkit",
                   architecture);
}

#endif
