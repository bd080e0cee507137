/* Snapshots of every shape and degree. tests/test_output.py has VTK read the same files. */
#include "synthetic_run.h"

#include "io/lagrange.h"
#include "io/snapshot_read.h"

static void simplices_tile_each_cell(void **state)
{
    (void)state;
    static const int in_unit_cell[SF_SHAPES] = {1, 1, 2, 1, 6, 3};
    static sf_lagrange_cell cell;
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++)
        for (int degree = 1; degree <= SF_MAX_DEGREE; degree++) {
            sf_lagrange_cell_make(shape, degree, &cell);
            assert_int_equal(cell.points, sf_shape_nodes(shape, degree));
            assert_int_equal(cell.simplices,
                             in_unit_cell[shape] * lround(pow(degree, cell.dimension)));
        }
}

static void write_snapshot(const run_options *options, const sf_path *folder)
{
    synthetic_run *run = make_run(*options);
    run->solution.timeline.time = 2.5e-6;
    sf_output *output = open_output(output_options(folder), run);
    assert_ok(sf_output_snapshot(output, &run->solution, &last_error));
    sf_output_free(output);
    free_run(run);
}

/* The slice is linear between points, so it is exact at degree 1 and close otherwise. */
static void check_slice(sf_snapshot *snapshot, int dimension, int degree)
{
    enum {
        SIZE = 23
    };
    const sf_slice slice = {{0, 1, 2}, {0, 0}, {1, 1}, dimension == 3 ? 0.5 : 0, {SIZE, SIZE}};
    double pixels[SIZE][SIZE];
    assert_ok(sf_snapshot_slice(snapshot, &slice, 1, &(sf_snapshot_field){"", "T", 1, 0}, pixels[0],
                                &last_error));
    for (int row = 0; row < SIZE; row++)
        for (int column = 0; column < SIZE; column++) {
            const double x[3] = {(column + 0.5) / SIZE, (row + 0.5) / SIZE, slice.depth};
            assert_near(pixels[row][column], polynomial_state(x, degree).temperature,
                        degree < 2 ? 1e-9 : 15);
        }
}

static void check_profile(sf_snapshot *snapshot, int degree)
{
    sf_profile_points line;
    double *temperature;
    assert_ok(sf_snapshot_line(snapshot, &snapshot->file.arena, &line, &last_error));
    assert_ok(sf_snapshot_profile(snapshot, &line, &(sf_snapshot_field){"", "T", 1, 0},
                                  &snapshot->file.arena, &temperature, &last_error));
    for (size_t i = 0; i < line.count; i++) {
        assert_true(i == 0 || line.x[i] > line.x[i - 1] - 1e-15);
        assert_near(temperature[i], polynomial_state((double[3]){line.x[i]}, degree).temperature,
                    1e-9);
    }
}

static void snapshots_hold_the_polynomial(void **state)
{
    (void)state;
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++)
        for (int degree = 0; degree <= SF_MAX_DEGREE; degree++) {
            char name[32];
            snprintf(name, sizeof name, "%s-%d", sf_shape_name(shape), degree);
            const sf_path folder = test_path(name), path = sf_snapshot_path(folder.text, 0);
            write_snapshot(&(run_options){.shape = shape,
                                          .degree = degree,
                                          .cells = 2,
                                          .block_elements = 8,
                                          .state = polynomial_state},
                           &folder);
            sf_snapshot snapshot = {0};
            assert_ok(sf_snapshot_open(path.text, &snapshot, &last_error));
            if (shape == SF_LINE)
                check_profile(&snapshot, degree);
            else
                check_slice(&snapshot, sf_shape_dimension(shape), degree);
            sf_h5_close(&snapshot.file);
        }
}

static void names_stay_one_array(void **state)
{
    (void)state;
    const sf_array_path path = sf_snapshot_array("Y_", "A/B.1%(S)*");
    assert_string_equal(path.text, "VTKHDF/PointData/Y_A%2FB%2E1%25(S)*");
}

static void a_state_that_is_not_finite_is_not_written(void **state)
{
    (void)state;
    const sf_path folder = test_path("not-finite"), path = sf_snapshot_path(folder.text, 0);
    synthetic_run *run = make_run((run_options){
        .degree = 1, .cells = 20, .block_elements = 8, .deal = -1, .state = polynomial_state});
    sf_output *output = open_output(output_options(&folder), run);
    if (run->solution.block_count)
        *state_at(run, 0, 2, 3, 1) = NAN;
    const sf_solution *solution = &run->solution;
    assert_refused(sf_output_snapshot(output, solution, &last_error), SF_ERR_NUMERICAL,
                   "element 2 ");
    assert_refused(sf_output_history(output, solution, &last_error), SF_ERR_NUMERICAL,
                   "not finite");
    assert_refused(sf_output_checkpoint(output, solution, solution, &last_error), SF_ERR_NUMERICAL,
                   "not finite");
    assert_false(sf_file_exists(path.text));
    sf_output_free(output);
    free_run(run);
}

static int run_group(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(simplices_tile_each_cell),
        cmocka_unit_test(snapshots_hold_the_polynomial),
        cmocka_unit_test(names_stay_one_array),
        cmocka_unit_test(a_state_that_is_not_finite_is_not_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

int main(int argc, char **argv)
{
    return run_output_tests(argc, argv, run_group);
}
