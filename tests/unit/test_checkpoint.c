/* Checkpoints: the same bits on any layout, conversions, and damage. */
#include "synthetic_run.h"

#include "io/snapshot.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

static const run_options usual = {
    .shape = SF_TRI, .degree = 2, .cells = 5, .block_elements = 16, .state = polynomial_state};
static const sf_timeline timeline = {1e-6, 40, 2e-8, 3e-8, 1e-8, {4e-8, 5e-8}};

static sf_path write_checkpoint(const char *name, synthetic_run *standing, synthetic_run *finished)
{
    const sf_path folder = test_path(name);
    standing->solution.timeline = finished->solution.timeline = timeline;
    standing->solution.totals = (sf_run_totals){290, 6000, 0, 1, 2, 3};
    sf_output *output = open_output(output_options(&folder), standing);
    assert_ok(sf_output_checkpoint(output, &standing->solution, &finished->solution, &last_error));
    sf_output_free(output);
    return sf_path_in(folder.text, SF_CHECKPOINT_NAME);
}

static sf_status read_into(const sf_path *path, synthetic_run *run)
{
    sf_restart *restart;
    const sf_status status = sf_checkpoint_read(path->text, &run->solution, &restart, &last_error);
    sf_restart_free(restart);
    return status;
}

static synthetic_run *restarted(const sf_path *path, run_options options)
{
    options.state = NULL;
    synthetic_run *run = make_run(options);
    assert_ok(read_into(path, run));
    return run;
}

static point_state hotter_state(const double x[3], int degree)
{
    point_state at = polynomial_state(x, degree);
    at.temperature += 100;
    return at;
}

static void any_layout_gets_the_same_bits(void **state)
{
    (void)state;
    run_options other = usual;
    other.state = hotter_state;
    synthetic_run *standing = make_run(usual), *finished = make_run(other);
    const sf_path path = write_checkpoint("bits", standing, finished);
    const uint64_t hash = sf_solution_hash(&standing->variables, &standing->solution);
    assert_int_not_equal(hash, sf_solution_hash(&finished->variables, &finished->solution));
    for (other = usual, other.deal = -1; other.deal < 2; other.deal++, other.block_elements += 9) {
        synthetic_run *read = restarted(&path, other), *expected = make_run(other);
        assert_memory_equal(&read->solution.timeline, &timeline, sizeof timeline);
        assert_memory_equal(&read->solution.totals, &standing->solution.totals,
                            sizeof(sf_run_totals));
        assert_int_equal(sf_solution_hash(&read->variables, &read->solution), hash);
        for (int b = 0; b < read->solution.block_count; b++) {
            const sf_block_fields *found = &read->solution.blocks[b],
                                  *made = &expected->solution.blocks[b];
            const size_t field = sizeof(double[SF_LANES]) *
                                 (size_t)(found->block->groups * found->block->reference->nodes);
            assert_memory_equal(found->state, made->state,
                                field * (size_t)sf_state_fields(&read->variables));
            assert_memory_equal(found->record, made->record, field * SF_RECORD_FIELDS);
        }
        free_run(read);
        free_run(expected);
    }
    free_run(standing);
    free_run(finished);
}

static void compare_fields(const synthetic_run *found, const synthetic_run *expected, int first,
                           int end)
{
    for (int b = 0; b < found->solution.block_count; b++) {
        const sf_block *block = found->solution.blocks[b].block;
        for (int i = 0; i < block->elements * block->reference->nodes; i++)
            for (int field = first; field < end; field++) {
                const int element = i % block->elements, node = i / block->elements;
                const double value = *state_at(expected, b, element, field, node);
                assert_near(*state_at(found, b, element, field, node), value, 1e-12 * fabs(value));
            }
    }
}

static point_state quadratic_state(const double x[3], int degree)
{
    (void)degree;
    return polynomial_state(x, 2);
}

static void a_changed_run_starts_from_the_finished_state(void **state)
{
    (void)state;
    run_options options = usual;
    options.state = hotter_state;
    synthetic_run *standing = make_run(options), *finished = make_run(usual);
    const sf_path path = write_checkpoint("changed", standing, finished);
    for (int change = 0; change < 3; change++) {
        options = usual;
        options.state = quadratic_state;
        options.more_species = change < 2;
        options.smooth_fit = change == 1;
        options.degree = change == 2 ? 4 : 2;
        synthetic_run *read = restarted(&path, options), *expected = make_run(options);
        const int energy = sf_conserved_fields(&read->variables) - 1;
        /* Energy and temperature are of too high a degree to be interpolated exactly. */
        compare_fields(read, expected, 0, change == 2 ? energy : energy + 2);
        const sf_timeline *found = &read->solution.timeline;
        assert_true(found->step == 40 && found->limit[0] == 0 && found->chemistry_owed == 0);
        free_run(read);
        free_run(expected);
    }
    free_run(standing);
    free_run(finished);
}

