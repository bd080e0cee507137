/* The vector exponential and logarithm, and the thermodynamics of the host and the kernels. */
#include "codelets/compiler.h"
#include "gas_checks.h"

#include <float.h>

#define PROBES                                                                                     \
    "#include \"kernels/thermo.h\"\n"                                                              \
    "KERNEL functions(double x, double *out) {\n"                                                  \
    "    out[0] = exponential(splat(x))[0];\n"                                                     \
    "    out[1] = logarithm(splat(x))[0];\n"                                                       \
    "}\n"                                                                                          \
    "KERNEL invert(const double *amounts, double energy, double guess, double *out) {\n"           \
    "    real C[SF_SPECIES], guesses = splat(guess) + out[0] * lane_numbers();\n"                  \
    "    for (int i = 0; i < SF_SPECIES; i++) C[i] = splat(amounts[i]);\n"                         \
    "    const struct inversion found = temperature_from_energy(C, splat(energy), guesses);\n"     \
    "    out[0] = found.failed[0] ? -1 : found.temperature[0];\n"                                  \
    "    out[1] = found.heat_capacity[0];\n"                                                       \
    "    out[2] = mixture_entropy(C, found.temperature)[0];\n"                                     \
    "}\n"

typedef struct {
    test_gas g;
    sf_library *library;
    void (*functions)(double x, double *out);
    /* On entry, out[0] is how far the other lanes' guesses are apart. */
    void (*invert)(const double *C, double energy, double guess, double *out);
} probes;

static probes open_probes(const char *file, bool smooth)
{
    probes p = {.g = open_gas(file, NULL, (sf_gas_options){.smooth_thermo_fit = smooth})};
    sf_buffer source = {0};
    SUCCEEDS(sf_thermo_source(p.g.mechanism, smooth, &source, &error));
    const sf_named_text texts[] = {
        {"generated/thermo.h", source.text}, {"generated/probes.h", PROBES}, {NULL, NULL}};
    SUCCEEDS(sf_compile(&(sf_program){"generated/probes.h", texts, false}, 1, &p.library, &error));
    sf_function functions = NULL, invert = NULL;
    SUCCEEDS(sf_library_kernel(p.library, "functions", &functions, &error));
    SUCCEEDS(sf_library_kernel(p.library, "invert", &invert, &error));
    p.functions = (__typeof__(p.functions))functions;
    p.invert = (__typeof__(p.invert))invert;
    sf_buffer_free(&source);
    return p;
}

static void close_probes(probes *p)
{
    sf_library_free(p->library);
    close_gas(&p->g);
}

static void check_functions(void)
{
    probes p = open_probes("h2-oconaire", false);
    double out[2];
    for (int i = 0; i < 100000; i++) {
        const double x = uniform(-700, 700) * (i % 2 ? 1 : 1e-3), y = exp(x);
        p.functions(x, out);
        ASSERT_BELOW(fabsl(out[0] / expl(x) - 1), 1.5 * DBL_EPSILON);
        p.functions(y, out);
        ASSERT_BELOW(fabsl(out[1] / logl(y) - 1), 1.5 * DBL_EPSILON);
    }
    p.functions(-INFINITY, out);
    assert_true(out[0] == 0);
    p.functions(1e300, out);
    assert_true(isinf(out[0]));
    close_probes(&p);
}

static void exponential_and_logarithm_are_good_to_an_ulp(void **state)
{
    (void)state;
    check_functions();
    setenv("STARFLAME_ISA", "portable", 1);
    check_functions();
    unsetenv("STARFLAME_ISA");
}

