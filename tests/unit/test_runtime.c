/* The runtime and kernel launches, on each kind of device that is present.
 *
 * Drivers start once in a process, so a test that runs on the CPU alone comes last. */
#include "base/config.h"
#include "codelets/launch.h"
#include "codelets/nvrtc.h"
#include "codelets/runtime.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>
#include <starpu.h>

enum {
    GROUPS = 11,
    ROWS = 5,
    SIZE = GROUPS * ROWS * SF_LANES,
    TEAMS = 3,
    STEPS = 20
};

/* Reverses the rows through the team's scratch, so it is wrong without working barriers. */
static const sf_named_text texts[] = {
    {"generated/reverse.h",
     "#include \"kernels/device.h\"\n"
     "KERNEL reverse(struct sf_launch launch, GLOBAL double *data, GLOBAL double *scratch,\n"
     "               GLOBAL const double *absent) {\n"
     "    GLOBAL real *copy = team_rows(scratch, 5);\n"
     "    FOR_TILES(tile, launch) {\n"
     "        GLOBAL real *rows = tile_of(data, tile, 5);\n"
     "        FOR_ITEMS(row, 5) AT(copy, row) = AT(rows, row);\n"
     "        SYNC();\n"
     "        FOR_ITEMS(row, 5)\n"
     "            AT(rows, row) = AT(copy, 4 - row) + launch.number[3] * (absent ? 0 : "
     "launch.integer[5]);\n"
     "        SYNC();\n"
     "    }\n"
     "}\n"},
    {"generated/wrong.h", "#ifdef __OPENCL_VERSION__\nundeclared x;\n#endif\n"},
    {NULL, NULL},
};
static const sf_program reverse = {"generated/reverse.h", texts};
static const struct sf_launch arguments = {
    .number[3] = 0.5, .integer[5] = 2, .first = 1, .count = GROUPS - 2};

static sf_error error;
static const sf_kernel *kernel;
static int launches[SF_ALL_DEVICES];

static void run_kernel(void **buffers, void *team_size)
{
    void *const vectors[] = {buffers[0], buffers[1], NULL};
    const sf_teams teams = {TEAMS, *(const int *)team_size};
    if (sf_kernel_launch(kernel, &arguments, teams, vectors, 3, &error) == SF_OK)
        launches[sf_current_device()]++;
}

static struct starpu_codelet codelet = {
    .cpu_funcs = {run_kernel},
    .opencl_funcs = {run_kernel},
    .opencl_flags = {STARPU_OPENCL_ASYNC},
    .cuda_funcs = {run_kernel},
    .cuda_flags = {STARPU_CUDA_ASYNC},
    .nbuffers = 2,
    .modes = {STARPU_RW, STARPU_SCRATCH},
};

/* Gives the tasks to the workers in turn. Returns the bytes that moved. */
static int64_t run_tasks(double *data)
{
    static int team_sizes[] = {1, 2, 7, 1 << 20};
    starpu_data_handle_t handle = NULL, scratch = NULL;
    sf_runtime_resume();
    sf_runtime_bytes_moved();
    starpu_vector_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)data, SIZE, sizeof(double));
    starpu_vector_data_register(&scratch, -1, 0, TEAMS * ROWS * SF_LANES, sizeof(double));
    for (unsigned step = 0; step < STEPS; step++) {
        struct starpu_task *task = starpu_task_create();
        task->cl = &codelet;
        task->cl_arg = &team_sizes[step / 2 % 4];
        task->handles[0] = handle;
        task->handles[1] = scratch;
        task->execute_on_a_specific_worker = 1;
        task->workerid = step % starpu_worker_get_count();
        assert_int_equal(starpu_task_submit(task), 0);
    }
    starpu_data_unregister(handle);
    starpu_data_unregister(scratch);
    return sf_runtime_bytes_moved();
}

static int64_t check_results(const sf_runtime_options *options)
{
    static _Alignas(64) double data[SIZE], scratch[ROWS * SF_LANES];
    for (int i = 0; i < SIZE; i++)
        data[i] = i;
    memset(launches, 0, sizeof launches);
    sf_module *module = NULL;
    if (sf_runtime_start(options, &error) || sf_modules_build(&reverse, 1, &module, &error) ||
        sf_module_kernel(module, "reverse", &kernel, &error))
        fail_msg("%s", error.message);
    const int64_t moved = run_tasks(data);
    sf_kernel_call(kernel, &arguments, (void *[]){data, scratch, NULL}, 3);
    sf_module_free(module);

    for (int i = 0; i < SIZE; i++) {
        const int group = i / (ROWS * SF_LANES), row = i / SF_LANES % ROWS;
        const int mirrored = i + (ROWS - 1 - 2 * row) * SF_LANES;
        assert_true(data[i] == (group == 0 || group == GROUPS - 1 ? i : mirrored + STEPS + 1));
    }
    return moved;
}

static bool is_present(sf_device_kind kind)
{
    sf_device_list list;
    sf_list_devices(kind, &list);
    return sf_keep_usable_devices(&list, &error) == SF_OK;
}

static void runs_alone(sf_device_kind kind)
{
    if (!is_present(kind))
        skip();
    const int64_t moved = check_results(&(sf_runtime_options){SF_DEFAULT_WORKERS, kind});
    assert_int_equal(launches[kind], STEPS);
    if (sf_runtime_current()->devices.count == 1)
        assert_int_equal(moved, 2 * sizeof(double[SIZE]));
    assert_int_equal(sf_runtime_check_memory(1 << 20, 1 << 20, &error), SF_OK);
    assert_int_equal(sf_runtime_check_memory(SIZE_MAX, 1, &error), SF_ERR_SYSTEM);
    assert_int_equal(sf_runtime_check_memory(1, SIZE_MAX, &error), SF_ERR_SYSTEM);
    assert_non_null(strstr(error.message, "too little memory"));
}

