/* DGODE on seeded states from 300 to 5000 K and 0.01 to 100 atm, with steps of 1 ns to 1 ms.
 *
 * `test_sweep MECHANISM FUEL-AND-AIR STATES` sweeps another mechanism. */
#include "gas_checks.h"

enum {
    BATCH = 50
};

typedef struct {
    const char *file, *mixture;
    long states;
} sweep;

/* In turn: fuel and air, all species at once, and a few of them over thirty decades. */
static void draw_state(const test_gas *g, const double *mixture, int kind, double *T, double *C)
{
    for (int i = 0; i < g->species; i++)
        if (kind == 0)
            C[i] = mixture[i] * pow(10, uniform(-1, 1));
        else if (kind == 1)
            C[i] = pow(10, uniform(-8, 0));
        else
            C[i] = uniform(0, 1) < 0.5 ? 0 : pow(10, uniform(-30, 0));
    if (kind == 2)
        C[(int)uniform(0, g->species)] = 1;
    *T = uniform(300, 5000);
    set_pressure(g, *T, SF_ONE_ATMOSPHERE * pow(10, uniform(-2, 2)), C);
}

static void no_state_fails_and_elements_are_conserved(void **state)
{
    static double T[BATCH], start[BATCH * MOST_SPECIES], C[BATCH * MOST_SPECIES];
    const sweep *plan = *state;
    const sf_reactor_settings settings = SF_REACTOR_DEFAULTS;
    test_gas g = open_gas(plan->file, NULL, (sf_gas_options){.chemistry = true});
    double mixture[MOST_SPECIES] = {0}, worst = 0;
    SUCCEEDS(sf_composition_parse(g.mechanism, plan->mixture, NULL, 0, mixture, &error));
    const long batches = plan->states / BATCH;
    for (long batch = 0; batch < batches; batch++) {
        for (int s = 0; s < BATCH; s++)
            draw_state(&g, mixture, s % 3, &T[s], &start[s * g.species]);
        memcpy(C, start, sizeof C);
        const double dt = pow(10, -3 - 6 * (double)batch / fmax((double)batches - 1, 1));
        SUCCEEDS(sf_gas_advance(g.gas, &settings, dt, (sf_gas_states){BATCH, T, C, NULL, 0, NULL},
                                &error));
        for (int s = 0; s < BATCH; s++) {
            const double drift = element_drift(&g, &start[s * g.species], &C[s * g.species]);
            ASSERT_BELOW(drift, 1e-12);
            worst = fmax(worst, drift);
            assert_true(T[s] > 0 && isfinite(T[s]));
            for (int i = 0; i < g.species; i++)
                assert_true(C[s * g.species + i] >= 0);
        }
    }
    print_message("%ld states, elements to %.1e\n", batches * BATCH, worst);
    close_gas(&g);
}

int main(int argc, char **argv)
{
    sweep plans[] = {{"h2-oconaire", "H2:2,O2:1,N2:3.76", 10000},
                     {EVERY_FORM, "A:1,A3:1,INERT:3", 2000},
                     {EVERY_FEATURE, "NO:1,X:3", 2000}};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(no_state_fails_and_elements_are_conserved, &plans[0]),
        cmocka_unit_test_prestate(no_state_fails_and_elements_are_conserved, &plans[1]),
        cmocka_unit_test_prestate(no_state_fails_and_elements_are_conserved, &plans[2]),
    };
    if (argc != 4)
        return cmocka_run_group_tests(tests, NULL, NULL);
    plans[0] = (sweep){argv[1], argv[2], strtol(argv[3], NULL, 10)};
    const struct CMUnitTest chosen[] = {tests[0]};
    return cmocka_run_group_tests(chosen, NULL, NULL);
}
