/* Units as Cantera writes them: cm^3/mol/s. */
#include "base/number.h"
#include "base/text.h"
#include "chem/cantera.h"

#include <math.h>
#include <string.h>

enum {
    MASS,
    LENGTH,
    TIME,
    TEMPERATURE,
    QUANTITY,
    DIMENSION_COUNT
};

typedef struct {
    double factor, powers[DIMENSION_COUNT];
} unit;

/* clang-format off */
#define ENERGY {1, 2, -2}
#define PRESSURE {1, -1, -2}
#define MOLAR_ENERGY {1, 2, -2, 0, -1}
/* clang-format on */

static const struct {
    const char *name;
    unit unit;
} known_units[] = {
    {"1", {1, {0}}},
    {"g", {1e-3, {[MASS] = 1}}},
    {"m", {1, {[LENGTH] = 1}}},
    {"micron", {1e-6, {[LENGTH] = 1}}},
    {"angstrom", {1e-10, {[LENGTH] = 1}}},
    {"Å", {1e-10, {[LENGTH] = 1}}},
    {"l", {1e-3, {[LENGTH] = 3}}},
    {"L", {1e-3, {[LENGTH] = 3}}},
    {"liter", {1e-3, {[LENGTH] = 3}}},
    {"cc", {1e-6, {[LENGTH] = 3}}},
    {"s", {1, {[TIME] = 1}}},
    {"min", {60, {[TIME] = 1}}},
    {"hr", {3600, {[TIME] = 1}}},
    {"K", {1, {[TEMPERATURE] = 1}}},
    {"mol", {1e-3, {[QUANTITY] = 1}}},
    {"gmol", {1e-3, {[QUANTITY] = 1}}},
    {"mole", {1e-3, {[QUANTITY] = 1}}},
    {"kgmol", {1, {[QUANTITY] = 1}}},
    {"molec", {1 / SF_AVOGADRO, {[QUANTITY] = 1}}},
    {"J", {1, ENERGY}},
    {"cal", {SF_CALORIE, ENERGY}},
    {"erg", {1e-7, ENERGY}},
    {"eV", {SF_ELECTRON_CHARGE, ENERGY}},
    {"N", {1, {1, 1, -2}}},
    {"dyn", {1e-5, {1, 1, -2}}},
    {"Pa", {1, PRESSURE}},
    {"atm", {SF_ONE_ATMOSPHERE, PRESSURE}},
    {"bar", {1e5, PRESSURE}},
    {"torr", {SF_ONE_ATMOSPHERE / 760, PRESSURE}},
};

static const unit *find_unit(const char *name, size_t length)
{
    for (size_t i = 0; i < sizeof known_units / sizeof *known_units; i++)
        if (strlen(known_units[i].name) == length && !strncmp(known_units[i].name, name, length))
            return &known_units[i].unit;
    return NULL;
}

static bool find_prefixed(const char *name, size_t length, unit *found)
{
    static const char prefixes[] = "TGMkhdcmunpf";
    static const double scales[] = {1e12, 1e9,  1e6,  1e3,  1e2,   1e-1,
                                    1e-2, 1e-3, 1e-6, 1e-9, 1e-12, 1e-15};
    const unit *plain = find_unit(name, length);
    const char *prefix = !plain && length > 1 ? strchr(prefixes, *name) : NULL;
    if (prefix)
        plain = find_unit(name + 1, length - 1);
    if (!plain)
        return false;
    *found = *plain;
    found->factor *= prefix ? scales[prefix - prefixes] : 1;
    return true;
}

static sf_status parse_unit(const sf_yaml *node, const char *text, unit *whole, sf_error *error)
{
    *whole = (unit){.factor = 1};
    for (const char *at = text + strspn(text, " "); *at; at += strspn(at, " ")) {
        const double sign = *at == '/' ? -1 : 1;
        at += *at == '/' || *at == '*';
        at += strspn(at, " ");
        const size_t length = strcspn(at, "*/^ ");
        unit part;
        if (!find_prefixed(at, length, &part))
            return SF_YAML_FAIL(error, node, "unknown unit '%.*s' in '%s'", (int)length, at,
                                node->text);
        at += length;
        double power = 1;
        const size_t digits = *at == '^' ? sf_number_scan(at + 1, &power) : 0;
        at += digits ? digits + 1 : 0;
        whole->factor *= pow(part.factor, sign * power);
        for (int d = 0; d < DIMENSION_COUNT; d++)
            whole->powers[d] += sign * power * part.powers[d];
    }
    return SF_OK;
}

static bool is_like(const unit *a, const unit *b)
{
    for (int d = 0; d < DIMENSION_COUNT; d++)
        if (!(fabs(a->powers[d] - b->powers[d]) < 1e-6))
            return false;
    return true;
}

