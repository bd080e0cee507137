/* starflame reactor */
#include "run/reactor.h"
#include "cli/json.h"
#include "cli/mechanism_options.h"
#include "cli/verbs.h"
#include "io/files.h"
#include "io/quoting.h"

#include <string.h>

#define MOST_CALLS 1e10

typedef struct {
    sf_mechanism_options mechanism_options;
    sf_option_list species;
    double pressure;
    const char *composition, *replay, *csv_path;
    int thermo_fit;
    bool json;

    sf_arena arena;
    sf_mechanism *mechanism;
    sf_gas *gas;
    FILE *csv;
    sf_reactor_run run;
    sf_reactor_row row;
    sf_reactor_outcome outcome;
    double *mass_fraction;
} request;

static sf_status read_options(request *s, int argc, char **argv, sf_error *error)
{
    sf_reactor_run *run = &s->run;
    const sf_option options[] = {
        SF_MECHANISM_OPTIONS(&s->mechanism_options),
        {"--species", "A,B", "keep only these; or give it once for each", .list = &s->species},
        {"--T", "K", "initial temperature", .number = &s->row.temperature, .positive = true},
        {"--p", "PA", "initial pressure", .number = &s->pressure, .positive = true},
        {"--X", "H2:2,O2:1", "initial mole fractions", .text = &s->composition},
        {"--end", "S", "how long", .number = &run->end, .positive = true, .required = true},
        {"--constant-pressure", NULL, "instead of constant volume",
         .flag = &run->settings.constant_pressure},
        {"--rtol", "R", "relative tolerance; 1e-6 if not given", .number = &run->settings.rtol},
        {"--atol", "Y", "absolute tolerance in mass fraction; 1e-12 if not given",
         .number = &run->settings.atol},
        {"--max-degree", "P", "0 to 5; 4 if not given", .integer = &run->settings.max_degree},
        {"--thermo-fit", "piecewise|smooth", "as in a case file", .choice = &s->thermo_fit},
        {"--step", "S", "advance in steps of this length, as a flow does", .number = &run->step,
         .positive = true},
        {"--start-degree", "P", "with --step: try each step whole, at this degree",
         .integer = &run->start_degree},
        {"--replay", "T,STEP,DEGREE,C...", "advance a flow's node in one step, as its message says",
         .text = &s->replay},
        {"--stiffness", NULL, "also give the stiffness ratio", .flag = &run->stiffness},
        {"--csv", "FILE", "write a row for each step", .text = &s->csv_path},
        {"--json", NULL, "print JSON", .flag = &s->json},
        {NULL}};
    const sf_command command = {
        "Integrates an adiabatic, homogeneous reactor with the flow solver's DGODE kernel.",
        "starflame reactor h2-oconaire --T 1200 --p 101325 --X H2:2,O2:1,N2:3.76 --end 1e-3",
        options};
    return sf_parse_options(&command, argc, argv, error);
}

static sf_status check_options(const request *s, sf_error *error)
{
    const sf_reactor_run *run = &s->run;
    const int given = (s->row.temperature > 0) + (s->pressure > 0) + (s->composition != NULL);
    if (s->replay && (given || run->step > 0))
        return SF_FAIL(error, SF_ERR_INPUT, "--replay takes the place of --T, --p, --X and --step");
    if (!s->replay && given < 3)
        return SF_FAIL(error, SF_ERR_INPUT, "the initial state needs --T, --p and --X");
    SF_TRY(sf_reactor_settings_check(&run->settings, error));
    if (run->start_degree < -1 || run->start_degree > run->settings.max_degree)
        return SF_FAIL(error, SF_ERR_INPUT, "--start-degree must be 0 to --max-degree, which is %d",
                       run->settings.max_degree);
    if (run->start_degree >= 0 && run->step == 0)
        return SF_FAIL(error, SF_ERR_INPUT, "--start-degree needs --step");
    if (run->step > 0 && run->end / run->step > MOST_CALLS)
        return SF_FAIL(error, SF_ERR_INPUT, "--step is too short: --end is over 1e10 steps away");
    return SF_OK;
}