static void check_inversion(const char *file, bool smooth, double tolerance)
{
    static const double temperatures[] = {40,     200,  298,    300,  999.999, 1000,
                                          1000.1, 2345, 3500.0, 5000, 6000,    20000};
    static const double guesses[] = {1e-9, 0.3, 0.999, 1 + 1e-6, 1, 4, 1e9, -1, NAN};
    probes p = open_probes(file, smooth);
    double C[MOST_SPECIES] = {0};
    for (size_t t = 0; t < sizeof temperatures / sizeof *temperatures; t++) {
        for (int i = 0; i < p.g.species; i++)
            C[i] = uniform(0, 0.01);
        const double T = temperatures[t];
        const sf_caloric exact = sf_mixture_caloric(&p.g.thermo, C, T);
        const double scale = T + fabs(exact.energy) / exact.heat_capacity;
        for (size_t k = 0; k < sizeof guesses / sizeof *guesses; k++) {
            double alone[3] = {0}, among_others[3] = {777};
            p.invert(C, exact.energy, guesses[k] * T, alone);
            p.invert(C, exact.energy, guesses[k] * T, among_others);
            assert_memory_equal(alone, among_others, sizeof alone);
            ASSERT_BELOW(fabs(alone[0] - T) / scale, tolerance);
            ASSERT_BELOW(fabs(alone[1] / exact.heat_capacity - 1), 1e-5); /* cv jumps at a join */
            ASSERT_BELOW(fabs(alone[2] / exact.entropy - 1), 10 * tolerance);
        }
    }
    const double impossible[] = {sf_mixture_caloric(&p.g.thermo, C, 1).energy - 1e6, NAN, INFINITY};
    for (int i = 0; i < 3; i++) {
        double out[3] = {0};
        p.invert(C, impossible[i], 500, out);
        assert_true(out[0] == -1);
    }
    close_probes(&p);
}

static void temperature_is_found_from_any_guess(void **state)
{
    (void)state;
    check_inversion("h2-oconaire", false, 1e-14);
    check_inversion(EVERY_FEATURE, false, 1e-14);
    check_inversion(SF_SOURCE_DIR "/cases/dgode-convergence/decay.yaml", false, 1e-14);
    /* Powers up to the eleventh cancel to three digits at the hot end. */
    check_inversion("h2-oconaire", true, 1e-11);
}

/* du = cv dT = T ds, also across each join and beyond the fitted range. */
static void energy_and_entropy_are_integrals_of_the_heat_capacity(void **state)
{
    (void)state;
    for (int form = 0; form < 3; form++) {
        test_gas g = open_gas(form == 2 ? EVERY_FEATURE : "h2-oconaire", NULL,
                              (sf_gas_options){.smooth_thermo_fit = form == 1});
        for (int i = 0; i < g.species; i++) {
            for (int T = 100; T <= 7000; T += 100) {
                const sf_caloric low = sf_species_caloric(&g.thermo, i, T - 0.01);
                const sf_caloric high = sf_species_caloric(&g.thermo, i, T + 0.01);
                const double heat = 0.01 * (low.heat_capacity + high.heat_capacity);
                ASSERT_BELOW(fabs((high.energy - low.energy) / heat - 1), 1e-5);
                ASSERT_BELOW(fabs(T * (high.entropy - low.entropy) / heat - 1), 1e-5);
            }
            assert_true(sf_species_caloric(&g.thermo, i, 7000).heat_capacity ==
                        sf_species_caloric(&g.thermo, i, 70000).heat_capacity);
        }
        close_gas(&g);
    }
}

static void the_smooth_fit_is_one_polynomial_near_the_pieces(void **state)
{
    (void)state;
    test_gas pieces = open_gas("h2-oconaire", NULL, (sf_gas_options){0});
    test_gas smooth = open_gas("h2-oconaire", NULL, (sf_gas_options){.smooth_thermo_fit = true});
    for (int i = 0; i < pieces.species; i++)
        for (int T = 300; T < 3500; T += 10) {
            const double cv = sf_species_caloric(&pieces.thermo, i, T).heat_capacity;
            const double fitted = sf_species_caloric(&smooth.thermo, i, T).heat_capacity;
            ASSERT_BELOW(fabs(fitted - cv) / (cv + SF_GAS_CONSTANT), 0.01);
            assert_ptr_equal(sf_thermo_piece_at(&smooth.thermo, i, T),
                             sf_thermo_piece_at(&smooth.thermo, i, 200));
        }
    close_gas(&pieces);
    close_gas(&smooth);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exponential_and_logarithm_are_good_to_an_ulp),
        cmocka_unit_test(temperature_is_found_from_any_guess),
        cmocka_unit_test(energy_and_entropy_are_integrals_of_the_heat_capacity),
        cmocka_unit_test(the_smooth_fit_is_one_polynomial_near_the_pieces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
