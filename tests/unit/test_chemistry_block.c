/* The chemistry kernels on a block, on a CPU and through OpenCL, against one state at a time.
 *
 * `test_chemistry_block MECHANISM` tries another mechanism. */
#include "codelets/gas_program.h"
#include "codelets/launch.h"
#include "codelets/runtime.h"
#include "gas_checks.h"

#include <starpu.h>

enum {
    GROUPS = 3,
    NODES = 3,
    DIMENSION = 2,
    ELEMENTS = GROUPS * SF_LANES - 2,
    BROKEN_ELEMENT = 13,
    MAX_DEGREE = 4,
    BUFFERS = 6
};

static const double dt = 2e-7;
static const sf_teams teams = {2, 2};
static const char *mechanism_file = "h2-oconaire";

typedef struct {
    test_gas g;
    int fields;
    struct sf_launch launch;
    const sf_kernel *order_nodes, *chemistry, *heat_release;
    sf_arena arena;
    double *start, *state, *record, *report, *workspace, *order, *heat;
    size_t sizes[BUFFERS];
} block;

static double *at(double *array, int fields, int element, int field, int node)
{
    return &array[((element / SF_LANES * fields + field) * NODES + node) * SF_LANES +
                  element % SF_LANES];
}

static double read_node(const block *b, double *state, int element, int node, double *C)
{
    for (int i = 0; i < b->g.species; i++)
        C[i] = *at(state, b->fields, element, i, node);
    return *at(state, b->fields, element, SF_FIELD_TEMPERATURE(b->g.species, DIMENSION), node);
}

static void fill_block(block *b, size_t workspace)
{
    const size_t nodes = (size_t)GROUPS * SF_LANES * NODES;
    double **arrays[] = {&b->state, &b->record, &b->report, &b->workspace,
                         &b->order, &b->heat,   &b->start};
    const size_t sizes[] = {nodes * (size_t)b->fields,
                            nodes * SF_RECORD_FIELDS,
                            SF_ODE_REPORT_SIZE,
                            workspace * (size_t)(teams.count * teams.size),
                            nodes,
                            nodes};
    for (int i = 0; i <= BUFFERS; i++) {
        *arrays[i] = sf_arena_alloc(&b->arena, sizes[i % BUFFERS], sizeof(double));
        assert_non_null(*arrays[i]);
    }
    memcpy(b->sizes, sizes, sizeof sizes);
    const int temperature = SF_FIELD_TEMPERATURE(b->g.species, DIMENSION);
    for (int element = 0; element < GROUPS * SF_LANES; element++)
        for (int node = 0; node < NODES; node++) {
            for (int field = 0; field < b->fields; field++)
                *at(b->state, b->fields, element, field, node) = pow(10, uniform(-7, -2));
            *at(b->state, b->fields, element, temperature, node) = uniform(500, 2500);
        }
    *at(b->state, b->fields, BROKEN_ELEMENT, temperature, 1) = -1;
    *at(b->state, b->fields, ELEMENTS, temperature, 0) = -1; /* padding is not reported */
    memcpy(b->start, b->state, sizes[0] * sizeof(double));
}

static void run_kernels(void **buffers, void *argument)
{
    const block *b = argument;
    SUCCEEDS(sf_kernel_launch(b->heat_release, &b->launch, teams,
                              (void *[]){buffers[0], buffers[5]}, 2, &error));
    SUCCEEDS(sf_kernel_launch(b->order_nodes, &b->launch, (sf_teams){1, 3},
                              (void *[]){buffers[1], buffers[4], buffers[3]}, 3, &error));
    SUCCEEDS(sf_kernel_launch(b->chemistry, &b->launch, teams, buffers, 5, &error));
}

static void run_task(block *b)
{
    static struct starpu_codelet codelet = {
        .cpu_funcs = {run_kernels},
        .opencl_funcs = {run_kernels},
        .opencl_flags = {STARPU_OPENCL_ASYNC},
        .nbuffers = BUFFERS,
        .modes = {STARPU_RW, STARPU_RW, STARPU_RW, STARPU_RW, STARPU_RW, STARPU_RW}};
    double *const arrays[] = {b->state, b->record, b->report, b->workspace, b->order, b->heat};
    starpu_data_handle_t handles[BUFFERS];
    sf_runtime_resume();
    struct starpu_task *task = starpu_task_create();
    task->cl = &codelet;
    task->cl_arg = b;
    for (int i = 0; i < BUFFERS; i++) {
        starpu_vector_data_register(&handles[i], STARPU_MAIN_RAM, (uintptr_t)arrays[i],
                                    (uint32_t)b->sizes[i], sizeof(double));
        task->handles[i] = handles[i];
    }
    assert_int_equal(starpu_task_submit(task), 0);
    for (int i = 0; i < BUFFERS; i++)
        starpu_data_unregister(handles[i]);
}

