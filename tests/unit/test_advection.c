/* The order of accuracy on curved meshes, for a wave carried by a uniform flow. */
#include "mesh/gmsh.h"
#include "mesh_checks.h"

#include <stdio.h>
#include <unistd.h>

static const double velocity[3] = {0.7, -0.4, 0.5};
static const double end_time = 0.25;

static double wave(int dimension, const double x[3], double time)
{
    double phase = 0;
    for (int axis = 0; axis < 3 && axis < dimension; axis++)
        phase += (1.5 + 0.5 * axis) * (x[axis] - velocity[axis] * time);
    return sin(phase);
}

static void write_warped_nodes(FILE *file, int dimension, int side)
{
    const int count = (int)pow(side + 1, dimension);
    fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", count);
    for (int node = 0; node < count; node++) {
        const int at[3] = {node % (side + 1), node / (side + 1) % (side + 1),
                           node / (side + 1) / (side + 1)};
        fprintf(file, "%d", node + 1);
        for (int axis = 0; axis < 3; axis++) {
            const double phase =
                (at[axis] + 2.0 * at[(axis + 1) % 3] - 1.5 * at[(axis + 2) % 3]) / side;
            const double x = (double)at[axis] / side + 0.15 * sin(phase + axis);
            fprintf(file, " %.17g", axis < dimension ? x : 0);
        }
        fprintf(file, "\n");
    }
    fprintf(file, "$EndNodes\n");
}

/* The cells of a unit box, with their nodes moved by a smooth map. */
static sf_mesh *warped_mesh(int number, int cells)
{
    sf_gmsh_type type;
    assert_ok(sf_gmsh_type_init(NULL, NULL, number, &type));
    sf_mesh_options options = {
        .shape = type.shape, .upper = {1, 1, 1}, .cells = {cells, cells, cells}, .scale = 1};
    sf_mesh *mesh;
    built_mesh m;
    assert_ok(sf_mesh_create(&options, &mesh, &last_error));
    build_mesh(mesh, 0, 1 << 20, &m);

    char path[] = "/tmp/starflame-mesh-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    assert_non_null(file);
    const int order = type.map.order, side = order * cells;
    write_warped_nodes(file, type.dimension, side);
    fprintf(file, "$Elements\n%d\n", m.blocks->block.elements);
    FOR_ELEMENTS (&m, t, e) {
        fprintf(file, "%d %d 0", e + 1, number);
        for (int n = 0; n < type.map.nodes; n++) {
            const int *at = type.map.point[type.node[n]];
            double x[3];
            sf_block_position(
                &t->block, e,
                (double[3]){(double)at[0] / order, (double)at[1] / order, (double)at[2] / order},
                x);
            fprintf(file, " %ld",
                    1 + lround(side * (x[0] + (side + 1) * (x[1] + (side + 1) * x[2]))));
        }
        fprintf(file, "\n");
    }
    fprintf(file, "$EndElements\n");
    assert_int_equal(fclose(file), 0);
    free_built(&m);
    sf_mesh_free(mesh);
    options.path = path;
    assert_ok(sf_mesh_create(&options, &mesh, &last_error));
    assert_int_equal(unlink(path), 0);
    return mesh;
}

/* Field 0 is a stage's solution, field 1 that at the start of the step, field 2 the rate. */
static void find_rate(const test_block *t, int element)
{
    const sf_reference *r = t->block.reference;
    double u[MOST_POINTS] = {0}, flux[MOST_POINTS] = {0}, rate[MOST_POINTS];
    for (int node = 0; node < r->nodes; node++)
        u[node] = *value_at(t, false, element, 0, node);
    for (int i = 0; i < r->face_points; i++) {
        const double flow = flow_through(t, element, i, velocity);
        flux[i] = flow * (flow > 0 ? *value_at(t, false, element, 0, r->face_node[i])
                                   : value_across(t, false, element, 0, i));
    }
    divergence(t, element, velocity, u, flux, rate);
    for (int node = 0; node < r->nodes; node++)
        *value_at(t, false, element, 2, node) =
            rate[node] * geometry_at(t, element, t->rows.inverse_jacobian + node);
}

/* A stage of the Taylor scheme, which for a linear problem has as many orders as stages. */
static void take_stage(const built_mesh *m, double time, double step, bool last)
{
    exchange(m, false);
    for (const test_block *t = m->blocks; t < m->end; t++)
        for (int i = 0; i < t->block.prescribed_chunks * SF_LANES; i++)
            *ghost_at(t, false, t->block.prescribed_first * SF_LANES + i, 0) =
                wave(m->info->dimension, t->block.prescribed_position + 3 * i, time);
    FOR_ELEMENTS (m, t, e)
        find_rate(t, e);
    FOR_ELEMENTS (m, t, e)
        for (int node = 0; node < points_of(t, false); node++) {
            double *u = value_at(t, false, e, 0, node), *kept = value_at(t, false, e, 1, node);
            *u = *kept + step * *value_at(t, false, e, 2, node);
            *kept = last ? *u : *kept;
        }
}

/* The root mean square over the nodes. */
static double advection_error(int number, int degree, int cells)
{
    sf_mesh *mesh = warped_mesh(number, cells);
    built_mesh m;
    build_mesh(mesh, degree, 100, &m);
    double x[MOST_POINTS][3], size = INFINITY, sum = 0;
    int count = 0;
    FOR_ELEMENTS (&m, t, e) {
        sf_block_node_positions(&t->block, e, (double *)x);
        size = fmin(size, geometry_at(t, e, t->rows.size));
        for (int node = 0; node < points_of(t, false); node++)
            *value_at(t, false, e, 0, node) = *value_at(t, false, e, 1, node) =
                wave(m.info->dimension, x[node], 0);
    }
    const int steps = (int)ceil(end_time * 1.5 * (2 * degree + 1) / size);
    const double step = end_time / steps;
    for (int i = 0; i < steps; i++)
        for (int k = 4; k > 0; k--)
            take_stage(&m, step * (i + (k < 4 ? 1.0 / (k + 1) : 0)), step / k, k == 1);
    FOR_ELEMENTS (&m, t, e) {
        sf_block_node_positions(&t->block, e, (double *)x);
        for (int node = 0; node < points_of(t, false); node++, count++)
            sum += pow(*value_at(t, false, e, 0, node) - wave(m.info->dimension, x[node], end_time),
                       2);
    }
    free_built(&m);
    sf_mesh_free(mesh);
    return sqrt(sum / count);
}

static void curved_meshes_keep_the_order(void **state)
{
    (void)state;
    /* Gmsh's type, the degree, and the cells along a side of the coarser mesh. */
    static const int cases[][3] = {{26, 2, 8}, {9, 1, 8},  {9, 2, 8},  {21, 2, 8},
                                   {3, 1, 8},  {16, 2, 8}, {11, 2, 3}, {29, 2, 3},
                                   {6, 1, 4},  {13, 2, 3}, {5, 1, 6},  {17, 2, 3}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const int type = cases[i][0], degree = cases[i][1], cells = cases[i][2];
        const double order =
            log2(advection_error(type, degree, cells) / advection_error(type, degree, 2 * cells));
        print_message("type %d at degree %d: order %.2f\n", type, degree, order);
        assert_true(order > degree + 0.75);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(curved_meshes_keep_the_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
