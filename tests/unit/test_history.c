/* The history, the summary's figures, and who may write to a folder. */
#include "synthetic_run.h"

#include "io/front.h"

static double wave_place;

/* A flame-like front, whose middle temperature is at x = wave_place. */
static point_state wave_state(const double x[3], int degree)
{
    (void)degree;
    const double burnt = 0.5 - 0.5 * tanh((x[0] - wave_place) / 0.05);
    return (point_state){
        300 + 2000 * burnt, {400 * burnt}, {0.02 * (1 - burnt), 0.01 * (1 - burnt), 0.02 * burnt}};
}

static point_state step_state(const double x[3], int degree)
{
    (void)degree;
    return (point_state){x[0] > 0.2 && x[0] < 0.6 ? 2000 : 300, {0}, {0.01, 0.01, 0}};
}

static double locate(run_options options, sf_front front)
{
    synthetic_run *run = make_run(options);
    double quantities[SF_SHOW_SPECIES + 3];
    const double position = sf_front_locate(&front, &run->variables, &run->solution, quantities);
    free_run(run);
    return position;
}

static void fronts_are_found_inside_elements(void **state)
{
    (void)state;
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++) {
        const run_options options = {.shape = shape,
                                     .degree = 3,
                                     .cells = 3,
                                     .block_elements = 8,
                                     .state = polynomial_state};
        /* The surface of this level is a plane, which starts where y is least and z most. */
        const double level = 1000 + 900 * pow(0.45, 3), z = sf_shape_dimension(shape) == 3;
        assert_near(locate(options, (sf_front){"", SF_SHOW_TEMPERATURE, level, 0, true}),
                    (0.25 - 0.2 * z) / 0.5, 1e-10);
        const double y = shape != SF_LINE;
        for (int i = 0; i < 3; i++) {
            const sf_front line = {"", SF_SHOW_TEMPERATURE, level, .on_line = true,
                                   .through = {0, 0.21 * i, 0.5 * i}};
            assert_near(locate(options, line), (0.25 + 0.3 * 0.21 * i * y - 0.1 * i * z) / 0.5,
                        1e-10);
        }
        assert_true(isnan(locate(options, (sf_front){"", SF_SHOW_TEMPERATURE, 5000, 0, false})));
    }
    const run_options slab = {.degree = 2, .cells = 7, .block_elements = 8, .state = step_state};
    const double last = locate(slab, (sf_front){"", SF_SHOW_TEMPERATURE, 1000, 0, false});
    const double first = locate(slab, (sf_front){"", SF_SHOW_TEMPERATURE, 1000, 0, true});
    assert_true(last > 4 / 7.0 && last < 4.5 / 7 && first > 1 / 7.0 && first < 1.5 / 7);
}

static sf_probe probe = {"mid,dle", {0.5, 0.3}, "case.yaml", 12};
static sf_front front = {"flame", SF_SHOW_TEMPERATURE, 1300, 0, false};

/* The wave runs at 2000 m/s, and the blocks move on by a rank at every step. */
static synthetic_run *wave_at(sf_shape shape, int step)
{
    wave_place = 0.3 + 0.02 * step;
    synthetic_run *run = make_run((run_options){.shape = shape,
                                                .degree = 4,
                                                .cells = 20,
                                                .block_elements = 16,
                                                .deal = step - 1,
                                                .state = wave_state});
    run->solution.timeline =
        (sf_timeline){.time = 1e-5 * step, .step = step, .last_step = 1e-5, .planned_step = 1e-5};
    return run;
}

static void finish(sf_output *output, const synthetic_run *run, sf_run_outcome outcome)
{
    static const sf_task_interval tasks[] = {
        {0, 0, 0, 0, 1}, {0, 1, 1, 0.5, 2}, {1, 0, 1, 0.2, 1.4}};
    const sf_run_statistics statistics = {
        .loop_seconds = 2,
        .codelet_count = 2,
        .codelets = {{"face", {3}, 1}, {"chemistry", {2, 1}, 2.7}},
        .idle_share = 0.3,
        .imbalance = 1,
        .ranks = 2,
        .workers = {3},
        .interval_count = 3,
        .intervals = tasks};
    const sf_run_ending ending = {outcome, outcome ? "<SIGTERM> \xff\n" : NULL, &statistics};
    assert_ok(sf_output_finish(output, &run->solution, &ending, &last_error));
}

/* Takes a checkpoint at step 4 only, as if the run were killed later. */
static void advance(sf_output *output, sf_shape shape, int first, int last)
{
    for (int step = first; step <= last; step++) {
        synthetic_run *run = wave_at(shape, step);
        assert_ok(sf_output_history(output, &run->solution, &last_error));
        if (step % 2 == 0)
            assert_ok(sf_output_snapshot(output, &run->solution, &last_error));
        if (step == 4)
            assert_ok(sf_output_checkpoint(output, &run->solution, &run->solution, &last_error));
        if (step == last)
            finish(output, run, shape == SF_LINE ? SF_RUN_COMPLETE : SF_RUN_STOPPED);
        free_run(run);
    }
    sf_output_free(output);
}

