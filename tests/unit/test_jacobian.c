/* The analytic Jacobian against central differences of the rates, for every type of reaction. */
#include "gas_checks.h"

static const sf_gas_options both = {.properties = true, .chemistry = true};

static void rates_at(const test_gas *g, double T, const double *C, double *rates)
{
    SUCCEEDS(
        sf_gas_evaluate(g->gas, 1, &T, C, (sf_gas_properties){.production_rates = rates}, &error));
}

/* Rates after a relative change of one species at constant energy. */
static void rates_beside(const test_gas *g, double T, const double *C, int species, double change,
                         double *rates)
{
    double moved[MOST_SPECIES];
    memcpy(moved, C, sizeof moved);
    moved[species] *= 1 + change;
    const double energy = sf_mixture_caloric(&g->thermo, C, T).energy;
    for (int iteration = 0; iteration < 3; iteration++) {
        const sf_caloric now = sf_mixture_caloric(&g->thermo, moved, T);
        T += (energy - now.energy) / now.heat_capacity;
    }
    rates_at(g, T, moved, rates);
}

static void check_state(const test_gas *g, double T, const double *C)
{
    static double jacobian[MOST_SPECIES * MOST_SPECIES];
    const int n = g->species;
    const double change = 1e-5;
    double largest[MOST_SPECIES] = {0}, up[MOST_SPECIES], down[MOST_SPECIES];
    SUCCEEDS(sf_gas_jacobian(g->gas, 1, &T, C, jacobian, &error));
    for (int i = 0; i < n * n; i++)
        largest[i / n] = fmax(largest[i / n], fabs(jacobian[i] * C[i % n]));
    int reacting = 0;
    for (int j = 0; j < n; j++) {
        if (largest[j] == 0)
            continue;
        reacting++;
        rates_beside(g, T, C, j, change, up);
        rates_beside(g, T, C, j, -change, down);
        for (int i = 0; i < n; i++)
            ASSERT_BELOW(fabs((up[i] - down[i]) / (2 * change) - jacobian[i * n + j] * C[j]),
                         1e-6 * largest[i]);
    }
    assert_true(reacting >= 2);
}

static void check_states(const test_gas *g)
{
    double C[MOST_SPECIES] = {0};
    for (int sample = 0; sample < 200; sample++) {
        const double T = sample ? uniform(310, 3400) : 80;
        for (int i = 0; i < g->species; i++)
            C[i] = pow(10, uniform(-3, 0));
        set_pressure(g, T, pow(10, uniform(3, 7)), C);
        check_state(g, T, C);
    }
}

static void hydrogen_agrees(void **state)
{
    (void)state;
    test_gas g = open_gas("h2-oconaire", NULL, both);
    check_states(&g);
    close_gas(&g);
}

static void nasa9_and_constant_cp_species_agree(void **state)
{
    (void)state;
    test_gas g = open_gas(EVERY_FEATURE, NULL, both);
    check_states(&g);
    close_gas(&g);
}

/* A fast reaction would hide a slow one's error, so here each has two species to itself. That also
 * makes the matrix a sparse one. */
