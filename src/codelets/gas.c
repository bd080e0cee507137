/* States are packed, a batch at a time, as a block of one-node elements without momentum. */
#include "codelets/gas.h"

#include "base/number.h"
#include "codelets/compiler.h"
#include "codelets/denormals.h"
#include "codelets/gas_program.h"

#include <math.h>
#include <stdlib.h>

/* Enough states for DGODE to fill its lanes with like degrees. */
#define ADVANCE_BATCH 512
#define SMALL_BATCH 32

typedef void property_kernel(struct sf_launch, const double *state, double *result);
typedef void jacobian_kernel(struct sf_launch, const double *state, double *result, double *work);
typedef void chemistry_kernel(struct sf_launch, double *state, double *record, double *report,
                              double *work);

struct sf_gas {
    int species;
    size_t workspace[SF_MAX_ODE_DEGREE + 1];
    sf_library *libraries[2];
    sf_function thermodynamics, production_rates, chemistry, jacobian;
};

static sf_status compile(const sf_gas_program *program, sf_gas_options options, sf_gas *gas,
                         sf_error *error)
{
    gas->species = program->species;
    for (int degree = 0; degree <= SF_MAX_ODE_DEGREE; degree++)
        gas->workspace[degree] = sf_chemistry_workspace(program, degree);
    const sf_program programs[] = {program->properties, program->chemistry};
    const int first = !options.properties, count = options.properties + options.chemistry;
    SF_TRY(sf_compile(programs + first, count, gas->libraries + first, error));
    if (options.properties) {
        const sf_library *library = gas->libraries[0];
        SF_TRY(sf_library_kernel(library, "sf_thermodynamics", &gas->thermodynamics, error));
        SF_TRY(sf_library_kernel(library, "sf_production_rates", &gas->production_rates, error));
    }
    if (options.chemistry) {
        SF_TRY(sf_library_kernel(gas->libraries[1], "sf_chemistry", &gas->chemistry, error));
        SF_TRY(sf_library_kernel(gas->libraries[1], "sf_jacobian", &gas->jacobian, error));
    }
    return SF_OK;
}

sf_status sf_gas_create(const sf_mechanism *mechanism, sf_gas_options options, sf_gas **gas,
                        sf_error *error)
{
    *gas = calloc(1, sizeof **gas);
    if (!*gas)
        return SF_OUT_OF_MEMORY(error);
    sf_gas_program program;
    sf_status status = sf_gas_program_create(mechanism, options.smooth_thermo_fit, &program, error);
    if (status == SF_OK)
        status = compile(&program, options, *gas, error);
    sf_gas_program_free(&program);
    if (status != SF_OK) {
        sf_gas_free(*gas);
        *gas = NULL;
    }
    return status;
}

void sf_gas_free(sf_gas *gas)
{
    if (!gas)
        return;
    sf_library_free(gas->libraries[0]);
    sf_library_free(gas->libraries[1]);
    free(gas);
}

typedef struct {
    const sf_gas *gas;
    size_t first;
    int count;
    struct sf_launch launch;
    double *state, *result, *workspace;
} batch;

typedef struct {
    size_t count;
    const double *temperature, *concentration;
    int batch_size, result_fields;
    size_t workspace;
    void (*run)(batch *packed, const void *context);
    const void *context;
} job;

/* Field 0 of a state; the next fields follow at distances of SF_LANES. */
static double *lane_of(double *array, int fields, int state)
{
    return array + (size_t)(state / SF_LANES) * (size_t)fields * SF_LANES + state % SF_LANES;
}

/* Copies `count` fields, from `field` on, to an array of [state][count]. */
static void unpack(const batch *packed, double *array, int fields, int field, int count, double *to)
{
    for (int state = 0; to && state < packed->count; state++) {
        const double *from = lane_of(array, fields, state) + (size_t)field * SF_LANES;
        double *row = to + (packed->first + (size_t)state) * (size_t)count;
        for (int i = 0; i < count; i++)
            row[i] = from[(size_t)i * SF_LANES];
    }
}

/* The state in a lane; those beyond the batch repeat its last. */
static size_t state_in(const batch *packed, int lane)
{
    return packed->first + (size_t)(lane < packed->count ? lane : packed->count - 1);
}

