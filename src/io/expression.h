/* Formulas in x, y, z and t, with units, compiled once for a small stack machine. */
#ifndef SF_IO_EXPRESSION_H
#define SF_IO_EXPRESSION_H

#include "base/yaml.h"
#include "io/units.h"

enum {
    SF_MAX_EXPRESSION_BYTES = 1 << 16,
    SF_MAX_EXPRESSION_DEPTH = 64
};

typedef struct {
    const struct sf_instruction *code;
    int length;
    bool uses_space, uses_time;
    bool is_condition;
    const sf_yaml *node; /* that it was read from */
} sf_expression;

/* Compiles a scalar's text into the arena. If it has units, they must come to `measure`. `what`
 * names it in messages. */
sf_status sf_expression_compile(sf_arena *arena, const sf_yaml *node, const char *what,
                                sf_measure measure, sf_expression *expression, sf_error *error);

/* In SI, at (x, y, z, t); a condition gives 1 or 0. What is undefined is not a number, and so is a
 * comparison with it. Thread-safe. */
double sf_expression_value(const sf_expression *expression, const double at[4]);

static inline bool sf_expression_varies(const sf_expression *expression)
{
    return expression->uses_space || expression->uses_time;
}

#endif