static const char *const laws[] = {
    "equation: A@ <=> B@, rate-constant: [2e+8, 0.7, 3e+7]",
    "equation: 2 A@ => 2 B@, rate-constant: [-2e+8, -0.3, 1e+7], negative-A: true",
    "equation: A@ + M <=> B@ + M, rate-constant: [1e+9, -1, 1e+7], efficiencies: {A@: 3, B0: 0},"
    " default-efficiency: 0.8",
    "equation: A@ (+A0) <=> B@ (+A0), LIMITS",
    "equation: A@ (+M) <=> B@ (+M), LIMITS, Troe: {A: 0.6, T3: 200, T1: 1500, T2: 4000},"
    " efficiencies: {B@: 5}",
    "equation: A@ (+M) <=> B@ (+M), LIMITS, Troe: {A: 0.4, T3: 0, T1: 1e+30}",
    "equation: A@ (+M) <=> B@ (+M), LIMITS, SRI: {A: 0.5, B: 600, C: 900, D: 1.3, E: 0.2}",
    "equation: A@ (+M) <=> B@ (+M), LIMITS, Tsang: {A: 0.9, B: -1e-4}",
    "equation: A@ (+M) <=> B@ (+M), type: chemically-activated,"
    " low-P-rate-constant: [1e+7, 1, 1e+7], high-P-rate-constant: [1e+5, 1.2, 2e+7],"
    " Troe: {A: 0.5, T3: 300, T1: 2000}",
    "equation: A@ <=> B@, type: pressure-dependent-Arrhenius, rate-constants: ["
    "{P: 1e+4, A: 1e+6, b: 0, Ea: 1e+7}, {P: 1e+5, A: 4e+6, b: 0.3, Ea: 2e+7},"
    " {P: 1e+5, A: -1e+5, b: 0.3, Ea: 3e+7}, {P: 1e+6, A: 1e+122, b: -32, Ea: 2e+8}]",
    "equation: A@ <=> B@, type: pressure-dependent-Arrhenius, rate-constants: ["
    "{P: 1e+4, A: -1e+6, b: 0, Ea: 1e+7}, {P: 1e+6, A: -4e+6, b: 0.3, Ea: 2e+7}]",
    "equation: A@ <=> B@, type: Chebyshev, temperature-range: [200, 4000],"
    " pressure-range: [1e+3, 1e+7], data: [[6, 0.5, -0.1], [1.2, 0.2, 0.03], [-0.1, 0.05, 0.01]]",
    "equation: 1.5 A@ <=> 1.5 B@, rate-constant: [1e+8, 0, 1e+7]",
    "equation: A@ => B@, rate-constant: [1e+8, 0, 1e+7], orders: {A@: 0.25, B@: -0.4},"
    " negative-orders: true, nonreactant-orders: true",
};
#define LAWS ((int)(sizeof laws / sizeof *laws))

static void write_law(sf_buffer *text, const char *law, int number)
{
    for (; *law; law++)
        if (*law == '@') {
            sf_buffer_printf(text, "%d", number);
        } else if (strncmp(law, "LIMITS", 6) == 0) {
            sf_buffer_printf(text, "type: falloff, low-P-rate-constant: [1e+13, -1, 5e+6],"
                                   " high-P-rate-constant: [1e+7, 0.3, 1e+7]");
            law += 5;
        } else {
            sf_buffer_append(text, law, 1);
        }
}

static void each_type_of_reaction_agrees(void **state)
{
    (void)state;
    sf_buffer text = {0};
    sf_buffer_printf(&text, "phases: [{name: laws, thermo: ideal-gas, kinetics: gas}]\nspecies:\n");
    for (int i = 0; i < 2 * LAWS; i++)
        sf_buffer_printf(&text,
                         "- {name: %c%d, composition: {N: 2}, thermo: {model: NASA7,"
                         " temperature-ranges: [200, 6000], data: [[%d, 1e-3, 0, 0, 0, %d, 2]]}}\n",
                         "AB"[i % 2], i / 2, 3 + i % 2, 900 * (i % 3));
    sf_buffer_printf(&text, "reactions:\n");
    for (int i = 0; i < LAWS; i++) {
        sf_buffer_printf(&text, "- {");
        write_law(&text, laws[i], i);
        sf_buffer_printf(&text, "}\n");
    }
    test_gas g = open_gas("laws.yaml", text.text, both);
    check_states(&g);

    /* With any one species alone, fractional and negative orders meet zeros. */
    for (int only = 0; only < g.species; only++) {
        static double jacobian[MOST_SPECIES * MOST_SPECIES];
        double C[MOST_SPECIES] = {0}, rates[MOST_SPECIES], T = 1500;
        C[only] = 0.01;
        rates_at(&g, T, C, rates);
        SUCCEEDS(sf_gas_jacobian(g.gas, 1, &T, C, jacobian, &error));
        for (int i = 0; i < g.species * g.species; i++)
            assert_true(isfinite(jacobian[i]) && isfinite(rates[i % g.species]));
    }
    close_gas(&g);
    sf_buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hydrogen_agrees),
        cmocka_unit_test(nasa9_and_constant_cp_species_agree),
        cmocka_unit_test(each_type_of_reaction_agrees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