static void check_node(const block *b, int element, int node, double tolerance)
{
    double C[MOST_SPECIES], found[MOST_SPECIES], rates[MOST_SPECIES], heat = 0, gross = 0;
    double T = read_node(b, b->start, element, node, C);
    const double guess = read_node(b, b->state, element, node, found);
    if (element >= SF_LANES && T > 0) {
        SUCCEEDS(sf_gas_evaluate(b->g.gas, 1, &T, C, (sf_gas_properties){.production_rates = rates},
                                 &error));
        for (int i = 0; i < b->g.species; i++) {
            const double formation =
                sf_species_caloric(&b->g.thermo, i, 298.15).energy + SF_GAS_CONSTANT * 298.15;
            heat -= formation * rates[i];
            gross += fabs(formation * rates[i]);
        }
        ASSERT_BELOW(fabs(*at(b->heat, 1, element, 0, node) - heat), 1e-11 * gross);
        SUCCEEDS(sf_gas_advance(b->g.gas, &(sf_reactor_settings)SF_REACTOR_DEFAULTS, dt,
                                (sf_gas_states){1, &T, C, NULL, 0, NULL}, &error));
    }
    ASSERT_BELOW(fabs(guess / T - 1), 1e-4);
    for (int i = 0; i < b->g.species; i++)
        ASSERT_BELOW(fabs(found[i] - C[i]), tolerance * (C[i] + 1e-8));
}

/* With no time to advance, the records stay those that the order was made from. */
static void check_order(block *b)
{
    enum {
        ORDERED = (GROUPS - 1) * NODES * SF_LANES
    };
    b->launch.number[SF_CHEMISTRY_DT] = 0;
    *at(b->record, SF_RECORD_FIELDS, SF_LANES + 1, SF_RECORD_ODE_STEP, 0) = 0;
    run_task(b);
    int order[ORDERED], seen[ORDERED] = {0}, changes = 0;
    memcpy(order, b->order, sizeof order);
    double previous = INFINITY;
    for (int k = 0; k < ORDERED; k++) {
        assert_in_range(order[k], 0, ORDERED - 1);
        assert_int_equal(seen[order[k]]++, 0);
        const int row = order[k] / SF_LANES, node = row % NODES;
        const int element = (1 + row / NODES) * SF_LANES + order[k] % SF_LANES;
        const bool frozen =
            *at(b->record, SF_RECORD_FIELDS, element, SF_RECORD_ODE_STEP, node) == 0;
        const double degree =
            frozen ? -1 : *at(b->record, SF_RECORD_FIELDS, element, SF_RECORD_ODE_DEGREE, node);
        assert_true(degree < previous || (degree == previous && order[k] > order[k - 1]));
        changes += degree < previous;
        previous = degree;
    }
    assert_true(changes >= 3);
}

static void check_device(sf_device_kind kind, double tolerance)
{
    block b = {.g = open_gas(mechanism_file, NULL, (sf_gas_options){true, true, false})};
    b.fields = SF_STATE_FIELDS(b.g.species, DIMENSION);
    b.launch = (struct sf_launch){
        {dt, 1e-6, 1e-12}, {NODES, DIMENSION, b.fields, MAX_DEGREE, ELEMENTS}, 1, GROUPS - 1};
    sf_gas_program program;
    sf_module *module = NULL;
    const int workers = kind == SF_CPU ? 1 : SF_DEFAULT_WORKERS;
    SUCCEEDS(sf_runtime_start(&(sf_runtime_options){workers, kind}, &error));
    SUCCEEDS(sf_gas_program_create(b.g.mechanism, false, &program, &error));
    SUCCEEDS(sf_modules_build(&program.chemistry, 1, &module, &error));
    SUCCEEDS(sf_module_kernel(module, "sf_order_nodes", &b.order_nodes, &error));
    SUCCEEDS(sf_module_kernel(module, "sf_chemistry", &b.chemistry, &error));
    SUCCEEDS(sf_module_kernel(module, "sf_heat_release", &b.heat_release, &error));
    fill_block(&b, sf_chemistry_workspace(&program, MAX_DEGREE));
    run_task(&b);

    assert_true(b.report[SF_ODE_FAILURE] == 1 + BROKEN_ELEMENT * NODES + 1);
    assert_true(sf_chemistry_work(b.report) > (ELEMENTS - SF_LANES) * NODES);
    for (int element = 0; element < ELEMENTS; element++)
        for (int node = 0; node < NODES; node++)
            check_node(&b, element, node, tolerance);
    check_order(&b);
    sf_module_free(module);
    SUCCEEDS(sf_runtime_stop(&error));
    sf_gas_program_free(&program);
    sf_arena_free(&b.arena);
    close_gas(&b.g);
}

/* Other round-off can tip a choice of step, so only DGODE's own tolerance is certain. */
static void opencl_agrees(void **state)
{
    (void)state;
    sf_device_list list;
    sf_list_devices(SF_OPENCL, &list);
    if (sf_keep_usable_devices(&list, &error) != SF_OK)
        skip();
    check_device(SF_OPENCL, 1e-6);
}

static void a_cpu_gives_the_same_bits(void **state)
{
    (void)state;
    check_device(SF_CPU, 0);
}

int main(int argc, char **argv)
{
    if (argc == 2)
        mechanism_file = argv[1];
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(opencl_agrees),
        cmocka_unit_test(a_cpu_gives_the_same_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