static void pack(const job *work, size_t first, batch *packed)
{
    const int species = packed->gas->species, fields = SF_STATE_FIELDS(species, 0);
    const size_t left = work->count - first;
    packed->first = first;
    packed->count = left < (size_t)work->batch_size ? (int)left : work->batch_size;
    packed->launch = (struct sf_launch){.count = (packed->count + SF_LANES - 1) / SF_LANES,
                                        .integer = {[SF_CHEMISTRY_NODES] = 1,
                                                    [SF_CHEMISTRY_FIELDS] = fields,
                                                    [SF_CHEMISTRY_ELEMENTS] = packed->count}};
    for (int lane = 0; lane < packed->launch.count * SF_LANES; lane++) {
        const size_t state = state_in(packed, lane);
        double *to = lane_of(packed->state, fields, lane);
        for (int i = 0; i < species; i++)
            to[i * SF_LANES] = work->concentration[state * (size_t)species + (size_t)i];
        to[SF_FIELD_TEMPERATURE(species, 0) * SF_LANES] = work->temperature[state];
    }
}

static sf_status run_batches(const sf_gas *gas, job work, sf_error *error)
{
    if (work.count < (size_t)work.batch_size)
        work.batch_size = ((int)work.count / SF_LANES + 1) * SF_LANES;
    const size_t size = (size_t)work.batch_size;
    const size_t state = size * (size_t)SF_STATE_FIELDS(gas->species, 0);
    const size_t result = size * (size_t)work.result_fields;
    bool out_of_memory = false;
#pragma omp parallel if (work.count > size) reduction(|| : out_of_memory)
    {
        double *memory = aligned_alloc(64, (state + result + work.workspace) * sizeof *memory);
        batch packed = {.gas = gas};
        out_of_memory = !memory;
        if (memory) {
            packed.state = memory;
            packed.result = memory + state;
            packed.workspace = memory + state + result;
            for (size_t i = 0; i < result; i++)
                packed.result[i] = 0;
        }
        const sf_float_mode mode = sf_flush_denormals();
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < work.count; first += size)
            if (memory) {
                pack(&work, first, &packed);
                work.run(&packed, work.context);
            }
        sf_restore_denormals(mode);
        free(memory);
    }
    return out_of_memory ? SF_OUT_OF_MEMORY(error) : SF_OK;
}

static sf_status require(sf_function kernel, sf_error *error)
{
    return kernel ? SF_OK : SF_FAIL(error, SF_ERR_SYSTEM, "these gas kernels were not compiled");
}

static void run_thermodynamics(batch *packed, const void *context)
{
    const sf_gas_properties *wanted = context;
    const int species = packed->gas->species, fields = 3 + species;
    ((property_kernel *)packed->gas->thermodynamics)(packed->launch, packed->state, packed->result);
    unpack(packed, packed->result, fields, 0, 1, wanted->energy);
    unpack(packed, packed->result, fields, 1, 1, wanted->heat_capacity);
    unpack(packed, packed->result, fields, 2, 1, wanted->entropy);
    unpack(packed, packed->result, fields, 3, species, wanted->enthalpies);
}

static void run_rates(batch *packed, const void *context)
{
    const sf_gas_properties *wanted = context;
    const int species = packed->gas->species;
    ((property_kernel *)packed->gas->production_rates)(packed->launch, packed->state,
                                                       packed->result);
    unpack(packed, packed->result, species, 0, species, wanted->production_rates);
}

sf_status sf_gas_evaluate(const sf_gas *gas, size_t count, const double *temperature,
                          const double *concentration, sf_gas_properties properties,
                          sf_error *error)
{
    SF_TRY(require(gas->thermodynamics, error));
    job work = {count, temperature,        concentration, SMALL_BATCH, 3 + gas->species,
                0,     run_thermodynamics, &properties};
    if (properties.energy || properties.heat_capacity || properties.entropy ||
        properties.enthalpies)
        SF_TRY(run_batches(gas, work, error));
    work.run = run_rates;
    return properties.production_rates ? run_batches(gas, work, error) : SF_OK;
}

static void run_jacobian(batch *packed, const void *context)
{
    double *const *jacobian = context;
    const int fields = packed->gas->species * packed->gas->species;
    ((jacobian_kernel *)packed->gas->jacobian)(packed->launch, packed->state, packed->result,
                                               packed->workspace);
    unpack(packed, packed->result, fields, 0, fields, *jacobian);
}

sf_status sf_gas_jacobian(const sf_gas *gas, size_t count, const double *temperature,
                          const double *concentration, double *jacobian, sf_error *error)
{
    SF_TRY(require(gas->jacobian, error));
    const job work = {count,
                      temperature,
                      concentration,
                      SF_LANES,
                      gas->species * gas->species,
                      gas->workspace[0],
                      run_jacobian,
                      &jacobian};
    return run_batches(gas, work, error);
}

typedef struct {
    const sf_reactor_settings *settings;
    double dt;
    sf_gas_states states;
    double *report;
} advance;

