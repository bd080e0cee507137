#include "io/units.h"

#include "base/number.h"
#include "base/text.h"
#include "chem/mechanism.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    sf_dimensions dimensions;
} measures[] = {
    [SF_PURE] = {"a pure number", {{0}}},
    [SF_LENGTH] = {"a length", {{0, 1}}},
    [SF_TIME] = {"a time", {{0, 0, 1}}},
    [SF_TEMPERATURE] = {"a temperature", {{0, 0, 0, 1}}},
    [SF_PRESSURE] = {"a pressure", {{1, -1, -2}}},
    [SF_SPEED] = {"a speed", {{0, 1, -1}}},
    [SF_DENSITY] = {"a density", {{1, -3}}},
    [SF_ANY_MEASURE] = {"", {{0}}},
};

static const struct {
    const char *name;
    bool takes_prefix;
    sf_unit unit;
} units[] = {
    {"m", true, {1, 1, {{0, 1}}}},
    {"in", false, {254, 1e4, {{0, 1}}}},
    {"ft", false, {3048, 1e4, {{0, 1}}}},
    {"s", true, {1, 1, {{0, 0, 1}}}},
    {"min", false, {60, 1, {{0, 0, 1}}}},
    {"h", false, {3600, 1, {{0, 0, 1}}}},
    {"Hz", true, {1, 1, {{0, 0, -1}}}},
    {"K", false, {1, 1, {{0, 0, 0, 1}}}},
    {"g", true, {1, 1e3, {{1}}}},
    {"Pa", true, {1, 1, {{1, -1, -2}}}},
    {"bar", true, {1e5, 1, {{1, -1, -2}}}},
    {"atm", false, {SF_ONE_ATMOSPHERE, 1, {{1, -1, -2}}}},
    {"Torr", false, {SF_ONE_ATMOSPHERE, 760, {{1, -1, -2}}}},
    {"torr", false, {SF_ONE_ATMOSPHERE, 760, {{1, -1, -2}}}},
    {"psi", false, {0.45359237 * 9.80665, 0.0254 * 0.0254, {{1, -1, -2}}}},
    {"rad", false, {1, 1, {{0}}}},
    {"deg", false, {M_PI, 180, {{0}}}},
    {"%", false, {1, 100, {{0}}}},
};

static const struct {
    const char *name;
    double times, over;
} prefixes[] = {{"", 1, 1},    {"G", 1e9, 1},      {"M", 1e6, 1},      {"k", 1e3, 1},
                {"h", 1e2, 1}, {"c", 1, 1e2},      {"m", 1, 1e3},      {"u", 1, 1e6},
                {"n", 1, 1e9}, {"\u00b5", 1, 1e6}, {"\u03bc", 1, 1e6}, {"p", 1, 1e12}};

static bool is_letter(char c)
{
    return (sf_upper(c) >= 'A' && sf_upper(c) <= 'Z') || c == '_' || (unsigned char)c >= 0x80;
}

size_t sf_name_length(const char *text)
{
    size_t length = 0;
    while (is_letter(text[length]) || (length && sf_is_digit(text[length])))
        length++;
    return length;
}

static bool find_unit(const char *name, size_t length, sf_unit *unit)
{
    for (size_t p = 0; p < sizeof prefixes / sizeof *prefixes; p++) {
        const size_t skip = strlen(prefixes[p].name);
        if (skip >= length || strncmp(name, prefixes[p].name, skip) != 0)
            continue;
        for (size_t u = 0; u < sizeof units / sizeof *units; u++)
            if ((!skip || units[u].takes_prefix) && strlen(units[u].name) == length - skip &&
                !strncmp(name + skip, units[u].name, length - skip)) {
                *unit = units[u].unit;
                unit->times *= prefixes[p].times;
                unit->over *= prefixes[p].over;
                return true;
            }
    }
    return false;
}

/* One unit with its power, written m^3 or m3. */
static size_t scan_factor(const char *text, sf_unit *unit, double *power)
{
    size_t length = *text == '%' ? 1 : sf_name_length(text);
    const bool digit = length > 1 && sf_is_digit(text[length - 1]);
    if (text[length] == '(' || !find_unit(text, length - digit, unit))
        return 0;
    *power = digit ? text[length - 1] - '0' : 1;
    if (!digit && text[length] == '^') {
        const size_t digits = sf_number_scan(text + length + 1, power);
        length += digits ? digits + 1 : 0;
    }
    return length;
}

size_t sf_unit_scan(const char *text, sf_unit *unit)
{
    *unit = (sf_unit){.times = 1, .over = 1};
    const char *end = text, *next = text;
    for (double sign = 1;;) {
        sf_unit factor;
        double power = 1;
        const size_t length = scan_factor(next, &factor, &power);
        if (!length)
            break;
        power *= sign;
        unit->times *= pow(power > 0 ? factor.times : factor.over, fabs(power));
        unit->over *= pow(power > 0 ? factor.over : factor.times, fabs(power));
        unit->dimensions = sf_dimensions_product(unit->dimensions, factor.dimensions, power);
        end = next + length;
        next = end + strspn(end, " ");
        if (*next != '*' && *next != '/')
            break;
        sign = *next++ == '*' ? 1 : -1;
        next += strspn(next, " ");
    }
    return (size_t)(end - text);
}

sf_dimensions sf_dimensions_of(sf_measure measure)
{
    return measures[measure].dimensions;
}

sf_dimensions sf_dimensions_product(sf_dimensions a, sf_dimensions b, double power)
{
    for (int d = 0; d < 4; d++)
        a.power[d] += power * b.power[d];
    return a;
}

bool sf_dimensions_equal(sf_dimensions a, sf_dimensions b)
{
    for (int d = 0; d < 4; d++)
        if (!(fabs(a.power[d] - b.power[d]) < 1e-9))
            return false;
    return true;
}

sf_dimensions_text sf_dimensions_name(sf_dimensions dimensions)
{
    static const char *const bases[] = {"kg", "m", "s", "K"};
    sf_dimensions_text name = {"a quantity in"};
    for (int m = 0; m < SF_ANY_MEASURE; m++)
        if (sf_dimensions_equal(dimensions, measures[m].dimensions)) {
            snprintf(name.text, sizeof name.text, "%s", measures[m].name);
            return name;
        }
    for (int d = 0; d < 4; d++) {
        const double power = dimensions.power[d];
        const size_t used = strlen(name.text);
        if (power != 0)
            snprintf(name.text + used, sizeof name.text - used, power == 1 ? " %s" : " %s^%s",
                     bases[d], sf_number_rounded(power, 4).text);
    }
    return name;
}
