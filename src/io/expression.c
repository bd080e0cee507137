/* A recursive-descent parser that writes postfix code, and folds what is constant. */
#include "io/expression_code.h"

#include "base/nearest.h"
#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *at;
    sf_error *error;
    sf_expression *made;
    sf_instruction *code;
    int length, capacity, height, depth;
    sf_term terms[SF_EXPRESSION_STACK];
} parser;

#define FAIL(p, ...) SF_FAIL((p)->error, SF_ERR_INPUT, __VA_ARGS__)

static sf_status parse_either(parser *p);
static sf_status parse_signed(parser *p);

static void skip_blanks(parser *p)
{
    p->at += strspn(p->at, " \t\n");
}

/* Steps over a symbol or a whole word, if it is next. */
static bool accept(parser *p, const char *token)
{
    skip_blanks(p);
    const size_t length = strlen(token);
    if (strncmp(p->at, token, length) != 0 || sf_name_length(p->at) > length)
        return false;
    p->at += length;
    return true;
}

static sf_status unexpected(parser *p, const char *wanted)
{
    skip_blanks(p);
    if (!*p->at)
        return FAIL(p, "%s is missing at the end", wanted);
    if (*p->at == ',' && sf_is_digit(p->at[1]))
        return FAIL(p, "write numbers with a decimal point and no commas");
    return FAIL(p, "expected %s before '%.20s'", wanted, p->at);
}

static sf_status emit(parser *p, sf_instruction instruction)
{
    if (p->length == p->capacity)
        return FAIL(p, "it is too intricate");
    p->code[p->length++] = instruction;
    return SF_OK;
}

static sf_status push_term(parser *p, sf_term term)
{
    if (p->height == SF_EXPRESSION_STACK)
        return FAIL(p, "it is nested too deeply");
    p->terms[p->height++] = term;
    return SF_OK;
}

static sf_status push_number(parser *p, double number)
{
    SF_TRY(push_term(p, (sf_term){SF_TERM_NUMBER, .constant = number}));
    return emit(p, (sf_instruction){.variable = -1, .number = number});
}

static sf_status operate(parser *p, const char *name)
{
    const sf_operation *operation = sf_operation_find(name, strlen(name));
    const int arity = sf_operation_arity(operation);
    p->height -= arity - 1;
    sf_term *result = &p->terms[p->height - 1];
    SF_TRY(sf_operation_check(operation, result, p->error));
    if (isnan(result->constant))
        return emit(p, (sf_instruction){operation});
    p->length -= arity;
    return emit(p, (sf_instruction){.variable = -1, .number = result->constant});
}

static bool is_logic(const char *name, size_t length)
{
    const sf_operation *operation = sf_operation_find(name, length);
    return operation && operation->rule == SF_RULE_LOGIC;
}

/* The unit that may follow a number or a closing bracket. */
static sf_status parse_unit(parser *p)
{
    skip_blanks(p);
    sf_unit unit;
    const size_t length = sf_unit_scan(p->at, &unit), name = sf_name_length(p->at);
    if (!length && name && !is_logic(p->at, name))
        return FAIL(p, "'%.*s' is not a known unit; to multiply, write *", (int)name, p->at);
    if (!length)
        return SF_OK;
    sf_term *term = &p->terms[p->height - 1];
    if (term->kind == SF_TERM_UNIT && !sf_dimensions_equal(term->dimensions, (sf_dimensions){0}))
        return FAIL(p, "'%.*s' follows something that has a unit already", (int)length, p->at);
    p->at += length;
    SF_TRY(push_number(p, unit.times));
    SF_TRY(operate(p, "*"));
    SF_TRY(push_number(p, unit.over));
    SF_TRY(operate(p, "/"));
    *term = (sf_term){SF_TERM_UNIT, unit.dimensions, unit.times != unit.over,
                      .constant = term->constant};
    return SF_OK;
}

