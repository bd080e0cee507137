/* The reference operators against the calculus of monomials. */
#include "mesh_checks.h"

typedef struct {
    int power[3];
} monomial;

/* The shape's polynomials of a degree have one monomial for each lattice point. */
static monomial monomial_of(const sf_reference *r, int index)
{
    monomial m;
    sf_lattice_point(sf_topology_of(r->shape), r->degree, index, m.power);
    return m;
}

static double value_of(monomial m, const double *x)
{
    return pow(x[0], m.power[0]) * pow(x[1], m.power[1]) * pow(x[2], m.power[2]);
}

static double slope_of(monomial m, int axis, const double *x)
{
    const int power = m.power[axis]--;
    return power == 0 ? 0 : power * value_of(m, x);
}

/* Dirichlet's integral over each simplex factor. */
static double integral_of(sf_shape shape, monomial m)
{
    const sf_topology *topology = sf_topology_of(shape);
    double integral = 1;
    for (int f = 0, axis = 0; f < topology->factors; f++) {
        int sum = 0;
        for (int i = 0; i < topology->factor_dimension[f]; i++, axis++) {
            integral *= tgamma(m.power[axis] + 1);
            sum += m.power[axis] + 1;
        }
        integral /= tgamma(sum + 1);
    }
    return integral;
}

static void sample(const sf_reference *r, monomial m, double *values)
{
    for (int node = 0; node < r->nodes; node++)
        values[node] = value_of(m, r->position + 3 * node);
}

static void apply_factors(const sf_factored *matrix, double *values)
{
    for (int f = 0; f < matrix->factors; f++) {
        double result[MOST_POINTS];
        apply(&matrix->factor[f], values, result);
        memcpy(values, result, (size_t)matrix->factor[f].rows * sizeof *result);
    }
}

static void check_exactness(const sf_reference *r, monomial m)
{
    const double point[3] = {0.21, r->dimension > 1 ? 0.33 : 0, r->dimension > 2 ? 0.4 : 0};
    double u[MOST_POINTS] = {0}, basis[MOST_POINTS] = {0}, slope[MOST_POINTS];
    sample(r, m, u);
    sf_reference_basis(r, point, basis);
    assert_near(dot(r->nodes, basis, u), value_of(m, point), 2e-15);
    assert_near(dot(r->nodes, r->weight, u), integral_of(r->shape, m), 1e-15);
    for (int axis = 0; axis < r->dimension; axis++) {
        apply(&r->derivative[axis], u, slope);
        for (int node = 0; node < r->nodes; node++)
            assert_near(slope[node], slope_of(m, axis, r->position + 3 * node), 3e-14);
    }
}

/* Integration by parts: weak u = lift (n u) - du/dx, and its integral vanishes. */
static void check_parts(const sf_reference *r, monomial m)
{
    double u[MOST_POINTS] = {0}, weak[MOST_POINTS], flux[MOST_POINTS] = {0}, lifted[MOST_POINTS];
    sample(r, m, u);
    for (int axis = 0; axis < r->dimension; axis++) {
        for (int f = 0; f < r->faces; f++)
            for (int i = r->face_start[f]; i < r->face_start[f + 1]; i++)
                flux[i] = r->face_direction[f][axis] * u[r->face_node[i]];
        apply(&r->weak[axis], u, weak);
        apply(&r->lift, flux, lifted);
        for (int node = 0; node < r->nodes; node++)
            assert_near(weak[node], lifted[node] - slope_of(m, axis, r->position + 3 * node),
                        3e-13);
        assert_near(dot(r->nodes, r->weight, weak), 0, 2e-15);
        assert_near(dot(r->nodes, r->weight, lifted), dot(r->face_points, r->face_weight, flux),
                    2e-15);
    }
}

static void check_own_lift(const sf_reference *r)
{
    for (int f = 0; f < r->faces; f++) {
        double flux[MOST_POINTS] = {0}, own[MOST_POINTS], lifted[MOST_POINTS];
        for (int i = r->face_start[f]; i < r->face_start[f + 1]; i++)
            flux[i] = sin(i + 1);
        apply(&r->own_lift, flux, own);
        apply(&r->lift, flux, lifted);
        for (int i = 0; i < r->face_points; i++) {
            const bool on_face = i >= r->face_start[f] && i < r->face_start[f + 1];
            assert_near(own[i], on_face ? lifted[r->face_node[i]] : 0, 1e-13);
        }
    }
}

static void check_fine(const sf_reference *r, monomial m)
{
    double u[MOST_POINTS] = {0}, work[MOST_POINTS] = {0}, trace[MOST_POINTS] = {0},
           back[MOST_POINTS];
    sample(r, m, u);
    sample(r, m, work);
    apply_factors(&r->refine, work);
    apply_factors(&r->project, work);
    for (int node = 0; node < r->nodes; node++)
        assert_near(work[node], u[node], 1e-14);

    /* The projection keeps the integral of a polynomial that only the fine nodes resolve. */
    monomial linear = {{r->degree > 0, 0, 0}};
    double x[MOST_POINTS] = {0};
    sample(r, linear, x);
    apply_factors(&r->refine, x);
    apply_factors(&r->refine, work);
    for (int node = 0; node < r->fine_nodes; node++)
        work[node] *= x[node];
    apply_factors(&r->project, work);
    m.power[0] += linear.power[0];
    assert_near(dot(r->nodes, r->weight, work), integral_of(r->shape, m), 2e-15);

    for (int i = 0; i < r->face_points; i++)
        trace[i] = u[r->face_node[i]];
    apply(&r->face_refine, trace, work);
    apply(&r->face_project, work, back);
    for (int i = 0; i < r->face_points; i++)
        assert_near(back[i], trace[i], 1e-14);
}

static void operators_are_exact_for_polynomials(void **state)
{
    (void)state;
    for (sf_shape shape = 0; shape < SF_SHAPES; shape++)
        for (int degree = 0; degree <= SF_MAX_DEGREE; degree++) {
            sf_reference r;
            assert_ok(sf_reference_create(shape, degree, true, &r, &last_error));
            for (int index = 0; index < r.nodes; index++) {
                check_exactness(&r, monomial_of(&r, index));
                check_parts(&r, monomial_of(&r, index));
                check_fine(&r, monomial_of(&r, index));
            }
            check_own_lift(&r);
            sf_reference_free(&r);
        }
}

static void hexahedra_are_sum_factorised_on_lobatto_points(void **state)
{
    (void)state;
    for (int degree = 1; degree <= SF_MAX_DEGREE; degree++) {
        sf_reference r;
        assert_ok(sf_reference_create(SF_HEX, degree, true, &r, &last_error));
        assert_int_equal(r.weak[1].width, degree + 1);
        assert_int_equal(r.lift.width, 6);
        assert_int_equal(r.own_lift.width, 1);
        assert_int_equal(r.refine.factor[2].width, degree + 1);
        assert_near(r.weight[0], pow(degree * (degree + 1), -3), 1e-17);
        if (degree == 4)
            assert_near(r.position[3], (1 - sqrt(3.0 / 7)) / 2, 1e-16);
        sf_reference_free(&r);
    }
}

static void a_degree_too_high_is_refused(void **state)
{
    (void)state;
    sf_reference r;
    assert_int_equal(sf_reference_create(SF_TRI, 7, false, &r, &last_error), SF_ERR_INPUT);
    sf_reference_free(&r);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_are_exact_for_polynomials),
        cmocka_unit_test(hexahedra_are_sum_factorised_on_lobatto_points),
        cmocka_unit_test(a_degree_too_high_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
