/* A case must load or be refused with a message, and its resolved text must load to the same. */
#include "base/log.h"
#include "base/text.h"
#include "io/case.h"

#include <stdlib.h>
#include <string.h>

static sf_status load(const char *text, const char *variant, sf_case **setup, sf_error *error)
{
    return sf_case_load(&(sf_case_options){"/nonexistent/fuzz.yaml", text, variant}, setup, error);
}

static void use(const sf_case *setup)
{
    sf_error error;
    sf_case *again = NULL;
    if (load(setup->text, NULL, &again, &error) != SF_OK || strcmp(again->text, setup->text) != 0)
        abort();
    sf_case_free(again);
    const sf_problem *problem = &setup->problem;
    double fractions[SF_MAX_SPECIES];
    for (int b = 0; b < sf_mesh_describe(problem->mesh)->boundary_count; b++)
        problem->boundary_value(problem->boundary_context, b, (double[3]){0.1}, (double[3]){1}, 1,
                                &(sf_primitive){.mole_fraction = fractions}, &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sf_arena arena = {0};
    sf_error error = {{0}};
    sf_text text;
    sf_case *setup = NULL;
    sf_log_set_level(SF_LOG_NOTHING);
    sf_status status = sf_text_decode(&arena, "fuzz", data, size, &text, &error);
    /* A mutated path must not lead to the files and devices of the machine. */
    if (status == SF_OK && !strpbrk(text.text, "/\\"))
        status = load(text.text, strstr(text.text, "variants") ? "a" : NULL, &setup, &error);
    if (status != SF_OK && (status != SF_ERR_INPUT || !*error.message))
        abort();
    if (setup)
        use(setup);
    sf_case_free(setup);
    sf_arena_free(&arena);
    return 0;
}