static sf_status parse_call(parser *p, const sf_operation *function)
{
    const int arity = sf_operation_arity(function);
    const bool any_count = !strcmp(function->name, "min") || !strcmp(function->name, "max") ||
                           !strcmp(function->name, "hypot");
    if (!accept(p, "("))
        return unexpected(p, "'('");
    int count = 0;
    do {
        SF_TRY(parse_either(p));
        if (++count == arity || (any_count && count > arity))
            SF_TRY(operate(p, function->name));
    } while (accept(p, ","));
    if (!accept(p, ")"))
        return unexpected(p, "')'");
    if (count < arity || (count > arity && !any_count))
        return FAIL(p, "'%s' takes %d argument%s, not %d", function->name, arity,
                    arity == 1 ? "" : "s", count);
    return parse_unit(p);
}

static sf_status parse_name(parser *p, size_t length)
{
    static const char *const variables[] = {"x", "y", "z", "t"};
    for (int v = 0; v < 4; v++)
        if (accept(p, variables[v])) {
            *(v < 3 ? &p->made->uses_space : &p->made->uses_time) = true;
            SF_TRY(push_term(p, (sf_term){SF_TERM_VARIABLE,
                                          sf_dimensions_of(v < 3 ? SF_LENGTH : SF_TIME),
                                          .constant = NAN}));
            return emit(p, (sf_instruction){.variable = v});
        }
    if (accept(p, "pi")) {
        SF_TRY(push_number(p, M_PI));
        return parse_unit(p);
    }
    const sf_operation *function = sf_operation_find(p->at, length);
    if (function && function->rule == SF_RULE_LOGIC)
        return unexpected(p, "a value");
    if (function) {
        p->at += length;
        return parse_call(p, function);
    }
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)length, p->at);
    sf_nearest nearest = {.word = name};
    for (function = sf_operations; length > 2 && function->name; function++)
        sf_nearest_offer(&nearest, function->name);
    if (nearest.best)
        return FAIL(p, "unknown name '%s'; did you mean '%s'?", name, nearest.best);
    return FAIL(p, "unknown name '%s'; the variables are x, y, z and t", name);
}

static sf_status parse_operand(parser *p)
{
    if (accept(p, "(")) {
        SF_TRY(parse_either(p));
        return accept(p, ")") ? parse_unit(p) : unexpected(p, "')'");
    }
    const size_t name = sf_name_length(p->at);
    if (name)
        return parse_name(p, name);
    double number = 0;
    const size_t digits = sf_number_scan(p->at, &number);
    if (!digits)
        return sf_is_digit(*p->at) ? FAIL(p, "a number is too large") : unexpected(p, "a value");
    p->at += digits;
    SF_TRY(push_number(p, number));
    return parse_unit(p);
}

static sf_status nested(parser *p, sf_status (*parse)(parser *))
{
    if (++p->depth > SF_MAX_EXPRESSION_DEPTH)
        return FAIL(p, "it is nested deeper than the limit of %d levels", SF_MAX_EXPRESSION_DEPTH);
    SF_TRY(parse(p));
    p->depth--;
    return SF_OK;
}

/* -a^b is -(a^b), and a^b^c is a^(b^c). */
static sf_status parse_signed(parser *p)
{
    if (accept(p, "+"))
        return nested(p, parse_signed);
    if (accept(p, "-") || accept(p, "\u2212")) {
        SF_TRY(nested(p, parse_signed));
        return operate(p, "unary -");
    }
    SF_TRY(nested(p, parse_operand));
    if (!accept(p, "^") && !accept(p, "**"))
        return SF_OK;
    SF_TRY(nested(p, parse_signed));
    return operate(p, "^");
}

static const char *accept_any(parser *p, const char *const *tokens)
{
    while (*tokens && !accept(p, *tokens))
        tokens++;
    return *tokens;
}

/* Operands joined from the left by any of the operators. */
static sf_status parse_series(parser *p, sf_status (*parse)(parser *), const char *const *operators)
{
    SF_TRY(parse(p));
    for (const char *name; (name = accept_any(p, operators));) {
        SF_TRY(parse(p));
        SF_TRY(operate(p, name));
    }
    return SF_OK;
}

static sf_status parse_product(parser *p)
{
    return parse_series(p, parse_signed, (const char *const[]){"*", "/", NULL});
}

static sf_status parse_sum(parser *p)
{
    return parse_series(p, parse_product, (const char *const[]){"+", "-", NULL});
}

