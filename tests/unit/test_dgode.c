/* What a flow relies on when it calls DGODE. */
#include "gas_checks.h"

enum {
    STATES = 77
};

static test_gas hydrogen;
static const sf_reactor_settings defaults = SF_REACTOR_DEFAULTS;

typedef struct {
    double T, C[MOST_SPECIES], report[SF_ODE_REPORT_SIZE];
    sf_reactor_memory memory;
} node;

static node node_at(double T, double pressure, const char *composition)
{
    node n = {.T = T};
    SUCCEEDS(sf_composition_parse(hydrogen.mechanism, composition, NULL, 0, n.C, &error));
    set_pressure(&hydrogen, T, pressure, n.C);
    return n;
}

static sf_status advance(node *n, double dt)
{
    return sf_gas_advance(hydrogen.gas, &defaults, dt,
                          (sf_gas_states){1, &n->T, n->C, &n->memory, 0, n->report}, &error);
}

static void the_degree_follows_the_reaction_zone(void **state)
{
    (void)state;
    node cold = node_at(298, 6670, "H2:2,O2:1,Ar:7"), before = cold;
    cold.memory = (sf_reactor_memory){1e-9, 3};
    SUCCEEDS(advance(&cold, 1e-8));
    assert_memory_equal(cold.C, before.C, sizeof cold.C);
    assert_true(cold.memory.degree == 0 && cold.report[SF_ODE_FROZEN] == 1);

    node hot = node_at(1900, 175e3, "H2:2,O2:1,Ar:7");
    int highest = 0;
    for (int step = 0; step < 10000; step++) {
        SUCCEEDS(advance(&hot, 1e-7));
        highest = hot.memory.degree > highest ? hot.memory.degree : highest;
    }
    assert_true(hot.T > 2800 && highest >= 2);
    assert_int_equal(hot.memory.degree, 0);
}

/* In the cooler gas, H2 and O2 lose less than half an ulp a step. Were that rounded away, 1e-12 of
 * the atoms would appear; unbiased rounding leaves some 1e-16 times the root of the steps. */
static void elements_do_not_drift(void **state)
{
    (void)state;
    static const double temperatures[] = {720, 740, 760, 1000, 1900};
    for (int i = 0; i < 5; i++) {
        const node start = node_at(temperatures[i], 175e3, "H2:2,O2:1,Ar:7");
        node n = start;
        for (int step = 0; step < 50000; step++)
            SUCCEEDS(advance(&n, 5e-9));
        assert_true(n.report[SF_ODE_FROZEN] == 0);
        ASSERT_BELOW(element_drift(&hydrogen, start.C, n.C), 1e-13);
        const sf_caloric first = sf_mixture_caloric(&hydrogen.thermo, start.C, start.T);
        const double energy = sf_mixture_caloric(&hydrogen.thermo, n.C, n.T).energy;
        ASSERT_BELOW(fabs(energy - first.energy) / (first.heat_capacity * n.T), 1e-11);
    }
}

static void a_result_does_not_depend_on_the_other_states(void **state)
{
    (void)state;
    static node alone[STATES];
    static double T[STATES], C[STATES * MOST_SPECIES];
    static sf_reactor_memory memory[STATES];
    const size_t n = (size_t)hydrogen.species, bytes = n * sizeof *C;
    for (size_t s = 0; s < STATES; s++) {
        alone[s] = node_at(uniform(250, 3000), pow(10, uniform(4, 7)),
                           s % 3 ? "H2:2,O2:1,N2:3" : "H2:1,O2:1,H2O:2,OH:0.1,H2O2:0.01");
        T[s] = alone[s].T;
        memcpy(&C[s * n], alone[s].C, bytes);
    }
    for (int call = 0; call < 12; call++) {
        const double dt = pow(10, -9 + call % 5);
        SUCCEEDS(sf_gas_advance(hydrogen.gas, &defaults, dt,
                                (sf_gas_states){STATES, T, C, memory, 0, NULL}, &error));
        for (size_t s = 0; s < STATES; s++) {
            SUCCEEDS(advance(&alone[s], dt));
            assert_memory_equal(&C[s * n], alone[s].C, bytes);
            assert_true(T[s] == alone[s].T && memory[s].step == alone[s].memory.step);
        }
    }
}

