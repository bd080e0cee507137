#include "codelets/compiler.h"

#include "base/process.h"
#include "codelets/cache.h"
#include "codelets/isa.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#define MAX_WORDS 96

/* Nothing here lets the compiler reorder arithmetic: results must not depend on a lane's place. */
#define FLAGS                                                                                      \
    "-std=gnu11 -pipe -shared -fPIC -fvisibility=hidden -fno-stack-protector -ffp-contract=fast "  \
    "-fno-math-errno -Werror=implicit-function-declaration -Wno-psabi"
#define OPTIMISE "-O2"
/* GCC fuses multiplications and additions only among its "expensive" optimisations. */
#define OPTIMISE_HUGE "-O1 -fexpensive-optimizations"

typedef struct {
    char source[PATH_MAX + 32], library[PATH_MAX + 32], messages[PATH_MAX + 32];
} scratch_files;

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value ? value : "";
}

/* Fills in words[0]. */
static sf_status run_any_compiler(char **words, const char *messages, int *outcome, sf_error *error)
{
    static char *const usual[] = {"cc", "gcc", "clang"};
    words[0] = getenv("STARFLAME_CC");
    int cause = ENOENT;
    if (words[0] && *words[0]) {
        cause = sf_run_process(words, NULL, messages, outcome);
    } else {
        for (size_t i = 0; i < sizeof usual / sizeof *usual && cause == ENOENT; i++) {
            words[0] = usual[i];
            cause = sf_run_process(words, NULL, messages, outcome);
        }
        words[0] = cause == ENOENT ? "cc, gcc or clang" : words[0];
    }
    if (!cause)
        return SF_OK;
    return SF_FAIL(error, SF_ERR_SYSTEM,
                   "cannot start a C compiler (%s) to build the kernels: %s\n"
                   "Install one (apt install gcc libc6-dev), or name one in STARFLAME_CC, or run\n"
                   "'starflame check CASE --isa NAME' on a machine that has one and shares this "
                   "kernel cache;\n'starflame devices' gives this CPU's NAME.",
                   words[0], strerror(cause));
}

static sf_status report_failure(const char *compiler, int outcome, const scratch_files *files,
                                sf_error *error)
{
    sf_buffer messages = {0};
    const bool known = sf_cache_read_file(files->messages, &messages) && messages.length;
    sf_error_write(error, NULL, 0, "%s could not build the kernels (%s %d); their source is %s\n%s",
                   compiler, WIFSIGNALED(outcome) ? "signal" : "exit status",
                   WIFSIGNALED(outcome) ? WTERMSIG(outcome) : WEXITSTATUS(outcome), files->source,
                   known ? messages.text : "");
    sf_buffer_free(&messages);
    return SF_ERR_SYSTEM;
}

/* Splits `flags` in place. The source is kept only if the compiler refuses it. */
static sf_status run_compiler(char *flags, scratch_files *files, sf_error *error)
{
    char *words[MAX_WORDS + 1] = {NULL, files->source, "-o", files->library}, *rest = NULL;
    int count = 4;
    for (char *word = strtok_r(flags, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (count == MAX_WORDS)
            return SF_FAIL(error, SF_ERR_INPUT, "STARFLAME_CFLAGS has too many words");
        words[count++] = word;
    }
    int outcome = 0;
    const sf_status status = run_any_compiler(words, files->messages, &outcome, error);
    if (outcome != 0)
        return report_failure(words[0], outcome, files, error);
    unlink(files->source);
    return status;
}

static sf_status make_library(const sf_cache_request *request, const char *scratch, sf_buffer *made,
                              sf_error *error)
{
    scratch_files files;
    snprintf(files.source, sizeof files.source, "%s.c", scratch);
    snprintf(files.library, sizeof files.library, "%s.so", scratch);
    snprintf(files.messages, sizeof files.messages, "%s.log", scratch);
    if (!sf_cache_write_file(files.source, request->source, strlen(request->source)))
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot write %s: %s", files.source, strerror(errno));
    sf_status status = run_compiler(request->context, &files, error);
    if (status == SF_OK && !sf_cache_read_file(files.library, made))
        status = SF_FAIL(error, SF_ERR_SYSTEM, "cannot read the compiler's output %s: %s",
                         files.library, strerror(errno));
    unlink(files.library);
    unlink(files.messages);
    return status;
}

/* The compiler's version is no part of the key, since a node without one could not know it. */
static sf_status fill_cache(const sf_program *program, const sf_isa *isa, sf_cache_path *path,
                            sf_error *error)
{
    struct utsname system = {0};
    uname(&system);
    sf_buffer source = {0}, flags = {0}, recipe = {0}, content = {0};
    sf_buffer_printf(&flags, FLAGS " %s %s %s", program->huge ? OPTIMISE_HUGE : OPTIMISE,
                     isa->flags, setting("STARFLAME_CFLAGS"));
    sf_buffer_printf(&recipe, "%s %s ", system.machine, setting("STARFLAME_CC"));
    sf_buffer_append(&recipe, flags.text, flags.length);
    recipe.failed |= flags.failed;
    sf_status status = sf_buffer_check(&recipe, error);
    if (status == SF_OK)
        status = sf_program_source(program, &source, error);
    if (status == SF_OK) {
        const sf_cache_request request = {"so", source.text, recipe.text, make_library, flags.text};
        status = sf_cache_get(&request, &content, path, error);
    }
    sf_buffer_free(&source);
    sf_buffer_free(&flags);
    sf_buffer_free(&recipe);
    sf_buffer_free(&content);
    return status;
}

/* An sf_library is the handle of dlopen. */
static sf_status load(const sf_program *program, const sf_isa *isa, sf_library **library,
                      sf_error *error)
{
    sf_cache_path path;
    if (sf_isa_prepared() && sf_isa_prepared() != isa)
        SF_TRY(fill_cache(program, sf_isa_prepared(), &path, error));
    SF_TRY(fill_cache(program, isa, &path, error));
    *library = dlopen(path.text, RTLD_NOW | RTLD_LOCAL);
    if (!*library)
        return SF_FAIL(error, SF_ERR_SYSTEM,
                       "cannot load the kernels: %s\nIf that file system forbids running programs, "
                       "set STARFLAME_CACHE to a folder on another.",
                       dlerror());
    return SF_OK;
}

sf_status sf_compile(const sf_program *programs, int count, sf_library **libraries, sf_error *error)
{
    for (int i = 0; i < count; i++)
        libraries[i] = NULL;
    const sf_isa *isa = NULL;
    SF_TRY(sf_isa_current(&isa, error));
    sf_status status = SF_OK;
#pragma omp parallel for schedule(dynamic) if (count > 1)
    for (int i = 0; i < count; i++) {
        sf_error own_error;
        const sf_status own_status = load(&programs[i], isa, &libraries[i], &own_error);
#pragma omp critical
        if (own_status != SF_OK && status == SF_OK) {
            status = own_status;
            *error = own_error;
        }
    }
    for (int i = 0; i < count && status != SF_OK; i++) {
        sf_library_free(libraries[i]);
        libraries[i] = NULL;
    }
    return status;
}

sf_status sf_library_kernel(const sf_library *library, const char *name, sf_function *kernel,
                            sf_error *error)
{
    *kernel = (sf_function)dlsym((void *)library, name);
    return *kernel ? SF_OK : SF_FAIL(error, SF_ERR_SYSTEM, "there is no kernel named %s", name);
}

void sf_library_free(sf_library *library)
{
    if (library)
        dlclose(library);
}
