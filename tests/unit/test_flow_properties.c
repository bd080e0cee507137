/* What the face flux and the limiter promise, on seeded random states. */
#include "codelets/compiler.h"
#include "codelets/element_source.h"
#include "gas_checks.h"

/* A point is given as its concentrations, velocity and temperature, and comes back as its conserved
 * variables. All lanes hold the same. */
#define PROBES                                                                                     \
    "#include \"kernels/hllc.h\"\n"                                                                \
    "#include \"kernels/update.h\"\n"                                                              \
    "FUNCTION void make_gas(const double *point, struct gas *gas) {\n"                             \
    "    for (int v = 0; v < VARIABLES; v++) gas->u[v] = splat(point[v]);\n"                       \
    "    for (int v = MOMENTUM; v < ENERGY; v++) gas->u[v] *= mixture_density(gas->u);\n"          \
    "    gas->temperature = splat(point[ENERGY]);\n"                                               \
    "    gas_at_temperature(gas);\n"                                                               \
    "}\n"                                                                                          \
    "KERNEL flux(const double *in, const double *out, double angle[2], int wall, double *f) {\n"   \
    "    struct gas inner, outer;\n"                                                               \
    "    make_gas(in, &inner), make_gas(out, &outer);\n"                                           \
    "    const struct vector normal = {{splat(angle[0]), splat(angle[1])}};\n"                     \
    "    real result[VARIABLES];\n"                                                                \
    "    flux_hllc(&inner, &outer, normal, splat(wall) > 0.0, result);\n"                          \
    "    for (int v = 0; v < VARIABLES; v++) f[v] = result[v][0];\n"                               \
    "}\n"                                                                                          \
    "KERNEL limit_element(double *u, const double *T) {\n"                                         \
    "    real state[STATE_ROWS * SF_SLICES], work[WORK_ROWS * SF_SLICES];\n"                       \
    "    for (int k = 0; k < NODAL_ROWS; k++)\n"                                                   \
    "        STATE(state, k % VARIABLES, k / VARIABLES) = splat(u[k]);\n"                          \
    "    for (int k = 0; k < NODES; k++) STATE(state, TEMPERATURE, k) = splat(T[k]);\n"            \
    "    limit_elements(state, 0, work, mask_not(no_lanes()), no_lanes(), splat(0));\n"            \
    "    for (int k = 0; k < NODAL_ROWS; k++)\n"                                                   \
    "        u[k] = STATE(state, k % VARIABLES, k / VARIABLES)[0];\n"                              \
    "}\n"

enum {
    SPECIES = 4,
    VX = SPECIES,
    VY,
    LAST, /* the temperature of a point, or the energy of a state */
    VARIABLES,
    NODES = 10, /* of a cubic triangle */
    SAMPLES = 20000
};

static struct {
    sf_mechanism *mechanism;
    sf_thermo thermo;
    sf_reference reference;
    sf_library *library;
    void (*flux)(const double *inner, const double *outer, const double *normal, int wall,
                 double *flux);
    void (*limit)(double (*u)[VARIABLES], const double *temperature);
} probe;

static int compile_probes(void **unused)
{
    (void)unused;
    const char *const species[SPECIES] = {"H2", "O2", "H2O", "Ar"};
    const sf_mechanism_options file = {
        .file = "h2-oconaire", .species = species, .species_count = SPECIES};
    const sf_element_options element = {.reference = &probe.reference,
                                        .affine = true,
                                        .species = SPECIES,
                                        .scheme = {.degree = 3, .limiter = SF_LIMITER_POSITIVITY}};
    sf_buffer thermo = {0}, operators = {0};
    SUCCEEDS(sf_mechanism_load(&file, &probe.mechanism, &error));
    SUCCEEDS(sf_thermo_create(probe.mechanism, false, &probe.thermo, &error));
    SUCCEEDS(sf_reference_create(SF_TRI, 3, false, &probe.reference, &error));
    SUCCEEDS(sf_thermo_source(probe.mechanism, false, &thermo, &error));
    SUCCEEDS(sf_element_source(&element, &operators, &error));
    const sf_named_text texts[] = {{"generated/thermo.h", thermo.text},
                                   {"generated/element.h", operators.text},
                                   {"generated/probes.h", PROBES},
                                   {NULL, NULL}};
    SUCCEEDS(sf_compile(&(sf_program){"generated/probes.h", texts}, 1, &probe.library, &error));
    sf_function flux = NULL, limit = NULL;
    SUCCEEDS(sf_library_kernel(probe.library, "flux", &flux, &error));
    SUCCEEDS(sf_library_kernel(probe.library, "limit_element", &limit, &error));
    probe.flux = (__typeof__(probe.flux))flux;
    probe.limit = (__typeof__(probe.limit))limit;
    sf_buffer_free(&thermo);
    sf_buffer_free(&operators);
    return 0;
}

static int free_probes(void **unused)
{
    (void)unused;
    sf_library_free(probe.library);
    sf_reference_free(&probe.reference);
    sf_thermo_free(&probe.thermo);
    sf_mechanism_free(probe.mechanism);
    return 0;
}

