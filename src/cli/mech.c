/* starflame mech */
#include "base/number.h"
#include "cli/json.h"
#include "cli/mechanism_options.h"
#include "cli/verbs.h"
#include "codelets/gas.h"
#include "codelets/transport.h"
#include "kernels/layout.h"

#include <math.h>
#include <stdio.h>

/* The keys are Cantera's names. */
typedef struct {
    const char *key, *label, *unit;
    double value;
} scalar;

typedef struct {
    const char *key, *label;
    const double *values; /* by species */
} column;

typedef struct {
    sf_arena arena;
    sf_mechanism *mechanism;
    sf_gas *gas;
    sf_transport transport;
    double temperature, pressure, *concentration;
    scalar scalars[12];
    column columns[4];
    int scalar_count, column_count;
} report;

static void add_scalar(report *r, const char *key, const char *label, const char *unit,
                       double value)
{
    r->scalars[r->scalar_count++] = (scalar){key, label, unit, value};
}

static sf_status add_column(report *r, const char *key, const char *label, double **values,
                            sf_error *error)
{
    SF_NEW(&r->arena, *values, r->mechanism->species_count, error);
    r->columns[r->column_count++] = (column){key, label, *values};
    return SF_OK;
}

static sf_status set_state(report *r, const char *composition, sf_error *error)
{
    const int count = r->mechanism->species_count;
    double *fractions = NULL;
    SF_TRY(add_column(r, "X", "mole fraction", &fractions, error));
    for (int k = 0; k < count; k++)
        fractions[k] = 1.0 / count;
    if (composition)
        SF_TRY(sf_composition_parse(r->mechanism, composition, "--X", 0, fractions, error));
    SF_NEW(&r->arena, r->concentration, count, error);
    for (int k = 0; k < count; k++)
        r->concentration[k] = fractions[k] * r->pressure / (SF_GAS_CONSTANT * r->temperature);
    add_scalar(r, "T", "temperature", "K", r->temperature);
    add_scalar(r, "p", "pressure", "Pa", r->pressure);
    return SF_OK;
}

static sf_status add_thermochemistry(report *r, sf_error *error)
{
    double energy = 0, cv = 0, entropy = 0, density = 0;
    sf_gas_properties wanted = {.energy = &energy, .heat_capacity = &cv, .entropy = &entropy};
    SF_TRY(
        add_column(r, "net_production_rates", "rate, kmol/m3/s", &wanted.production_rates, error));
    SF_TRY(sf_gas_create(r->mechanism, (sf_gas_options){.properties = true}, &r->gas, error));
    SF_TRY(sf_gas_evaluate(r->gas, 1, &r->temperature, r->concentration, wanted, error));
    for (int k = 0; k < r->mechanism->species_count; k++)
        density += r->concentration[k] * r->mechanism->species[k].molar_mass;
    const double cp = cv + r->pressure / r->temperature;
    add_scalar(r, "density", "density", "kg/m3", density);
    add_scalar(r, "cp_mass", "cp", "J/kg/K", cp / density);
    add_scalar(r, "cv_mass", "cv", "J/kg/K", cv / density);
    add_scalar(r, "enthalpy_mass", "enthalpy", "J/kg", (energy + r->pressure) / density);
    add_scalar(r, "entropy_mass", "entropy", "J/kg/K", entropy / density);
    add_scalar(r, "sound_speed", "sound speed", "m/s", sqrt(cp / cv * r->pressure / density));
    return SF_OK;
}

static sf_status add_transport(report *r, sf_error *error)
{
    const int count = r->mechanism->species_count;
    double(*state)[SF_LANES] = NULL, (*properties)[SF_LANES] = NULL, *diffusivity = NULL;
    /* The arena aligns four rows or more to a vector. */
    SF_NEW(&r->arena, state, count + 4, error);
    SF_NEW(&r->arena, properties, count + 4, error);
    SF_TRY(add_column(r, "mix_diff_coeffs", "diffusivity, m2/s", &diffusivity, error));
    SF_TRY(sf_transport_create(r->mechanism, &r->transport, error));
    for (int k = 0; k < count; k++)
        state[k][0] = r->concentration[k];
    state[count][0] = r->temperature;
    sf_transport_evaluate(&r->transport, 1, (double *)state, (double *)properties);
    for (int k = 0; k < count; k++)
        diffusivity[k] = properties[k][0];
    add_scalar(r, "viscosity", "viscosity", "Pa s", properties[count][0]);
    add_scalar(r, "thermal_conductivity", "conductivity", "W/m/K", properties[count + 1][0]);
    return SF_OK;
}