static void cuda_runs_alone(void **state)
{
    (void)state;
    runs_alone(SF_CUDA);
}

static void opencl_runs_alone(void **state)
{
    (void)state;
    runs_alone(SF_OPENCL);
    sf_module *module = NULL;
    assert_int_equal(
        sf_modules_build(&(sf_program){"generated/wrong.h", texts}, 1, &module, &error),
        SF_ERR_SYSTEM);
    assert_non_null(strstr(error.message, "generated/wrong.h:2"));
}

static void opencl_runs_beside_a_cpu(void **state)
{
    (void)state;
    if (!is_present(SF_OPENCL))
        skip();
    check_results(&(sf_runtime_options){1, SF_OPENCL});
    assert_true(launches[SF_CPU] > 0 && launches[SF_OPENCL] > 0);
}

static void cpus_run_alone(void **state)
{
    (void)state;
    assert_int_equal(check_results(&(sf_runtime_options){2, SF_CPU, "static"}), 0);
    assert_int_equal(launches[SF_CPU], STEPS);
}

static void bad_requests_are_refused(void **state)
{
    (void)state;
    assert_int_equal(sf_runtime_start(&(sf_runtime_options){0, SF_CPU}, &error), SF_ERR_INPUT);
    assert_int_equal(sf_runtime_start(&(sf_runtime_options){9999, SF_CPU}, &error), SF_ERR_INPUT);
    assert_int_equal(sf_runtime_start(&(sf_runtime_options){1, SF_CPU, "best"}, &error),
                     SF_ERR_INPUT);
    assert_non_null(strstr(error.message, "dmda"));
    if (!is_present(SF_CUDA))
        assert_int_equal(sf_runtime_start(&(sf_runtime_options){1, SF_CUDA}, &error),
                         SF_ERR_SYSTEM);
    assert_null(sf_runtime_current());
    assert_null(getenv("STARPU_SCHED"));
}

static void an_unusable_gpu_is_not_replaced_by_the_cpu(void **state)
{
    (void)state;
    sf_device_list list = {
        SF_OPENCL, 2, {{.name = "small", .obstacle = "no doubles"}, {.is_cpu = true}}};
    assert_int_equal(sf_keep_usable_devices(&list, &error), SF_ERR_SYSTEM);
    assert_string_equal(error.message, "the OpenCL device 'small' cannot be used: no doubles");
}

static void ranks_get_near_devices_evenly(void **state)
{
    (void)state;
    const unsigned crossed[] = {0xc, 0x3}, lopsided[] = {2, 2, 2, 1}, unknown[16] = {0};
    assert_int_equal(sf_devices_of_rank(0, 2, 4, crossed), 0xc);
    assert_int_equal(sf_devices_of_rank(1, 2, 4, crossed), 0x3);
    for (int rank = 0; rank < 4; rank++)
        assert_int_equal(sf_devices_of_rank(rank, 4, 2, lopsided), rank < 2 ? 2 : 1);
    for (int ranks = 1; ranks <= 16; ranks++) {
        for (int devices = 1; devices <= 8; devices++) {
            unsigned used = 0;
            for (int rank = 0; rank < ranks; rank++) {
                const unsigned mine = sf_devices_of_rank(rank, ranks, devices, unknown);
                assert_in_range(__builtin_popcount(mine), 1, (devices + ranks - 1) / ranks);
                assert_true(ranks > devices || !(used & mine));
                used |= mine;
            }
            assert_int_equal(used, (1u << devices) - 1);
        }
    }
}

static void cuda_compiles_without_a_device(void **state)
{
    (void)state;
#ifndef SF_NVRTC_LIBRARY
    skip();
#endif
    sf_buffer source = {0}, cubin = {0};
    assert_int_equal(sf_program_source(&reverse, &source, &error), SF_OK);
    if (sf_nvrtc_compile(source.text, "sm_80", &cubin, &error) ||
        sf_nvrtc_report(source.text, "sm_90", &error))
        fail_msg("%s", error.message);
    assert_memory_equal(cubin.text, "\177ELF", 4);
    assert_int_equal(sf_nvrtc_report(source.text, "sm_1", &error), SF_ERR_INPUT);
    assert_int_equal(sf_nvrtc_report("#line 7 \"a.h\"\nwrong;", "sm_80", &error), SF_ERR_SYSTEM);
    assert_non_null(strstr(error.message, "a.h(7)"));
    sf_buffer_free(&source);
    sf_buffer_free(&cubin);
}

static int stop(void **state)
{
    (void)state;
    return (int)sf_runtime_stop(&error);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_requests_are_refused),
        cmocka_unit_test(an_unusable_gpu_is_not_replaced_by_the_cpu),
        cmocka_unit_test(ranks_get_near_devices_evenly),
        cmocka_unit_test(cuda_compiles_without_a_device),
        cmocka_unit_test_teardown(opencl_runs_alone, stop),
        cmocka_unit_test_teardown(opencl_runs_beside_a_cpu, stop),
        cmocka_unit_test_teardown(cuda_runs_alone, stop),
        cmocka_unit_test_teardown(cpus_run_alone, stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