static double density_of(const double *u)
{
    return sf_mixture_density(&probe.thermo, u);
}

static double pressure_at(const double *point)
{
    return sf_mixture_pressure(&probe.thermo, point, point[LAST]);
}

static void conserve(const double *point, double *u)
{
    const double density = density_of(point);
    memcpy(u, point, SPECIES * sizeof *u);
    u[VX] = density * point[VX];
    u[VY] = density * point[VY];
    u[LAST] = sf_mixture_caloric(&probe.thermo, point, point[LAST]).energy +
              0.5 * (u[VX] * point[VX] + u[VY] * point[VY]);
}

/* Internal energy above that near 0 K. */
static double thermal_energy(const double *u)
{
    return u[LAST] - 0.5 * (u[VX] * u[VX] + u[VY] * u[VY]) / density_of(u) -
           sf_mixture_caloric(&probe.thermo, u, 1e-9).energy;
}

static void scale_to(double pressure, double *point)
{
    const double scale = pressure / pressure_at(point);
    for (int s = 0; s < SPECIES; s++)
        point[s] *= scale;
}

/* From 100 Pa to 100 bar; each species but the last may be absent. */
static void random_point(double top_speed, double *point)
{
    for (int s = 0; s < SPECIES; s++)
        point[s] = s + 1 < SPECIES && uniform(0, 1) < 0.3 ? 0 : pow(10, uniform(-6, 0));
    point[VX] = uniform(-top_speed, top_speed);
    point[VY] = uniform(-top_speed, top_speed);
    point[LAST] = uniform(200, 5000);
    scale_to(pow(10, uniform(2, 7)), point);
}

static void random_normal(double *normal)
{
    const double angle = uniform(0, 2 * M_PI);
    normal[0] = cos(angle);
    normal[1] = sin(angle);
}

static void euler_flux(const double *point, const double *normal, double *flux)
{
    const double speed = point[VX] * normal[0] + point[VY] * normal[1], p = pressure_at(point);
    conserve(point, flux);
    flux[LAST] += p;
    for (int v = 0; v < VARIABLES; v++)
        flux[v] *= speed;
    flux[VX] += p * normal[0];
    flux[VY] += p * normal[1];
}

/* No sound speed here exceeds this; it also gives each variable its size. */
#define FASTEST 6e3

static void assert_alike(const double *a, const double *b, const double *point, double factor)
{
    const double density = density_of(point);
    for (int v = 0; v < VARIABLES; v++) {
        const double size = v < SPECIES ? pressure_at(point) / (SF_GAS_CONSTANT * point[LAST])
                            : v < LAST  ? density * FASTEST
                                        : density * FASTEST * FASTEST;
        ASSERT_BELOW(fabs(a[v] - b[v]), factor * size);
    }
}

static void test_flux_is_consistent_conservative_and_upwind(void **unused)
{
    (void)unused;
    for (int sample = 0; sample < SAMPLES; sample++) {
        double a[VARIABLES], b[VARIABLES], normal[2], found[VARIABLES], wanted[VARIABLES];
        random_point(3000, a), random_point(3000, b), random_normal(normal);
        probe.flux(a, a, normal, 0, found);
        euler_flux(a, normal, wanted);
        assert_alike(found, wanted, a, 1e-14 * FASTEST);

        probe.flux(a, b, normal, 0, found);
        probe.flux(b, a, (double[]){-normal[0], -normal[1]}, 0, wanted);
        for (int v = 0; v < VARIABLES; v++)
            wanted[v] = -wanted[v];
        assert_alike(found, wanted, density_of(a) > density_of(b) ? a : b, 1e-14 * FASTEST);

        for (int k = 0; k < 2; k++) {
            a[VX + k] += 2 * FASTEST * normal[k];
            b[VX + k] += 2 * FASTEST * normal[k];
        }
        probe.flux(a, b, normal, 0, found);
        euler_flux(a, normal, wanted);
        assert_alike(found, wanted, a, 1e-12 * FASTEST);
    }
}

static void test_flux_carries_a_contact_and_nothing_through_a_wall(void **unused)
{
    (void)unused;
    for (int sample = 0; sample < SAMPLES; sample++) {
        double a[VARIABLES], b[VARIABLES], normal[2], found[VARIABLES], wanted[VARIABLES];
        random_point(300, a), random_point(300, b), random_normal(normal);
        const double speed = a[VX] * normal[0] + a[VY] * normal[1], slip = uniform(-300, 300);
        b[VX] = a[VX] - slip * normal[1];
        b[VY] = a[VY] + slip * normal[0];
        scale_to(pressure_at(a), b);
        probe.flux(a, b, normal, 0, found);
        euler_flux(speed > 0 ? a : b, normal, wanted);
        assert_alike(found, wanted, speed > 0 ? a : b, 1e-13 * FASTEST);

        memcpy(b, a, sizeof b);
        b[VX] -= 2 * speed * normal[0];
        b[VY] -= 2 * speed * normal[1];
        probe.flux(a, b, normal, 1, found);
        for (int v = 0; v < VARIABLES; v++)
            assert_true(v == VX || v == VY || found[v] == 0);
    }
}