static double cell(const sf_table *table, const char *name, int row)
{
    const double *column = sf_table_column(table, "", name);
    assert_true(column && (size_t)row < table->rows);
    return column ? column[row] : NAN;
}

static void check_history(const sf_table *table)
{
    assert_int_equal(table->rows, 7);
    for (int step = 0; step < 7; step++) {
        wave_place = 0.3 + 0.02 * step;
        assert_near(cell(table, "step", step), step, 0);
        assert_near(cell(table, "front_flame", step), wave_place, 2e-5);
        assert_near(cell(table, "T_min", step), 300, 1e-3);
        assert_near(cell(table, "element_H", step), 0.04, 1e-16);
        assert_true(cell(table, "drift_mass", step) < 1e-15);
        assert_true(cell(table, "drift_energy", step) >= 0.01 * step);
        if (step <= 4)
            assert_true(isnan(cell(table, "probe_mid,dle_T", step)));
        else
            assert_near(cell(table, "probe_mid,dle_T", step),
                        wave_state(probe.position, 4).temperature, 1e-9);
    }
}

static void a_restart_continues_the_folder(void **state)
{
    (void)state;
    for (sf_shape shape = SF_LINE; shape <= SF_QUAD; shape += 2) {
        const sf_path folder = test_path(sf_shape_name(shape));
        sf_output_options options = output_options(&folder);
        options.monitors = (sf_monitors){.front_count = 1, .fronts = &front, .probes = &probe};
        synthetic_run *run = wave_at(shape, 0);
        advance(open_output(options, run), shape, 0, 9);

        sf_restart *restart;
        assert_ok(sf_checkpoint_read(folder.text, &run->solution, &restart, &last_error));
        options.restart = restart;
        options.monitors.probe_count = 1;
        probe.position[1] = shape == SF_LINE ? 0 : 0.3;
        advance(open_output(options, run), shape, 4, 6);

        const sf_path history = sf_path_in(folder.text, SF_HISTORY_NAME);
        sf_table table;
        int64_t *numbers;
        int count;
        assert_ok(sf_table_read(history.text, &run->arena, &table, &last_error));
        check_history(&table);
        assert_ok(sf_folder_snapshots(folder.text, &run->arena, &numbers, &count, &last_error));
        assert_int_equal(count, 4);
        sf_restart_free(restart);
        free_run(run);
    }
}

static void a_history_cut_short_keeps_its_whole_rows(void **state)
{
    (void)state;
    char text[] = "step, \"a\"\"b\"\r\n1,2\r\n\r\n,\r\n2, \r\n3,4.5";
    const sf_path path = test_path("cut.csv");
    if (sf_rank() != 0)
        return;
    sf_arena arena = {0};
    sf_table table;
    assert_ok(sf_file_write(path.text, &(sf_buffer){text, strlen(text)}, &last_error));
    assert_ok(sf_table_read(path.text, &arena, &table, &last_error));
    assert_int_equal(table.rows, 2);
    assert_near(cell(&table, "a\"b", 0), 2, 0);
    assert_true(isnan(cell(&table, "a\"b", 1)));
    sf_arena_free(&arena);
}

static void refuse_to_open(sf_output_options options, const synthetic_run *run, const char *cause)
{
    sf_output *output;
    assert_refused(sf_output_open(&options, &run->solution, &output, &last_error), SF_ERR_INPUT,
                   cause);
    sf_output_free(output);
}

static void other_results_are_not_overwritten(void **state)
{
    (void)state;
    const sf_path folder = test_path("guarded/inner"), other = test_path("other");
    const sf_path snapshot = sf_snapshot_path(folder.text, 0);
    synthetic_run *run = wave_at(SF_LINE, 0);
    sf_output_options options = output_options(&folder);
    options.monitors =
        (sf_monitors){.probe_count = 1, .probes = &(sf_probe){"far", {1.5}, "case.yaml", 12}};
    refuse_to_open(options, run, "case.yaml:12: the probe 'far'");
    assert_false(sf_file_exists(folder.text));

    options = output_options(&folder);
    sf_output *output = open_output(options, run);
    refuse_to_open(options, run, "another run is writing");
    advance(output, SF_LINE, 0, 4);
    refuse_to_open(options, run, "--force");

    advance(open_output(output_options(&other), run), SF_LINE, 4, 4);
    sf_restart *restart;
    assert_ok(sf_checkpoint_read(other.text, &run->solution, &restart, &last_error));
    options.restart = restart;
    refuse_to_open(options, run, "--force");
    assert_true(sf_file_exists(snapshot.text));
    options.force = true;
    sf_output_free(open_output(options, run));
    assert_false(sf_file_exists(snapshot.text));
    sf_restart_free(restart);
    free_run(run);
}

static int run_group(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fronts_are_found_inside_elements),
        cmocka_unit_test(a_restart_continues_the_folder),
        cmocka_unit_test(a_history_cut_short_keeps_its_whole_rows),
        cmocka_unit_test(other_results_are_not_overwritten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

int main(int argc, char **argv)
{
    return run_output_tests(argc, argv, run_group);
}