static point_state jump_state(const double x[3], int degree)
{
    (void)degree;
    return x[0] + 0.3 * x[1] < 0.53 ? (point_state){300, {0}, {0.02, 0.01, 0}}
                                    : (point_state){3000, {900}, {0, 1e-15, 0.02}};
}

static sf_conservation totals_of(synthetic_run *run)
{
    sf_conservation totals;
    assert_ok(
        sf_conservation_start(&run->variables, &run->solution, &run->arena, &totals, &last_error));
    return totals;
}

static void assert_admissible(const synthetic_run *run, int b, int element, int node)
{
    double concentration[3], energy = *state_at(run, b, element, 5, node);
    for (int s = 0; s < 3; s++) {
        concentration[s] = *state_at(run, b, element, s, node);
        assert_true(concentration[s] >= 0);
    }
    for (int axis = 0; axis < 2; axis++)
        energy -= pow(*state_at(run, b, element, 3 + axis, node), 2) /
                  (2 * sf_mixture_density(&run->thermo, concentration));
    assert_true(energy > sf_mixture_caloric(&run->thermo, concentration, 149).energy);
}

static void another_degree_conserves_and_stays_admissible(void **state)
{
    (void)state;
    run_options options = {
        .shape = SF_QUAD, .degree = 3, .cells = 5, .block_elements = 16, .state = jump_state};
    synthetic_run *old = make_run(options);
    const sf_path path = write_checkpoint("degrees", old, old);
    const sf_conservation before = totals_of(old);
    for (options.degree = 0; options.degree <= SF_MAX_DEGREE; options.degree++) {
        synthetic_run *run = restarted(&path, options);
        const sf_conservation after = totals_of(run);
        for (int i = 0; i < before.count; i++)
            assert_near(after.totals[i].latest, before.totals[i].latest,
                        1e-13 * before.totals[i].scale);
        for (int b = 0; b < run->solution.block_count; b++) {
            const sf_block *block = run->solution.blocks[b].block;
            for (int i = 0; i < block->elements * block->reference->nodes; i++)
                assert_admissible(run, b, i % block->elements, i / block->elements);
        }
        free_run(run);
    }
    free_run(old);
}

static void foreign_checkpoints_are_refused(void **state)
{
    (void)state;
    run_options options = usual;
    options.more_species = true;
    synthetic_run *rich = make_run(options), *poor = make_run(usual);
    options.cells++;
    synthetic_run *finer = make_run(options);
    const sf_path path = write_checkpoint("foreign", rich, rich), nothing = test_path("nothing");
    const sf_path text = test_path("foreign/" SF_HISTORY_NAME), snapshot = test_path("snapshot");
    assert_ok(sf_snapshot_write(snapshot.text, 0, &rich->variables, &rich->solution, &last_error));
    assert_refused(read_into(&path, poor), SF_ERR_INPUT, "species 'N2'");
    assert_refused(read_into(&path, finer), SF_ERR_INPUT, "another mesh");
    assert_refused(read_into(&nothing, rich), SF_ERR_INPUT, "No such file");
    assert_refused(read_into(&text, rich), SF_ERR_INPUT, "not an HDF5 file");
    assert_refused(read_into(&snapshot, rich), SF_ERR_INPUT, "but a snapshot");
    free_run(rich);
    free_run(poor);
    free_run(finer);
}

static void flip_bit(const sf_path *path, off_t offset)
{
    wait_for_all();
    if (sf_rank() == 0) {
        const int file = open(path->text, O_RDWR);
        unsigned char byte = 0;
        assert_int_equal(pread(file, &byte, 1, offset), 1);
        byte ^= 16;
        assert_int_equal(pwrite(file, &byte, 1, offset), 1);
        close(file);
    }
    wait_for_all();
}

/* A flipped bit is refused, or lies where it changes nothing. */
static void damage_is_never_read_as_data(void **state)
{
    (void)state;
    synthetic_run *run = make_run(usual);
    const sf_path path = write_checkpoint("damaged", run, run);
    const uint64_t hash = sf_solution_hash(&run->variables, &run->solution);
    struct stat file;
    assert_int_equal(stat(path.text, &file), 0);
    int refusals = 0;
    for (off_t offset = 0; offset<file.st_size; offset += sf_rank_count()> 1 ? 4999 : 151) {
        flip_bit(&path, offset);
        const sf_status status = read_into(&path, run);
        refusals += status == SF_ERR_INPUT;
        if (status != SF_ERR_INPUT) {
            assert_ok(status);
            assert_int_equal(sf_solution_hash(&run->variables, &run->solution), hash);
            assert_memory_equal(&run->solution.timeline, &timeline, sizeof timeline);
        }
        flip_bit(&path, offset);
    }
    assert_true(refusals > 3);
    assert_int_equal(truncate(path.text, file.st_size - 8), 0);
    assert_refused(read_into(&path, run), SF_ERR_INPUT, "cut short");
    free_run(run);
}