/* The factor of a unit, which must have the dimensions of `wanted`. Where that is an activation
 * temperature, an energy per mole or per molecule does too. */
static sf_status factor_of(const sf_yaml *node, const char *text, const unit *wanted,
                           bool activation, double *factor, sf_error *error)
{
    unit given;
    SF_TRY(parse_unit(node, text, &given, error));
    *factor = given.factor;
    if (activation && is_like(&given, &(unit){1, MOLAR_ENERGY}))
        *factor /= SF_GAS_CONSTANT;
    else if (activation && is_like(&given, &(unit){1, ENERGY}))
        *factor /= SF_BOLTZMANN;
    else if (!is_like(&given, wanted))
        return SF_YAML_FAIL(error, node, "the unit of '%s' has the wrong dimensions here",
                            node->text);
    return SF_OK;
}

sf_status sf_cantera_apply_units(const sf_yaml *map, sf_cantera_units *units, sf_error *error)
{
    static const char *const keys[] = {"activation-energy", "length", "time", "quantity",
                                       "pressure",          "energy", "mass", "temperature",
                                       "current",           NULL};
    static const unit dimensions[] = {
        {1, {[TEMPERATURE] = 1}}, {1, {[LENGTH] = 1}},     {1, {[TIME] = 1}},
        {1, {[QUANTITY] = 1}},    {1, PRESSURE},           {1, ENERGY},
        {1, {[MASS] = 1}},        {1, {[TEMPERATURE] = 1}}};
    const sf_yaml *block = sf_yaml_get(map, "units");
    if (!block)
        return SF_OK;
    SF_TRY(sf_yaml_expect(block, SF_YAML_MAP, "units", error));
    SF_TRY(sf_yaml_check_keys(block, keys, error));
    double mass = 1, temperature = 1;
    double *factors[] = {&units->activation, &units->length, &units->time, &units->quantity,
                         &units->pressure,   &units->energy, &mass,        &temperature};
    for (size_t i = 0; i < sizeof dimensions / sizeof *dimensions; i++) {
        const sf_yaml *node = sf_yaml_get(block, keys[i]);
        if (node)
            SF_TRY(factor_of(node, node->text, &dimensions[i], i == 0, factors[i], error));
    }
    return temperature == 1 ? SF_OK : SF_YAML_FAIL(error, block, "temperatures must be in K");
}

/* The factor of `bare` applies to a number without a unit. */
static sf_status convert(const sf_yaml *node, const unit *bare, bool activation, double *value,
                         sf_error *error)
{
    SF_TRY(sf_yaml_expect(node, SF_YAML_SCALAR, "a quantity", error));
    const char *rest = node->text + sf_number_scan(node->text, value);
    if (rest == node->text || (*rest && !sf_is_blank(*rest)))
        return SF_YAML_FAIL(error, node, "'%s' is not a number, or a number and a unit",
                            node->text);
    double factor = bare->factor;
    if (*rest)
        SF_TRY(factor_of(node, rest, bare, activation, &factor, error));
    *value *= factor;
    return isfinite(*value) ? SF_OK : SF_YAML_FAIL(error, node, "'%s' overflows", node->text);
}

sf_status sf_cantera_measure_of(const sf_yaml *node, const sf_cantera_units *units,
                                sf_cantera_measure measure, double *value, sf_error *error)
{
    const double molar = units->energy / units->quantity;
    const unit bare[] = {
        [SF_CANTERA_TEMPERATURE] = {1, {[TEMPERATURE] = 1}},
        [SF_CANTERA_PRESSURE] = {units->pressure, PRESSURE},
        [SF_CANTERA_MOLAR_ENERGY] = {molar, MOLAR_ENERGY},
        [SF_CANTERA_MOLAR_ENTROPY] = {molar, {1, 2, -2, -1, -1}},
        [SF_CANTERA_ACTIVATION] = {units->activation > 0 ? units->activation
                                                         : molar / SF_GAS_CONSTANT,
                                   {[TEMPERATURE] = 1}},
    };
    return node ? convert(node, &bare[measure], measure == SF_CANTERA_ACTIVATION, value, error)
                : SF_OK;
}

double sf_cantera_rate_unit(const sf_cantera_units *units, double order)
{
    return pow(pow(units->length, 3) / units->quantity, order - 1) / units->time;
}

sf_status sf_cantera_rate_factor(const sf_yaml *node, const sf_cantera_units *units, double order,
                                 double *value, sf_error *error)
{
    const unit bare = {sf_cantera_rate_unit(units, order),
                       {[LENGTH] = 3 * (order - 1), [TIME] = -1, [QUANTITY] = 1 - order}};
    return convert(node, &bare, false, value, error);
}
