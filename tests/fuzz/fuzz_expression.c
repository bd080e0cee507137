/* Any text must compile and evaluate, or be refused as bad input with a message. */
#include "io/expression.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sf_arena arena = {0};
    sf_error error = {{0}};
    const sf_yaml node = {.file = "fuzz", .text = sf_arena_text(&arena, (const char *)data, size)};
    sf_expression expression;
    const sf_status status =
        sf_expression_compile(&arena, &node, "it", SF_ANY_MEASURE, &expression, &error);
    if (status == SF_OK) {
        const double value = sf_expression_value(&expression, (double[]){0.5, -1, 0, 2});
        if (expression.is_condition && value != 0 && value != 1 && !isnan(value))
            abort();
    } else if (status != SF_ERR_INPUT || !*error.message) {
        abort();
    }
    sf_arena_free(&arena);
    return 0;
}