static void a_negative_concentration_is_carried_along(void **state)
{
    (void)state;
    node n = node_at(1500, 1e5, "H2:2,O2:1,H:0.01"), clean = n;
    const int peroxide = sf_species_find(hydrogen.mechanism, "H2O2");
    n.C[peroxide] = -1e-6;
    const node start = n;
    SUCCEEDS(advance(&n, 1e-6));
    SUCCEEDS(advance(&clean, 1e-6));
    ASSERT_BELOW(element_drift(&hydrogen, start.C, n.C), 1e-15);
    for (int i = 0; i < hydrogen.species; i++)
        assert_true(n.C[i] == clean.C[i] + (i == peroxide ? -1e-6 : 0));
}

static void a_hopeless_state_fails_at_once_and_is_kept(void **state)
{
    (void)state;
    for (int fault = 0; fault < 5; fault++) {
        node n = node_at(1500, 1e5, "H2:2,O2:1");
        const double wrong[] = {NAN, -5, INFINITY, NAN, 1e300};
        *(fault < 3 ? &n.T : &n.C[1]) = wrong[fault];
        const node start = n;
        assert_int_equal(advance(&n, 1e-6), SF_ERR_NUMERICAL);
        assert_memory_equal(&n, &start, sizeof n);
    }
}

static void the_public_interface_advances_all_that_it_can(void **state)
{
    (void)state;
    sf_reactor *reactor = NULL;
    assert_int_equal(sf_reactor_create("no-such-gas", NULL, NULL, &reactor, &error), SF_ERR_INPUT);
    SUCCEEDS(sf_reactor_create("h2-oconaire", NULL, NULL, &reactor, &error));
    const int n = sf_reactor_species_count(reactor);
    assert_null(sf_reactor_species_name(reactor, n));
    assert_string_equal(sf_reactor_species_name(reactor, 0), hydrogen.mechanism->species[0].name);
    assert_true(sf_reactor_molar_mass(reactor, 0) == hydrogen.mechanism->species[0].molar_mass);

    node alone = node_at(1500, 1e5, "H2:2,O2:1");
    double T[2] = {alone.T, -1}, C[2 * MOST_SPECIES] = {0};
    memcpy(C, alone.C, (size_t)n * sizeof *C);
    SUCCEEDS(advance(&alone, 1e-4));
    assert_int_equal(sf_reactor_advance(reactor, &defaults, 1e-4, 2, T, C, NULL, &error),
                     SF_ERR_NUMERICAL);
    assert_non_null(strstr(error.message, "state 1,"));
    assert_true(T[0] == alone.T && T[1] == -1);
    assert_int_equal(sf_reactor_advance(reactor, &defaults, NAN, 1, T, C, NULL, &error),
                     SF_ERR_INPUT);
    SUCCEEDS(sf_reactor_advance(reactor, &defaults, 1, 0, NULL, NULL, NULL, &error));
    sf_reactor_free(reactor);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_degree_follows_the_reaction_zone),
        cmocka_unit_test(elements_do_not_drift),
        cmocka_unit_test(a_result_does_not_depend_on_the_other_states),
        cmocka_unit_test(a_negative_concentration_is_carried_along),
        cmocka_unit_test(a_hopeless_state_fails_at_once_and_is_kept),
        cmocka_unit_test(the_public_interface_advances_all_that_it_can),
    };
    hydrogen = open_gas("h2-oconaire", NULL, (sf_gas_options){.chemistry = true});
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    close_gas(&hydrogen);
    return failures;
}