/* a < b < c is a < b and b < c. */
static sf_status parse_comparison(parser *p)
{
    static const char *const comparisons[] = {"<=", ">=", "==", "!=", "<", ">", NULL};
    SF_TRY(parse_sum(p));
    const char *first = accept_any(p, comparisons);
    if (!first)
        return SF_OK;
    const int start = p->length;
    SF_TRY(parse_sum(p));
    const char *second = accept_any(p, comparisons);
    if (!second)
        return operate(p, first);

    const int end = p->length;
    const sf_term middle = p->terms[p->height - 1];
    const sf_instruction last = p->code[end - 1];
    SF_TRY(operate(p, first));
    SF_TRY(push_term(p, middle));
    for (int i = start; i < end - 1; i++)
        SF_TRY(emit(p, p->code[i]));
    SF_TRY(emit(p, last));
    SF_TRY(parse_sum(p));
    SF_TRY(operate(p, second));
    return operate(p, "and");
}

static sf_status parse_negation(parser *p)
{
    if (!accept(p, "not"))
        return parse_comparison(p);
    SF_TRY(nested(p, parse_negation));
    return operate(p, "not");
}

static sf_status parse_both(parser *p)
{
    return parse_series(p, parse_negation, (const char *const[]){"and", NULL});
}

static sf_status parse_either(parser *p)
{
    return parse_series(p, parse_both, (const char *const[]){"or", NULL});
}

/* Copied code can stand higher on the stack than its terms did. */
static bool fits_stack(const parser *p)
{
    int height = 0;
    for (int i = 0; i < p->length && height <= SF_EXPRESSION_STACK; i++)
        height += p->code[i].operation ? 1 - sf_operation_arity(p->code[i].operation) : 1;
    return height <= SF_EXPRESSION_STACK;
}

static sf_status parse_whole(parser *p, sf_measure measure)
{
    SF_TRY(parse_either(p));
    skip_blanks(p);
    if (*p->at)
        return unexpected(p, "an operator");
    if (!fits_stack(p))
        return FAIL(p, "it is nested too deeply");
    const sf_term *term = &p->terms[0];
    if (term->kind == SF_TERM_UNIT && measure != SF_ANY_MEASURE &&
        !sf_dimensions_equal(term->dimensions, sf_dimensions_of(measure)))
        return FAIL(p, "its unit makes it %s, but it must be %s",
                    sf_dimensions_name(term->dimensions).text,
                    sf_dimensions_name(sf_dimensions_of(measure)).text);
    p->made->is_condition = term->condition;
    p->made->code = p->code;
    p->made->length = p->length;
    if (!sf_expression_varies(p->made) && !isfinite(sf_expression_value(p->made, (double[4]){0})))
        return FAIL(p, "it is not a finite number");
    return SF_OK;
}

sf_status sf_expression_compile(sf_arena *arena, const sf_yaml *node, const char *what,
                                sf_measure measure, sf_expression *expression, sf_error *error)
{
    SF_TRY(sf_yaml_expect(node, SF_YAML_SCALAR, what, error));
    const size_t bytes = strlen(node->text);
    if (sf_yaml_is_null(node))
        return SF_YAML_FAIL(error, node, "%s has no value", what);
    if (bytes > SF_MAX_EXPRESSION_BYTES)
        return SF_YAML_FAIL(error, node, "%s is longer than the limit of %d bytes", what,
                            SF_MAX_EXPRESSION_BYTES);
    *expression = (sf_expression){.node = node};
    parser p = {.at = node->text, .error = error, .made = expression};
    p.capacity = 8 * (int)bytes + 8;
    p.code = calloc((size_t)p.capacity, sizeof *p.code);
    if (!p.code)
        return SF_OUT_OF_MEMORY(error);
    const sf_status status = parse_whole(&p, measure);
    sf_instruction *kept = sf_arena_alloc(arena, (size_t)p.length + 1, sizeof *kept);
    expression->code = kept ? memcpy(kept, p.code, (size_t)p.length * sizeof *kept) : NULL;
    free(p.code);
    if (status != SF_OK)
        return SF_YAML_FAIL(error, node, "cannot use '%.200s' as %s: %s", node->text, what,
                            error->message);
    return kept ? SF_OK : SF_OUT_OF_MEMORY(error);
}