/* Stands in for a full disk. Returns the limit before. */
static rlim_t limit_file_size(rlim_t bytes)
{
    struct rlimit limit;
    assert_true(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &limit), 0);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){bytes, limit.rlim_max}), 0);
    return limit.rlim_cur;
}

static void no_room_leaves_the_last_checkpoint(void **state)
{
    (void)state;
    const sf_path folder = test_path("full"),
                  partial = test_path("full/" SF_CHECKPOINT_NAME SF_PARTIAL);
    synthetic_run *run = make_run(usual);
    sf_solution *solution = &run->solution;
    sf_output *output = open_output(output_options(&folder), run);
    assert_ok(sf_output_checkpoint(output, solution, solution, &last_error));
    solution->timeline.step = 7;
    const rlim_t before = limit_file_size(20000);
    const sf_status status = sf_output_checkpoint(output, solution, solution, &last_error);
    limit_file_size(before);
    assert_refused(status, SF_ERR_SYSTEM, "intact");
    assert_false(sf_file_exists(partial.text));
    assert_ok(read_into(&folder, run));
    assert_int_equal(solution->timeline.step, 0);
    sf_output_free(output);
    free_run(run);
}

/* The room is there when it is checked, and gone when it is needed. The program must still end
 * normally, which with HDF5 is not a matter of course. */
static void a_write_that_fails_midway_leaves_the_last_checkpoint(void **state)
{
    (void)state;
    static const double zeros[10000];
    synthetic_run *run = make_run(usual);
    const sf_path path = write_checkpoint("midway", run, run);
    sf_h5_file file;
    assert_ok(sf_h5_create(path.text, sizeof zeros, &file, &last_error));
    const sf_h5_table table = sf_h5_define(&file, "zeros", SF_H5_DOUBLE, 10000, 1);
    const rlim_t before = limit_file_size(20000);
    sf_h5_write(&file, &table, 0, 10000, zeros);
    const sf_status status = sf_h5_commit(&file, true, &last_error);
    limit_file_size(before);
    assert_refused(status, SF_ERR_SYSTEM, "intact");
    assert_ok(read_into(&path, run));
    free_run(run);
}

static void export_is_the_finished_state_in_mesh_order(void **state)
{
    (void)state;
    run_options options = {
        .degree = 2, .cells = 150, .block_elements = 16, .state = polynomial_state};
    synthetic_run *standing = make_run(options);
    options.state = hotter_state;
    synthetic_run *finished = make_run(options);
    const sf_path path = write_checkpoint("export", standing, finished),
                  csv = test_path("export.csv");
    assert_refused(sf_checkpoint_export(path.text, path.text, &last_error), SF_ERR_INPUT, "itself");
    assert_ok(sf_ranks_agree(
        sf_rank() ? SF_OK : sf_checkpoint_export(path.text, csv.text, &last_error), &last_error));
    sf_table table;
    assert_ok(sf_table_read(csv.text, &standing->arena, &table, &last_error));
    assert_int_equal(table.rows, 450);
    for (int row = 0; row < 450; row++) {
        const double x[3] = {(floor(row / 3.0) + row % 3 / 2.0) / 150};
        const point_state at = hotter_state(x, 2);
        const double hydrogen = 2.016 * at.concentration[0], density = hydrogen + 31.998 * 0.01;
        const double pressure = SF_GAS_CONSTANT * at.temperature * (at.concentration[0] + 0.01);
        const double expected[] = {x[0],
                                   0,
                                   0,
                                   density,
                                   100,
                                   0,
                                   0,
                                   pressure,
                                   at.temperature,
                                   x[0] > 0.55 + 1e-9 ? 2 : 0,
                                   hydrogen / density,
                                   1 - hydrogen / density,
                                   0};
        assert_int_equal(table.columns, sizeof expected / sizeof *expected);
        for (int column = 0; column < table.columns && fabs(x[0] - 0.55) > 1e-9; column++)
            assert_near(table.values[column * 450 + row], expected[column],
                        1e-13 * expected[column]);
    }
    free_run(standing);
    free_run(finished);
}

static int run_group(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_layout_gets_the_same_bits),
        cmocka_unit_test(a_changed_run_starts_from_the_finished_state),
        cmocka_unit_test(another_degree_conserves_and_stays_admissible),
        cmocka_unit_test(foreign_checkpoints_are_refused),
        cmocka_unit_test(damage_is_never_read_as_data),
        cmocka_unit_test(no_room_leaves_the_last_checkpoint),
        cmocka_unit_test(a_write_that_fails_midway_leaves_the_last_checkpoint),
        cmocka_unit_test(export_is_the_finished_state_in_mesh_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

int main(int argc, char **argv)
{
    return run_output_tests(argc, argv, run_group);
}