/* The limiter rests on this: a cell between any two others stays admissible for a short step. */
static void test_flux_keeps_a_mean_admissible(void **unused)
{
    (void)unused;
    for (int sample = 0; sample < SAMPLES; sample++) {
        double cell[3][VARIABLES], normal[2], in[VARIABLES], out[VARIABLES], u[VARIABLES];
        for (int k = 0; k < 3; k++)
            random_point(3000, cell[k]);
        random_normal(normal);
        probe.flux(cell[0], cell[1], normal, 0, in);
        probe.flux(cell[1], cell[2], normal, 0, out);
        conserve(cell[1], u);
        for (int v = 0; v < VARIABLES; v++)
            u[v] += (in[v] - out[v]) / (4 * FASTEST);
        for (int s = 0; s < SPECIES; s++)
            assert_true(u[s] >= 0);
        assert_true(thermal_energy(u) > 0);
    }
}

static void average(double (*u)[VARIABLES], double *mean)
{
    for (int v = 0; v < VARIABLES; v++) {
        mean[v] = 0;
        for (int node = 0; node < NODES; node++)
            mean[v] += 2 * probe.reference.weight[node] * u[node][v];
    }
}

/* Deviations of up to `spread` times each variable's size, about the point's state. */
static void random_element(const double *point, double spread, double (*u)[VARIABLES], double *T)
{
    double centre[VARIABLES], mean[VARIABLES];
    conserve(point, centre);
    for (int node = 0; node < NODES; node++) {
        T[node] = point[LAST];
        for (int v = 0; v < VARIABLES; v++)
            u[node][v] = uniform(-spread, spread) * (v == LAST ? pressure_at(point) : centre[v]);
    }
    average(u, mean);
    for (int node = 0; node < NODES; node++)
        for (int v = 0; v < VARIABLES; v++)
            u[node][v] += centre[v] - mean[v];
}

static void test_limiter_restores_any_element_and_keeps_its_mean(void **unused)
{
    (void)unused;
    for (int sample = 0; sample < SAMPLES; sample++) {
        double point[VARIABLES], u[NODES][VARIABLES], T[NODES], before[VARIABLES], after[VARIABLES];
        random_point(3000, point);
        random_element(point, pow(10, uniform(-1, 2)), u, T);
        average(u, before);
        probe.limit(u, T);
        average(u, after);
        assert_alike(before, after, point, 1e-12);
        for (int node = 0; node < NODES; node++) {
            for (int s = 0; s < SPECIES; s++)
                assert_true(u[node][s] >= 0);
            assert_true(density_of(u[node]) > 0 && thermal_energy(u[node]) > 0);
        }
    }
}

static void test_limiter_leaves_a_sound_element_alone(void **unused)
{
    (void)unused;
    for (int sample = 0; sample < SAMPLES; sample++) {
        double point[VARIABLES], u[NODES][VARIABLES], T[NODES], before[NODES][VARIABLES];
        random_point(100, point);
        random_element(point, 1e-3, u, T);
        memcpy(before, u, sizeof u);
        probe.limit(u, T);
        assert_memory_equal(before, u, sizeof u);
    }
}

static void test_limiter_keeps_pressure_equilibrium(void **unused)
{
    (void)unused;
    int repaired = 0;
    for (int sample = 0; sample < SAMPLES; sample++) {
        double point[VARIABLES], u[NODES][VARIABLES], T[NODES];
        random_point(3000, point);
        random_element(point, 2, u, T);
        bool negative = false;
        for (int node = 0; node < NODES; node++) {
            /* The last species makes up the moles. */
            double own[VARIABLES];
            memcpy(own, point, sizeof own);
            for (int s = 0; s + 1 < SPECIES; s++) {
                own[s] = u[node][s];
                own[SPECIES - 1] -= own[s] - point[s];
                negative |= own[s] < 0;
            }
            conserve(own, u[node]);
        }
        repaired += negative;
        probe.limit(u, T);
        for (int node = 0; node < NODES; node++) {
            double own[VARIABLES], wanted[VARIABLES];
            memcpy(own, point, sizeof own);
            memcpy(own, u[node], SPECIES * sizeof *own);
            ASSERT_BELOW(fabs(pressure_at(own) / pressure_at(point) - 1), 1e-13);
            conserve(own, wanted);
            assert_alike(u[node], wanted, point, 1e-12);
        }
    }
    assert_true(repaired > SAMPLES / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_flux_is_consistent_conservative_and_upwind),
        cmocka_unit_test(test_flux_carries_a_contact_and_nothing_through_a_wall),
        cmocka_unit_test(test_flux_keeps_a_mean_admissible),
        cmocka_unit_test(test_limiter_restores_any_element_and_keeps_its_mean),
        cmocka_unit_test(test_limiter_leaves_a_sound_element_alone),
        cmocka_unit_test(test_limiter_keeps_pressure_equilibrium),
    };
    return cmocka_run_group_tests(tests, compile_probes, free_probes);
}