static sf_status split_at_commas(sf_arena *arena, const char *text, const char ***items, int *count,
                                 sf_error *error)
{
    char *rest = sf_arena_text(arena, text, strlen(text));
    if (!rest)
        return SF_OUT_OF_MEMORY(error);
    SF_NEW(arena, *items, strlen(text) + 1, error);
    for (*count = 0; rest; ++*count)
        (*items)[*count] = strsep(&rest, ",");
    return SF_OK;
}

static sf_status load_mechanism(request *s, sf_error *error)
{
    sf_mechanism_options *options = &s->mechanism_options;
    const char **names = NULL;
    if (s->species.count == 1)
        SF_TRY(split_at_commas(&s->arena, s->species.values[0], &names, &options->species_count,
                               error));
    else
        options->species_count = s->species.count;
    options->species = names ? names : s->species.values;
    return sf_mechanism_load(options, &s->mechanism, error);
}

static sf_status read_replay(request *s, sf_error *error)
{
    const int species = s->mechanism->species_count;
    const char **items = NULL;
    int count = 0;
    double leading[3] = {0};
    SF_TRY(split_at_commas(&s->arena, s->replay, &items, &count, error));
    if (count != 3 + species)
        return SF_FAIL(error, SF_ERR_INPUT,
                       "--replay has %d numbers; it needs T, the step, the degree and %d "
                       "concentrations",
                       count, species);
    for (int i = 0; i < count; i++)
        if (!sf_number_parse(items[i], i < 3 ? &leading[i] : &s->row.concentration[i - 3]))
            return SF_FAIL(error, SF_ERR_INPUT, "--replay: '%s' is not a number", items[i]);
    if (leading[2] < 0 || leading[2] > SF_MAX_ODE_DEGREE)
        return SF_FAIL(error, SF_ERR_INPUT, "--replay: %s is not a degree", items[2]);
    s->row.temperature = leading[0];
    s->row.memory = (sf_reactor_memory){leading[1], (int)lround(leading[2])};
    s->run.step = s->run.end;
    return SF_OK;
}

static sf_status set_state(request *s, sf_error *error)
{
    const int species = s->mechanism->species_count;
    SF_NEW(&s->arena, s->row.concentration, species, error);
    SF_NEW(&s->arena, s->mass_fraction, species, error);
    if (s->replay)
        return read_replay(s, error);
    SF_TRY(
        sf_composition_parse(s->mechanism, s->composition, "--X", 0, s->row.concentration, error));
    for (int i = 0; i < species; i++)
        s->row.concentration[i] *= s->pressure / (SF_GAS_CONSTANT * s->row.temperature);
    return SF_OK;
}

static sf_status write_line(request *s, sf_buffer *line, sf_error *error)
{
    sf_buffer_printf(line, "\n");
    sf_status status = sf_buffer_check(line, error);
    if (status == SF_OK && fputs(line->text, s->csv) < 0)
        status = SF_FILE_FAIL(error, "write", s->csv_path);
    sf_buffer_free(line);
    return status;
}

static sf_status open_table(request *s, sf_error *error)
{
    s->csv = fopen(s->csv_path, "w");
    if (!s->csv)
        return SF_FILE_FAIL(error, "write", s->csv_path);
    sf_buffer line = {0};
    sf_buffer_printf(&line, "t,T,p,ode_degree");
    for (int i = 0; i < s->mechanism->species_count; i++) {
        sf_buffer_printf(&line, ",");
        sf_csv_text(&line, "Y_", s->mechanism->species[i].name);
    }
    if (s->run.stiffness)
        sf_buffer_printf(&line, ",stiffness_ratio");
    return write_line(s, &line, error);
}

