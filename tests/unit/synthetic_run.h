/* Solutions made from formulas, for the tests of the output. These programs also run under mpirun,
 * and keep their files if they are given a folder. */
#ifndef SF_TESTS_SYNTHETIC_RUN_H
#define SF_TESTS_SYNTHETIC_RUN_H

#include "mesh_checks.h"
#include "remove_tree.h"

#include "base/log.h"
#include "base/ranks.h"
#include "chem/thermo.h"
#include "io/folder.h"
#include "io/output.h"
#include "io/table.h"

#include <unistd.h>

typedef struct {
    double temperature, velocity[3], concentration[3]; /* of H2, O2 and H2O */
} point_state;

typedef struct {
    const char *mesh_file;
    sf_shape shape;
    int degree, cells, block_elements;
    int deal;          /* block b goes to rank b + deal; with -1, all go to the last rank */
    bool more_species; /* and in another order */
    bool smooth_fit;
    point_state (*state)(const double x[3], int degree);
} run_options;

typedef struct {
    run_options options;
    sf_mechanism *mechanism;
    sf_thermo thermo;
    sf_reference references[SF_SHAPES];
    sf_boundary_kind walls[MOST_BOUNDARIES];
    sf_problem problem;
    sf_variables variables;
    sf_solution solution;
    sf_arena arena;
} synthetic_run;

static sf_path test_folder;
static const char *const species_names[] = {"H2", "O2", "H2O"};

/* Of the full degree, and different along every axis. */
static inline point_state polynomial_state(const double x[3], int degree)
{
    const double shape = pow(0.2 + 0.5 * x[0] - 0.3 * x[1] + 0.2 * x[2], degree);
    return (point_state){1000 + 900 * shape, {100, -50, 20}, {0.01 * (2 + shape), 0.01, 0}};
}

static inline double *state_at(const synthetic_run *run, int b, int element, int field, int node)
{
    const sf_block_fields *fields = &run->solution.blocks[b];
    return fields->state +
           sf_block_index(fields->block, sf_state_fields(&run->variables), element, field, node);
}

static inline void set_node(synthetic_run *run, int b, int element, int node, const double x[3])
{
    const point_state at = run->options.state(x, run->options.degree);
    const int species = run->variables.species, dimension = run->variables.dimension;
    double concentration[8] = {0};
    for (int s = 0; s < 3; s++)
        concentration[sf_species_find(run->mechanism, species_names[s])] = at.concentration[s];
    for (int s = 0; s < species; s++)
        *state_at(run, b, element, s, node) = concentration[s];
    const double density = sf_mixture_density(&run->thermo, concentration);
    double energy = sf_mixture_caloric(&run->thermo, concentration, at.temperature).energy;
    for (int axis = 0; axis < dimension; axis++) {
        *state_at(run, b, element, species + axis, node) = density * at.velocity[axis];
        energy += 0.5 * density * at.velocity[axis] * at.velocity[axis];
    }
    const double others[] = {energy, at.temperature, 500 + x[0]};
    for (int i = 0; i < 3; i++)
        *state_at(run, b, element, species + dimension + i, node) = others[i];
    const sf_block_fields *fields = &run->solution.blocks[b];
    const double record[SF_RECORD_FIELDS] = {1e-9 * (1 + x[0]), x[0] > 0.55 ? 2 : 0, 1e6};
    for (int i = 0; i < SF_RECORD_FIELDS; i++)
        fields->record[sf_block_index(fields->block, SF_RECORD_FIELDS, element, i, node)] =
            record[i];
}

static inline void add_block(synthetic_run *run, int id, const sf_block_options *options)
{
    sf_block *block = zeroed(&run->arena, 1, sizeof *block);
    assert_ok(sf_block_create(run->problem.mesh, id, options, block, &last_error));
    const int b = run->solution.block_count++, nodes = block->reference->nodes;
    const size_t field = (size_t)block->groups * (size_t)nodes * SF_LANES * sizeof(double);
    run->solution.blocks[b] =
        (sf_block_fields){block, zeroed(&run->arena, (size_t)options->state_fields, field),
                          zeroed(&run->arena, SF_RECORD_FIELDS, field), NULL};
    for (int lane = 0; lane < block->groups * SF_LANES && run->options.state; lane++) {
        double x[SF_MAX_ELEMENT_NODES][3];
        sf_block_node_positions(block, lane < block->elements ? lane : block->elements - 1, x[0]);
        for (int node = 0; node < nodes; node++)
            set_node(run, b, lane, node, x[node]);
    }
}