static sf_status check_finite(const report *r, sf_error *error)
{
    for (int i = 0; i < r->scalar_count; i++)
        if (!isfinite(r->scalars[i].value))
            return SF_FAIL(error, SF_ERR_NUMERICAL, "the %s is not finite at this state",
                           r->scalars[i].label);
    for (int i = 0; i < r->column_count; i++)
        for (int k = 0; k < r->mechanism->species_count; k++)
            if (!isfinite(r->columns[i].values[k]))
                return SF_FAIL(error, SF_ERR_NUMERICAL, "%s of '%s' is not finite at this state",
                               r->columns[i].key, r->mechanism->species[k].name);
    return SF_OK;
}

static void print_json(const report *r)
{
    sf_print_json_mechanism(r->mechanism);
    for (int i = 0; i < r->scalar_count; i++)
        sf_print_json_number(r->scalars[i].key, r->scalars[i].value);
    for (int i = 0; i < r->column_count; i++)
        sf_print_json_numbers(r->columns[i].key, r->columns[i].values, r->mechanism->species_count);
    printf("\n}\n");
}

static void print_table(const report *r)
{
    const sf_mechanism *m = r->mechanism;
    printf("%s: %d elements, %d species, %d reactions%s\n\n", m->name, m->element_count,
           m->species_count, m->reaction_count, m->has_transport ? "" : ", no transport data");
    for (const scalar *s = r->scalars; s < r->scalars + r->scalar_count; s++)
        printf("%-18s%14s %s\n", s->label, sf_number_rounded(s->value, 7).text, s->unit);
    printf("\n%-18s", "species");
    for (int i = 0; i < r->column_count; i++)
        printf(" %18s", r->columns[i].label);
    for (int k = 0; k < m->species_count; k++) {
        printf("\n%-18s", m->species[k].name);
        for (int i = 0; i < r->column_count; i++)
            printf(" %18s", sf_number_rounded(r->columns[i].values[k], 7).text);
    }
    printf("\n");
}

static sf_status make_report(report *r, int argc, char **argv, sf_error *error)
{
    sf_mechanism_options mechanism = {0};
    const char *composition = NULL;
    bool json = false;
    const sf_option options[] = {
        SF_MECHANISM_OPTIONS(&mechanism),
        {"--T", "K", "temperature; 298.15 if not given", .number = &r->temperature,
         .positive = true},
        {"--p", "PA", "pressure; 101325 if not given", .number = &r->pressure, .positive = true},
        {"--X", "H2:2,O2:1", "mole fractions; all equal if not given", .text = &composition},
        {"--json", NULL, "print JSON", .flag = &json},
        {NULL}};
    const sf_command command = {
        "Checks a mechanism, and prints the properties of one state from the solver's own kernels.",
        "starflame mech h2-oconaire --T 1500 --p 101325 --X H2:2,O2:1,H:0.01", options};
    SF_TRY(sf_parse_options(&command, argc, argv, error));
    SF_TRY(sf_mechanism_load(&mechanism, &r->mechanism, error));
    SF_TRY(set_state(r, composition, error));
    SF_TRY(add_thermochemistry(r, error));
    if (r->mechanism->has_transport)
        SF_TRY(add_transport(r, error));
    SF_TRY(check_finite(r, error));
    (json ? print_json : print_table)(r);
    return SF_OK;
}

sf_status sf_verb_mech(int argc, char **argv, sf_error *error)
{
    report r = {.temperature = 298.15, .pressure = SF_ONE_ATMOSPHERE};
    const sf_status status = make_report(&r, argc, argv, error);
    sf_transport_free(&r.transport);
    sf_gas_free(r.gas);
    sf_mechanism_free(r.mechanism);
    sf_arena_free(&r.arena);
    return status;
}