/* Keeps the pressure and the mass fractions of the latest row. */
static sf_status take_row(void *context, const sf_reactor_row *row, sf_error *error)
{
    request *s = context;
    const int species = s->mechanism->species_count;
    double density = 0;
    s->pressure = 0;
    for (int i = 0; i < species; i++) {
        s->mass_fraction[i] = row->concentration[i] * s->mechanism->species[i].molar_mass;
        density += s->mass_fraction[i];
        s->pressure += row->concentration[i] * SF_GAS_CONSTANT * row->temperature;
    }
    for (int i = 0; i < species; i++)
        s->mass_fraction[i] /= density;
    if (!s->csv)
        return SF_OK;
    sf_buffer line = {0};
    sf_buffer_printf(&line, "%s,%s,%s,%d", sf_number(row->time).text,
                     sf_number(row->temperature).text, sf_number(s->pressure).text, row->degree);
    for (int i = 0; i < species; i++)
        sf_buffer_printf(&line, ",%s", sf_number(s->mass_fraction[i]).text);
    if (s->run.stiffness)
        sf_buffer_printf(&line, ",%s",
                         isfinite(row->stiffness) ? sf_number(row->stiffness).text : "");
    return write_line(s, &line, error);
}

static void print_json(const request *s)
{
    const double *report = s->outcome.report;
    sf_print_json_mechanism(s->mechanism);
    sf_print_json_number("ignition_delay", s->outcome.ignition_delay);
    sf_print_json_number("t", s->row.time);
    sf_print_json_number("T", s->row.temperature);
    sf_print_json_number("p", s->pressure);
    sf_print_json_numbers("Y", s->mass_fraction, s->mechanism->species_count);
    sf_print_json_number("ode_degree", s->row.degree);
    if (s->run.stiffness)
        sf_print_json_number("stiffness_ratio", s->row.stiffness);
    sf_print_json_numbers("substeps", report + SF_ODE_SUBSTEPS, SF_MAX_ODE_DEGREE + 1);
    sf_print_json_number("rejected", report[SF_ODE_REJECTED]);
    sf_print_json_number("repairs", report[SF_ODE_REPAIRS]);
    printf("\n}\n");
}

static void print_line(const char *label, double value, const char *unit)
{
    printf("%-20s%14s%s\n", label, isfinite(value) ? sf_number_rounded(value, 7).text : "none",
           isfinite(value) ? unit : "");
}

static void print_table(const request *s)
{
    const double *report = s->outcome.report;
    print_line("ignition delay", s->outcome.ignition_delay, " s");
    print_line("time", s->row.time, " s");
    print_line("temperature", s->row.temperature, " K");
    print_line("pressure", s->pressure, " Pa");
    if (s->run.stiffness)
        print_line("stiffness ratio", s->row.stiffness, "");
    printf("\nsub-steps by degree:");
    for (int degree = 0; degree <= s->run.settings.max_degree; degree++)
        printf(" %ld", lround(report[SF_ODE_SUBSTEPS + degree]));
    printf("; %ld rejected, %ld repaired\n\n%-20s%14s\n", lround(report[SF_ODE_REJECTED]),
           lround(report[SF_ODE_REPAIRS]), "species", "mass fraction");
    for (int i = 0; i < s->mechanism->species_count; i++)
        print_line(s->mechanism->species[i].name, s->mass_fraction[i], "");
}

static sf_status run_reactor(request *s, int argc, char **argv, sf_error *error)
{
    SF_TRY(read_options(s, argc, argv, error));
    SF_TRY(check_options(s, error));
    SF_TRY(load_mechanism(s, error));
    SF_TRY(set_state(s, error));
    const sf_gas_options options = {.chemistry = true, .smooth_thermo_fit = s->thermo_fit == 1};
    SF_TRY(sf_gas_create(s->mechanism, options, &s->gas, error));
    if (s->csv_path)
        SF_TRY(open_table(s, error));
    s->run.mechanism = s->mechanism;
    s->run.gas = s->gas;
    SF_TRY(sf_reactor_integrate(&s->run, &s->row, &s->outcome, error));
    (s->json ? print_json : print_table)(s);
    return SF_OK;
}

sf_status sf_verb_reactor(int argc, char **argv, sf_error *error)
{
    request s = {.run = {.settings = SF_REACTOR_DEFAULTS,
                         .start_degree = -1,
                         .report_row = take_row,
                         .context = &s}};
    sf_status status = run_reactor(&s, argc, argv, error);
    if (s.csv && fclose(s.csv) != 0 && status == SF_OK)
        status = SF_FILE_FAIL(error, "write", s.csv_path);
    sf_gas_free(s.gas);
    sf_mechanism_free(s.mechanism);
    sf_arena_free(&s.arena);
    return status;
}