/* On the unit box, unless a mesh is named. Without a formula, the fields are zero. */
static inline synthetic_run *make_run(run_options options)
{
    static const char *const more[] = {"N2", "H2O", "O2", "OH", "H2"};
    synthetic_run *run = calloc(1, sizeof *run);
    if (!run)
        abort();
    run->options = options;
    assert_ok(sf_mechanism_load(
        &(sf_mechanism_options){.file = "h2-oconaire",
                                .species = options.more_species ? more : species_names,
                                .species_count = options.more_species ? 5 : 3},
        &run->mechanism, &last_error));
    assert_ok(sf_thermo_create(run->mechanism, options.smooth_fit, &run->thermo, &last_error));
    run->problem =
        (sf_problem){.mechanism = run->mechanism,
                     .reactions = true,
                     .scheme = {.degree = options.degree, .smooth_thermo_fit = options.smooth_fit},
                     .boundary_kinds = run->walls};
    const sf_mesh_options box = {.path = options.mesh_file,
                                 .scale = 1,
                                 .shape = options.shape,
                                 .upper = {1, 1, 1},
                                 .cells = {options.cells, options.cells, options.cells}};
    assert_ok(sf_mesh_create(&box, &run->problem.mesh, &last_error));
    assert_ok(sf_mesh_cut(run->problem.mesh, options.block_elements, &last_error));
    assert_ok(sf_variables_of(&run->problem, &run->arena, &run->variables, &last_error));

    const sf_mesh_info *mesh = sf_mesh_describe(run->problem.mesh);
    sf_block_options layout = {.boundary_kinds = run->walls,
                               .state_fields = sf_state_fields(&run->variables)};
    for (int i = 0; i < MOST_BOUNDARIES; i++)
        run->walls[i] = SF_SLIP_WALL;
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++) {
        if (!mesh->shape_elements[shape])
            continue;
        layout.reference[shape] = &run->references[shape];
        assert_ok(sf_reference_create(shape, options.degree, false, &run->references[shape],
                                      &last_error));
    }
    run->solution =
        (sf_solution){.problem = &run->problem,
                      .blocks = zeroed(&run->arena, (size_t)mesh->blocks, sizeof(sf_block_fields))};
    for (int id = 0; id < mesh->blocks; id++)
        if (((options.deal < 0 ? sf_rank_count() : id) + options.deal) % sf_rank_count() ==
            sf_rank())
            add_block(run, id, &layout);
    return run;
}

static inline void free_run(synthetic_run *run)
{
    for (int b = 0; b < run->solution.block_count; b++)
        sf_block_free((sf_block *)run->solution.blocks[b].block);
    for (int shape = 0; shape < SF_SHAPES; shape++)
        sf_reference_free(&run->references[shape]);
    sf_mesh_free(run->problem.mesh);
    sf_thermo_free(&run->thermo);
    sf_mechanism_free(run->mechanism);
    sf_arena_free(&run->arena);
    free(run);
}

static inline sf_path test_path(const char *name)
{
    return sf_path_in(test_folder.text, name);
}

static inline sf_output_options output_options(const sf_path *folder)
{
    return (sf_output_options){
        .folder = folder->text, .title = "a <b> \"case\"", .case_text = "where: x < 1\n"};
}

static inline sf_output *open_output(sf_output_options options, const synthetic_run *run)
{
    sf_output *output;
    assert_ok(sf_output_open(&options, &run->solution, &output, &last_error));
    return output;
}

static inline void assert_refused(sf_status status, sf_status wanted, const char *cause)
{
    assert_int_equal(status, wanted);
    if (!strstr(last_error.message, cause))
        fail_msg("'%s' does not say '%s'", last_error.message, cause);
}

static inline void wait_for_all(void)
{
    sf_ranks_reduce(&(double){0}, 1, SF_RANKS_SUM);
}

/* Returns the program's exit status. */
static inline int run_output_tests(int argc, char **argv, int (*run_group)(void))
{
    sf_log_set_level(SF_LOG_WARNINGS);
    assert_ok(sf_ranks_start(&last_error));
    test_folder = sf_path_in("", argc > 1 ? argv[1] : P_tmpdir "/starflame-test-XXXXXX");
    if (argc == 1 && sf_rank() == 0 && !mkdtemp(test_folder.text))
        return 1;
    sf_ranks_broadcast(&test_folder, sizeof test_folder);
    int failures = run_group();
    wait_for_all();
    if (argc == 1 && sf_rank() == 0)
        failures += remove_tree(test_folder.text) != 0;
    sf_ranks_finish();
    return failures != 0;
}

#endif
