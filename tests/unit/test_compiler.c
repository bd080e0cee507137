/* The kernel compiler and its cache. */
#include "codelets/cache.h"
#include "codelets/compiler.h"
#include "codelets/denormals.h"
#include "codelets/isa.h"
#include "remove_tree.h"

#include <glob.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

static char folder[64];
static sf_error error;

static const sf_named_text texts[] = {
    {"generated/width.h", "#include \"kernels/device.h\"\n"
                          "KERNEL answer(int *out) { *out = SF_VECTOR; }\n"},
    {"generated/once.h", "#ifndef ONCE\n#define ONCE\nenum { SEVEN = 7 };\n#endif\n"},
    {"generated/branch.h", "#if 0\n#include \"generated/once.h\"\n#include \"absent.h\"\n#endif\n"
                           "#include \"generated/once.h\"\n#include \"generated/once.h\"\n"
                           "#include \"kernels/device.h\"\n"
                           "KERNEL answer(int *out) { *out = SEVEN; }"},
    {"generated/wrong.h", "#if 0\n#include \"kernels/device.h\"\n#endif\nint x = undeclared;\n"},
    {NULL, NULL},
};
static const sf_program width = {"generated/width.h", texts};

static int make_cache(void **state)
{
    (void)state;
    snprintf(folder, sizeof folder, "%s", "/tmp/starflame cache $(é);XXXXXX");
    return !mkdtemp(folder) || setenv("STARFLAME_CACHE", folder, 1) || unsetenv("STARFLAME_ISA");
}

static int remove_cache(void **state)
{
    (void)state;
    return remove_tree(folder);
}

static int ask(sf_library *library)
{
    sf_function kernel = NULL;
    assert_int_equal(sf_library_kernel(library, "absent", &kernel, &error), SF_ERR_SYSTEM);
    assert_int_equal(sf_library_kernel(library, "answer", &kernel, &error), SF_OK);
    int value = 0;
    ((void (*)(int *))kernel)(&value);
    sf_library_free(library);
    return value;
}

/* The kernel's answer, or -1 if it cannot be built. */
static int answer(const sf_program *program)
{
    sf_library *library = NULL;
    return sf_compile(program, 1, &library, &error) == SF_OK ? ask(library) : -1;
}

static int answer_without_compiler(const sf_program *program)
{
    const char *usual = getenv("PATH");
    char *kept = strdup(usual ? usual : "");
    setenv("PATH", folder, 1);
    const int value = answer(program);
    setenv("PATH", kept, 1);
    free(kept);
    return value;
}

static void programs_compile_side_by_side(void **state)
{
    (void)state;
    const sf_program programs[] = {width, {"generated/branch.h", texts, .huge = true}};
    sf_library *libraries[2];
    const sf_isa *isa = NULL;
    assert_int_equal(sf_isa_current(&isa, &error), SF_OK);
    assert_int_equal(sf_compile(programs, 2, libraries, &error), SF_OK);
    assert_int_equal(ask(libraries[0]), isa->vector);
    assert_int_equal(ask(libraries[1]), 7);
}

static void a_failure_names_header_and_line(void **state)
{
    (void)state;
    assert_int_equal(answer(&(sf_program){"generated/wrong.h", texts}), -1);
    assert_non_null(strstr(error.message, "generated/wrong.h:4:"));
}

static void a_prepared_cache_needs_no_compiler(void **state)
{
    (void)state;
    assert_int_equal(answer_without_compiler(&width), -1);
    assert_non_null(strstr(error.message, "apt install gcc"));
    assert_int_equal(sf_isa_prepare("sse9", &error), SF_ERR_INPUT);
    assert_int_equal(sf_isa_prepare("portable", &error), SF_OK);
    const int native = answer(&width);
    assert_int_equal(sf_isa_prepare(NULL, &error), SF_OK);
    assert_int_equal(answer_without_compiler(&width), native);
    setenv("STARFLAME_ISA", "portable", 1);
    assert_int_equal(answer_without_compiler(&width), 2);
}

static void a_damaged_entry_is_rebuilt(void **state)
{
    (void)state;
    const int expected = answer(&width);
    assert_true(expected > 0);
    sf_cache_path pattern;
    assert_int_equal(sf_cache_locate("*", &pattern, &error), SF_OK);
    glob_t found;
    assert_int_equal(glob(pattern.text, 0, NULL, &found), 0);
    assert_int_equal(found.gl_pathc, 1);
    for (off_t size = 4000; size >= 0; size -= 4000) {
        assert_int_equal(truncate(found.gl_pathv[0], size), 0);
        assert_int_equal(answer_without_compiler(&width), -1);
        assert_int_equal(answer(&width), expected);
    }
    globfree(&found);
}

static void a_cache_that_others_can_write_is_refused(void **state)
{
    (void)state;
    sf_cache_path path;
    assert_int_equal(sf_cache_locate("", &path, &error), SF_OK);
    struct stat status;
    assert_int_equal(stat(path.text, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0700);
    assert_int_equal(chmod(path.text, 0777), 0);
    assert_int_equal(answer(&width), -1);
    assert_non_null(strstr(error.message, "only you can write"));
}

static sf_status make_slowly(const sf_cache_request *request, const char *scratch, sf_buffer *made,
                             sf_error *failure)
{
    (void)scratch;
    ++*(int *)request->context;
    usleep(100000);
    sf_buffer_printf(made, "content");
    return sf_buffer_check(made, failure);
}

static void one_of_several_processes_makes_an_entry(void **state)
{
    (void)state;
    int made = 0;
    for (int i = 0; i < 4; i++) {
        if (fork() != 0)
            continue;
        const sf_cache_request request = {"txt", "source", "recipe", make_slowly, &made};
        sf_buffer content = {0};
        sf_cache_path path;
        const sf_status status = sf_cache_get(&request, &content, &path, &error);
        _exit(status == SF_OK && strcmp(content.text, "content") == 0 ? made : 100);
    }
    for (int outcome = 0; wait(&outcome) > 0;)
        made += WIFEXITED(outcome) ? WEXITSTATUS(outcome) : 100;
    assert_int_equal(made, 1);
}

static void denormals_are_flushed_and_restored(void **state)
{
    (void)state;
    volatile double small = 1e-300, product = 0;
    const sf_float_mode mode = sf_flush_denormals();
    product = small * 1e-10;
    sf_restore_denormals(mode);
    assert_true(product == 0 || !SF_FLUSH_BITS);
    assert_true(small * 1e-10 > 0);
}

#define IN_NEW_CACHE(test) cmocka_unit_test_setup_teardown(test, make_cache, remove_cache)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_NEW_CACHE(one_of_several_processes_makes_an_entry),
        IN_NEW_CACHE(programs_compile_side_by_side),
        IN_NEW_CACHE(a_failure_names_header_and_line),
        IN_NEW_CACHE(a_prepared_cache_needs_no_compiler),
        IN_NEW_CACHE(a_damaged_entry_is_rebuilt),
        IN_NEW_CACHE(a_cache_that_others_can_write_is_refused),
        cmocka_unit_test(denormals_are_flushed_and_restored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
