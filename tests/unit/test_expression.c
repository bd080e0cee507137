/* Expressions and units, against C's own arithmetic and the units' definitions. */
#include "io/expression.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <math.h>
#include <string.h>

static const double x = 0.3, y = -2, z = 5, t = 1e-3;
static sf_error error;

static sf_status evaluate(const char *text, sf_measure measure, double *value)
{
    sf_arena arena = {0};
    sf_expression expression;
    const sf_yaml node = {.file = "f.yaml", .line = 7, .text = text, .quoted = true};
    const sf_status status =
        sf_expression_compile(&arena, &node, "q", measure, &expression, &error);
    if (status == SF_OK)
        *value = sf_expression_value(&expression, (double[]){x, y, z, t});
    sf_arena_free(&arena);
    return status;
}

static void expect_result(const char *text, sf_measure measure, double wanted, double tolerance)
{
    double value = NAN;
    if (evaluate(text, measure, &value) != SF_OK)
        fail_msg("%s", error.message);
    if (!(fabs(value - wanted) <= tolerance * fabs(wanted)))
        fail_msg("%s gives %.17g, not %.17g", text, value, wanted);
}

static void expect_refusal(const char *text, sf_measure measure, const char *cause)
{
    double value = 0;
    if (evaluate(text, measure, &value) != SF_ERR_INPUT)
        fail_msg("%s is accepted", text);
    if (!strstr(error.message, cause) || !strstr(error.message, "f.yaml:7: "))
        fail_msg("%s gives: %s", text, error.message);
}

static void arithmetic(void **state)
{
    (void)state;
    const struct {
        const char *text;
        double value;
    } cases[] = {
        {"1200 - 900*tanh(abs(x) - 10)", 1200 - 900 * tanh(x - 10)},
        {"-x^2", -x * x},
        {"2^3^2", 512},
        {"2**-1", 0.5},
        {"8/4/2 - 1 - 2", -2},
        {"y^3 + +z", -3},
        {"sin(2*pi*100*t)*exp(-x)", sin(2 * M_PI * 100 * t) * exp(-x)},
        {"min(z, x, 1) + max(y, -7)", x + y},
        {"hypot(x, y, z)", sqrt(x * x + y * y + z * z)},
        {"atan2(y, x)", atan2(y, x)},
        {"mod(y, 0.75)", 0.25},
        {"sign(y) + 2*step(x) + 4*step(y)", 1},
        {"if(x < 0, log(-x), sqrt(z))", sqrt(z)},
        {"x < 1 or y > 0 and z < 0", 1},
        {"not x < 1 or y > 0", 0},
        {"0 < 2*x + 1 <= 2", 1},
        {"0 < z < 2", 0},
        {"1 < 2 < x", 0},
        {"y > 0 and log(y) < 1", 0},
        {"3*(x != y) + (z == 5)", 4},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_result(cases[i].text, SF_PURE, cases[i].value, 1e-15);
}

static void undefined_values_stay_undefined(void **state)
{
    (void)state;
    const char *const texts[] = {"sqrt(y) < 1", "max(log(y), 1)", "if(sqrt(y) > 0, 1, 2)",
                                 "not sqrt(y) > 0", "sqrt(y)^0"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        double value = 0;
        assert_int_equal(evaluate(texts[i], SF_PURE, &value), SF_OK);
        assert_true(isnan(value));
    }
}

static void units(void **state)
{
    (void)state;
    expect_result("235 us", SF_TIME, 235e-6, 0);
    expect_result("235\u00b5s", SF_TIME, 235e-6, 0);
    expect_result("5.5 bar", SF_PRESSURE, 5.5e5, 0);
    expect_result("760 Torr", SF_PRESSURE, 101325, 0);
    expect_result("1 psi", SF_PRESSURE, 6894.757293168, 1e-12);
    expect_result("1.5 h + 30 min", SF_TIME, 7200, 0);
    expect_result("1.6 km/s", SF_SPEED, 1600, 0);
    expect_result("2 g/cm^3", SF_DENSITY, 2000, 1e-15);
    expect_result("2 kg/m3", SF_DENSITY, 2, 0);
    expect_result("(1 + x) atm", SF_PRESSURE, 1.3 * 101325, 1e-15);
    expect_result("1 bar * (1 + 10*x)", SF_PRESSURE, 4e5, 1e-15);
    expect_result("300 + 50*sin(x) K", SF_TEMPERATURE, 300 + 50 * sin(x), 1e-15);
    expect_result("300 K + 100*x", SF_TEMPERATURE, 330, 1e-15);
    expect_result("tanh((x - 29 cm)/2 cm)", SF_PURE, tanh(0.5), 1e-14);
    expect_result("sin(2*pi*0.25 kHz*t) + cos(60 deg)", SF_PURE, 1.5, 1e-15);
    expect_result("x^2 + y^2 < (203 cm)^2 and x < 31 cm", SF_PURE, 1, 0);
    expect_result("4 cm/min(2, z)", SF_LENGTH, 0.02, 0);
    expect_result("0.5%", SF_PURE, 0.005, 0);
}

static void refusals(void **state)
{
    (void)state;
    expect_refusal("5 K", SF_PRESSURE, "a temperature, but it must be a pressure");
    expect_refusal("2 * 5 bar * 1 m", SF_PRESSURE, "a quantity in kg s^-2");
    expect_refusal("x < 2.5 s", SF_PURE, "cannot join a length and a time");
    expect_refusal("sin(x - 1 cm)", SF_PURE, "needs a pure number");
    expect_refusal("1 + 0.1*sin(x) bar", SF_PRESSURE, "only one side");
    expect_refusal("(1 bar) atm", SF_PRESSURE, "has a unit already");
    expect_refusal("25 degC", SF_TEMPERATURE, "'degC' is not a known unit");
    expect_refusal("2 x", SF_PURE, "to multiply");
    expect_refusal("tahn(x)", SF_PURE, "did you mean 'tan");
    expect_refusal("1,5", SF_PURE, "decimal point");
    expect_refusal("(1 + x", SF_PURE, "')' is missing");
    expect_refusal("sin(x, y)", SF_PURE, "takes 1 argument");
    expect_refusal("atan2(x)", SF_PURE, "takes 2 arguments");
    expect_refusal("x and y", SF_PURE, "needs a condition");
    expect_refusal("x = 1", SF_PURE, "expected an operator");
    expect_refusal("1/0", SF_PURE, "not a finite");
    expect_refusal("1e999", SF_PURE, "too large");
    expect_refusal("", SF_PURE, "missing");
    for (const char *opening = "(-"; *opening; opening++) {
        char deep[10001] = {0};
        memset(deep, *opening, sizeof deep - 1);
        expect_refusal(deep, SF_PURE, "limit of 64 levels");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(arithmetic),
                                       cmocka_unit_test(undefined_values_stay_undefined),
                                       cmocka_unit_test(units), cmocka_unit_test(refusals)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