static void run_chemistry(batch *packed, const void *context)
{
    const advance *task = context;
    sf_reactor_memory *memory = task->states.memory;
    struct sf_launch *launch = &packed->launch;
    launch->number[SF_CHEMISTRY_DT] = task->dt;
    launch->number[SF_CHEMISTRY_RTOL] = task->settings->rtol;
    launch->number[SF_CHEMISTRY_ATOL] = task->settings->atol;
    launch->number[SF_CHEMISTRY_HORIZON] = task->states.horizon;
    launch->integer[SF_CHEMISTRY_MAX_DEGREE] = task->settings->max_degree;
    launch->integer[SF_CHEMISTRY_FLAGS] =
        SF_CHEMISTRY_EXACT_TEMPERATURE |
        (task->settings->constant_pressure ? SF_CHEMISTRY_ISOBARIC : 0);
    for (int lane = 0; lane < launch->count * SF_LANES; lane++) {
        double *record = lane_of(packed->result, SF_RECORD_FIELDS, lane);
        record[SF_RECORD_ODE_STEP * SF_LANES] = memory ? memory[state_in(packed, lane)].step : 0;
        record[SF_RECORD_ODE_DEGREE * SF_LANES] =
            memory ? memory[state_in(packed, lane)].degree : 0;
    }
    double report[SF_ODE_REPORT_SIZE] = {0};
    ((chemistry_kernel *)packed->gas->chemistry)(*launch, packed->state, packed->result, report,
                                                 packed->workspace);

    const int species = packed->gas->species, fields = SF_STATE_FIELDS(species, 0);
    unpack(packed, packed->state, fields, 0, species, task->states.concentration);
    unpack(packed, packed->state, fields, SF_FIELD_TEMPERATURE(species, 0), 1,
           task->states.temperature);
    for (int lane = 0; memory && lane < packed->count; lane++) {
        const double *record = lane_of(packed->result, SF_RECORD_FIELDS, lane);
        memory[state_in(packed, lane)] = (sf_reactor_memory){
            record[SF_RECORD_ODE_STEP * SF_LANES], (int)record[SF_RECORD_ODE_DEGREE * SF_LANES]};
    }
#pragma omp critical(sf_gas_report)
    {
        double *failure = &task->report[SF_ODE_FAILURE];
        if (report[SF_ODE_FAILURE] > 0)
            *failure = fmax(*failure, report[SF_ODE_FAILURE] + (double)packed->first);
        for (int what = SF_ODE_FAILURE + 1; what < SF_ODE_REPORT_SIZE; what++)
            task->report[what] += report[what];
    }
}

sf_status sf_reactor_settings_check(const sf_reactor_settings *settings, sf_error *error)
{
    if (!(settings->rtol >= 1e-14 && settings->rtol < 1))
        return SF_FAIL(error, SF_ERR_INPUT, "rtol is %s; it must be at least 1e-14 and below 1",
                       sf_number(settings->rtol).text);
    if (!(settings->atol >= 1e-100 && settings->atol < 1))
        return SF_FAIL(error, SF_ERR_INPUT, "atol is %s; it must be at least 1e-100 and below 1",
                       sf_number(settings->atol).text);
    if (settings->max_degree < 0 || settings->max_degree > SF_MAX_ODE_DEGREE)
        return SF_FAIL(error, SF_ERR_INPUT, "max-degree is %d; it must be 0 to %d",
                       settings->max_degree, SF_MAX_ODE_DEGREE);
    return SF_OK;
}

sf_status sf_gas_advance(const sf_gas *gas, const sf_reactor_settings *settings, double dt,
                         sf_gas_states states, sf_error *error)
{
    SF_TRY(require(gas->chemistry, error));
    SF_TRY(sf_reactor_settings_check(settings, error));
    if (!(dt >= 0) || !isfinite(dt))
        return SF_FAIL(error, SF_ERR_INPUT, "the time step must be finite and not negative");
    double report[SF_ODE_REPORT_SIZE] = {0};
    const advance task = {settings, dt, states, report};
    const job work = {states.count,         states.temperature,
                      states.concentration, ADVANCE_BATCH,
                      SF_RECORD_FIELDS,     gas->workspace[settings->max_degree],
                      run_chemistry,        &task};
    SF_TRY(run_batches(gas, work, error));
    for (int what = SF_ODE_FAILURE + 1; states.report && what < SF_ODE_REPORT_SIZE; what++)
        states.report[what] += report[what];
    if (report[SF_ODE_FAILURE] == 0)
        return SF_OK;
    const size_t failed = (size_t)report[SF_ODE_FAILURE] - 1;
    return SF_FAIL(error, SF_ERR_NUMERICAL, "DGODE cannot advance state %zu, at %s K, by %s s",
                   failed, sf_number_rounded(states.temperature[failed], 6).text,
                   sf_number_rounded(dt, 6).text);
}
