#include "io/expression_code.h"

#include <math.h>
#include <string.h>

#define UNARY(name, result)                                                                        \
    static double name(double a)                                                                   \
    {                                                                                              \
        return isnan(a) ? NAN : (double)(result);                                                  \
    }
#define BINARY(name, result)                                                                       \
    static double name(double a, double b)                                                         \
    {                                                                                              \
        return isunordered(a, b) ? NAN : (double)(result);                                         \
    }

UNARY(negate, -a)
UNARY(sign, (a > 0) - (a < 0))
UNARY(step, a >= 0)
UNARY(sech, 1 / cosh(a))
UNARY(opposite, a == 0)
BINARY(add, a + b)
BINARY(subtract, a - b)
BINARY(multiply, (a * b))
BINARY(divide, a / b)
BINARY(power, b == 2 ? a * a : pow(a, b))
BINARY(modulo, a - b * floor(a / b))
BINARY(smaller, fmin(a, b))
BINARY(larger, fmax(a, b))
BINARY(less, a < b)
BINARY(at_most, a <= b)
BINARY(more, a > b)
BINARY(at_least, a >= b)
BINARY(equal, a == b)
BINARY(unequal, a != b)

/* One side can settle the matter where the other is undefined: x > 0 and log(x) < 1. */
static double both(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static double either(double a, double b)
{
    return a == 1 || b == 1 ? 1 : a + b;
}

static double choose(double condition, double a, double b)
{
    return isnan(condition) ? NAN : condition != 0 ? a : b;
}

const sf_operation sf_operations[] = {
    {"+", SF_RULE_SUM, .binary = add},
    {"-", SF_RULE_SUM, .binary = subtract},
    {"*", SF_RULE_PRODUCT, .binary = multiply},
    {"/", SF_RULE_QUOTIENT, .binary = divide},
    {"^", SF_RULE_POWER, .binary = power},
    {"unary -", SF_RULE_ALIKE, negate},
    {"<", SF_RULE_COMPARE, .binary = less},
    {"<=", SF_RULE_COMPARE, .binary = at_most},
    {">", SF_RULE_COMPARE, .binary = more},
    {">=", SF_RULE_COMPARE, .binary = at_least},
    {"==", SF_RULE_COMPARE, .binary = equal},
    {"!=", SF_RULE_COMPARE, .binary = unequal},
    {"and", SF_RULE_LOGIC, .binary = both},
    {"or", SF_RULE_LOGIC, .binary = either},
    {"not", SF_RULE_LOGIC, opposite},
    {"if", SF_RULE_CHOICE, .ternary = choose},
    {"abs", SF_RULE_ALIKE, fabs},
    {"min", SF_RULE_ALIKE, .binary = smaller},
    {"max", SF_RULE_ALIKE, .binary = larger},
    {"mod", SF_RULE_ALIKE, .binary = modulo},
    {"hypot", SF_RULE_ALIKE, .binary = hypot},
    {"sign", SF_RULE_RATIO, sign},
    {"step", SF_RULE_RATIO, step},
    {"atan2", SF_RULE_RATIO, .binary = atan2},
    {"pow", SF_RULE_POWER, .binary = power},
    {"sqrt", SF_RULE_ROOT, sqrt},
    {"exp", SF_RULE_PURE, exp},
    {"log", SF_RULE_PURE, log},
    {"ln", SF_RULE_PURE, log},
    {"log10", SF_RULE_PURE, log10},
    {"sin", SF_RULE_PURE, sin},
    {"cos", SF_RULE_PURE, cos},
    {"tan", SF_RULE_PURE, tan},
    {"asin", SF_RULE_PURE, asin},
    {"acos", SF_RULE_PURE, acos},
    {"atan", SF_RULE_PURE, atan},
    {"sinh", SF_RULE_PURE, sinh},
    {"cosh", SF_RULE_PURE, cosh},
    {"tanh", SF_RULE_PURE, tanh},
    {"sech", SF_RULE_PURE, sech},
    {"erf", SF_RULE_PURE, erf},
    {"erfc", SF_RULE_PURE, erfc},
    {"floor", SF_RULE_PURE, floor},
    {"ceil", SF_RULE_PURE, ceil},
    {"round", SF_RULE_PURE, round},
    {NULL},
};

const sf_operation *sf_operation_find(const char *name, size_t length)
{
    for (const sf_operation *operation = sf_operations; operation->name; operation++)
        if (strlen(operation->name) == length && !strncmp(operation->name, name, length))
            return operation;
    return NULL;
}

static double apply(const sf_operation *operation, const double *arguments)
{
    /* NOLINTBEGIN(clang-analyzer-core.CallAndMessage): the compiler has pushed the arguments. */
    if (operation->binary)
        return operation->binary(arguments[0], arguments[1]);
    if (operation->unary)
        return operation->unary(arguments[0]);
    return operation->ternary(arguments[0], arguments[1], arguments[2]);
    /* NOLINTEND(clang-analyzer-core.CallAndMessage) */
}

double sf_expression_value(const sf_expression *expression, const double at[4])
{
    double stack[SF_EXPRESSION_STACK], top = NAN;
    int height = 0;
    for (int i = 0; i < expression->length; i++) {
        const sf_instruction *instruction = &expression->code[i];
        if (instruction->operation) {
            height -= sf_operation_arity(instruction->operation);
            top = apply(instruction->operation, stack + height);
        } else {
            top = instruction->variable < 0 ? instruction->number : at[instruction->variable];
        }
        stack[height++] = top;
    }
    return top;
}

static bool is_pure(const sf_term *term)
{
    return sf_dimensions_equal(term->dimensions, sf_dimensions_of(SF_PURE));
}

static sf_status require_pure(const sf_operation *operation, const sf_term *term, sf_error *error)
{
    if (term->kind != SF_TERM_UNIT || is_pure(term))
        return SF_OK;
    return SF_FAIL(error, SF_ERR_INPUT, "'%s' needs a pure number, not %s; divide by a scale",
                   operation->name, sf_dimensions_name(term->dimensions).text);
}

static sf_status join_alike(const sf_operation *operation, sf_term *a, sf_term b, sf_error *error)
{
    const sf_term weaker = a->kind < b.kind ? *a : b, stronger = a->kind < b.kind ? b : *a;
    const bool equal_dimensions = sf_dimensions_equal(a->dimensions, b.dimensions);
    *a = stronger;
    a->scaled |= weaker.scaled;
    if (stronger.kind != SF_TERM_UNIT) {
        if (weaker.kind != stronger.kind || !equal_dimensions)
            *a = (sf_term){SF_TERM_UNKNOWN};
        return SF_OK;
    }
    if (weaker.kind >= SF_TERM_VARIABLE && !equal_dimensions)
        return SF_FAIL(error, SF_ERR_INPUT, "'%s' cannot join %s and %s", operation->name,
                       sf_dimensions_name(weaker.dimensions).text,
                       sf_dimensions_name(stronger.dimensions).text);
    if (operation->rule == SF_RULE_SUM && weaker.kind == SF_TERM_NUMBER && weaker.constant != 0 &&
        stronger.scaled && !equal_dimensions)
        return SF_FAIL(error, SF_ERR_INPUT,
                       "only one side of '%s' has a unit; give both one, or put it after "
                       "brackets, as in (1 + 2) bar",
                       operation->name);
    return SF_OK;
}

static void join_product(sf_term *a, sf_term b, double exponent)
{
    const bool unit = a->kind == SF_TERM_UNIT || b.kind == SF_TERM_UNIT;
    if (a->kind == SF_TERM_UNKNOWN || b.kind == SF_TERM_UNKNOWN || (!unit && a->kind != b.kind)) {
        *a = (sf_term){SF_TERM_UNKNOWN};
        return;
    }
    if (unit)
        a->kind = SF_TERM_UNIT;
    a->scaled |= b.scaled;
    a->dimensions = sf_dimensions_product(a->dimensions, b.dimensions, exponent);
}

static sf_status raise_to(const sf_operation *operation, sf_term *base, double exponent,
                          sf_error *error)
{
    if (isfinite(exponent)) {
        base->dimensions =
            sf_dimensions_product(sf_dimensions_of(SF_PURE), base->dimensions, exponent);
        return SF_OK;
    }
    SF_TRY(require_pure(operation, base, error));
    *base = (sf_term){SF_TERM_NUMBER};
    return SF_OK;
}

static sf_status require_conditions(const sf_operation *operation, const sf_term *terms, int count,
                                    sf_error *error)
{
    for (int i = 0; i < count; i++)
        if (!terms[i].condition)
            return SF_FAIL(error, SF_ERR_INPUT, "'%s' needs a condition, such as x < 1",
                           operation->name);
    return SF_OK;
}

static sf_status check_units(const sf_operation *operation, sf_term *terms, sf_error *error)
{
    switch (operation->rule) {
    case SF_RULE_PURE:
        return require_pure(operation, terms, error);
    case SF_RULE_LOGIC:
        return require_conditions(operation, terms, sf_operation_arity(operation), error);
    case SF_RULE_CHOICE:
        SF_TRY(require_conditions(operation, terms, 1, error));
        terms[0] = terms[1];
        return join_alike(operation, terms, terms[2], error);
    case SF_RULE_PRODUCT:
    case SF_RULE_QUOTIENT:
        join_product(terms, terms[1], operation->rule == SF_RULE_PRODUCT ? 1 : -1);
        return SF_OK;
    case SF_RULE_POWER:
        SF_TRY(require_pure(operation, &terms[1], error));
        return raise_to(operation, terms, terms[1].constant, error);
    case SF_RULE_ROOT:
        return raise_to(operation, terms, 0.5, error);
    default:
        return operation->unary ? SF_OK : join_alike(operation, terms, terms[1], error);
    }
}

sf_status sf_operation_check(const sf_operation *operation, sf_term *terms, sf_error *error)
{
    double arguments[3] = {0};
    bool constant = true;
    for (int i = 0; i < sf_operation_arity(operation); i++) {
        arguments[i] = terms[i].constant;
        constant &= !isnan(arguments[i]);
    }
    SF_TRY(check_units(operation, terms, error));
    const sf_unit_rule rule = operation->rule;
    const bool condition = rule == SF_RULE_COMPARE || rule == SF_RULE_LOGIC;
    if (condition || rule == SF_RULE_PURE || rule == SF_RULE_RATIO)
        terms[0] = (sf_term){SF_TERM_NUMBER};
    terms[0].condition = condition;
    terms[0].constant = constant ? apply(operation, arguments) : NAN;
    return SF_OK;
}
