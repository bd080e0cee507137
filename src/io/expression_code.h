/* The operations of expressions: what they compute, and what they do to units. */
#ifndef SF_IO_EXPRESSION_CODE_H
#define SF_IO_EXPRESSION_CODE_H

#include "io/expression.h"

enum {
    SF_EXPRESSION_STACK = 128
};

typedef enum {
    SF_RULE_PURE,    /* of pure numbers */
    SF_RULE_ALIKE,   /* of like quantities, and like them */
    SF_RULE_SUM,     /* the same */
    SF_RULE_RATIO,   /* of like quantities, and pure */
    SF_RULE_COMPARE, /* of like quantities, and a condition */
    SF_RULE_LOGIC,
    SF_RULE_CHOICE,
    SF_RULE_PRODUCT,
    SF_RULE_QUOTIENT,
    SF_RULE_POWER,
    SF_RULE_ROOT
} sf_unit_rule;

/* Exactly one of the functions is set. */
typedef struct {
    const char *name;
    sf_unit_rule rule;
    double (*unary)(double);
    double (*binary)(double, double);
    double (*ternary)(double, double, double);
} sf_operation;

/* A null name ends them. */
extern const sf_operation sf_operations[];

/* Null if there is none of that name. */
const sf_operation *sf_operation_find(const char *name, size_t length);

static inline int sf_operation_arity(const sf_operation *operation)
{
    return operation->unary ? 1 : operation->binary ? 2 : 3;
}

/* Applies an operation to the top of the stack, or else pushes a variable or a number. */
typedef struct sf_instruction {
    const sf_operation *operation;
    int variable; /* 0 to 3, or -1 for the number */
    double number;
} sf_instruction;

/* What is known of a part of an expression. Bare numbers are SI, so only a part that has a unit
 * somewhere in it can be found wrong. */
typedef struct {
    enum {
        SF_TERM_NUMBER,   /* bare */
        SF_TERM_UNKNOWN,  /* such as 100*x, where the number may stand for anything */
        SF_TERM_VARIABLE, /* such as x or x/t */
        SF_TERM_UNIT      /* it has a unit */
    } kind;
    sf_dimensions dimensions;
    bool scaled; /* a unit in it is not SI */
    bool condition;
    double constant; /* its value, or not a number if it varies */
} sf_term;

/* Replaces terms[0] by the operation's result. A failure's message has no place in it. */
sf_status sf_operation_check(const sf_operation *operation, sf_term *terms, sf_error *error);

#endif
