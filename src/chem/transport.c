/* Chapman-Enskog theory as in Kee, Coltrin and Glarborg's Chemically Reacting Flow. Each property
 * is divided by the square root of T that hard spheres would give it. What remains is nearly a
 * polynomial in T^(-1/4). */
#include "chem/transport.h"

#include "base/log.h"
#include "chem/collision.h"
#include "chem/source.h"

#include <math.h>

#define LOWEST_TEMPERATURE 100.0
#define HIGHEST_TEMPERATURE 10000.0
#define COULOMB_CONSTANT 8.9875517923e9 /* 1 / (4 pi epsilon_0) */

enum {
    TERMS = 7,
    SAMPLES = 24
};

typedef struct {
    double temperature[SAMPLES], log_temperature[SAMPLES];
    double weight[TERMS][SAMPLES]; /* from samples to the coefficients of powers */
    sf_collision_table nonpolar;
    sf_buffer *source;
    bool finite;
} fitter;

/* The Lennard-Jones figures of an encounter, and its collision integrals at the samples. */
typedef struct {
    double diameter, reduced_dipole;
    sf_collision_integrals integrals[SAMPLES];
} encounter;

/* Least squares at Chebyshev's points, where his polynomials are orthogonal. */
static void prepare_fits(fitter *f)
{
    double chebyshev[TERMS][TERMS] = {{1}, {0, 1}};
    for (int n = 2; n < TERMS; n++)
        for (int power = 0; power <= n; power++)
            chebyshev[n][power] =
                (power ? 2 * chebyshev[n - 1][power - 1] : 0) - chebyshev[n - 2][power];
    const double cold = pow(LOWEST_TEMPERATURE, -0.25), hot = pow(HIGHEST_TEMPERATURE, -0.25);
    for (int s = 0; s < SAMPLES; s++) {
        const double angle = M_PI * (s + 0.5) / SAMPLES;
        f->temperature[s] = pow((cold + hot + (cold - hot) * cos(angle)) / 2, -4);
        f->log_temperature[s] = log(f->temperature[s]);
        for (int n = 0; n < TERMS; n++)
            for (int power = 0; power <= n; power++)
                f->weight[power][s] +=
                    (n ? 2.0 : 1.0) / SAMPLES * cos(n * angle) * chebyshev[n][power];
    }
    sf_collision_table_at(0, &f->nonpolar);
    sf_buffer_printf(f->source,
                     "#define SF_TRANSPORT_TERMS %d\n#define SF_TRANSPORT_SCALE %s\n"
                     "#define SF_TRANSPORT_SHIFT %s\n",
                     TERMS, sf_literal(2 / (cold - hot)).text,
                     sf_literal((cold + hot) / (cold - hot)).text);
}

/* Ten digits, quickly: a large mechanism has millions of these. */
static void write_number(fitter *f, double value)
{
    f->finite &= fabs(value) < 1e200;
    if (!f->finite || fabs(value) < 1e-200)
        value = 0;
    const int exponent = value == 0 ? 0 : (int)floor(log10(fabs(value))) - 9;
    sf_buffer_printf(f->source, "%llde%d,", llround(value * pow(10, -exponent)), exponent);
}

static void write_fit(fitter *f, const double *samples)
{
    for (int power = 0; power < TERMS; power++) {
        double coefficient = 0;
        for (int s = 0; s < SAMPLES; s++)
            coefficient += f->weight[power][s] * samples[s];
        write_number(f, coefficient);
    }
}

static double squared_dipole_ratio(double product, double well_depth, double diameter)
{
    return COULOMB_CONSTANT * product / (SF_BOLTZMANN * well_depth * pow(diameter, 3));
}

static encounter meet(const fitter *f, const sf_transport_data *a, const sf_transport_data *b)
{
    encounter e = {.diameter = (a->diameter + b->diameter) / 2};
    double well_depth = sqrt(a->well_depth * b->well_depth);
    sf_collision_table polar;
    const sf_collision_table *table = &f->nonpolar;
    if (a->dipole > 0 && b->dipole > 0) {
        e.reduced_dipole = squared_dipole_ratio(a->dipole * b->dipole, well_depth, e.diameter) / 2;
        sf_collision_table_at(e.reduced_dipole, &polar);
        table = &polar;
    } else if (a->dipole > 0 || b->dipole > 0) {
        /* The dipole that one induces in the other deepens the well. */
        const sf_transport_data *p = a->dipole > 0 ? a : b, *n = a->dipole > 0 ? b : a;
        const double induction =
            1 + n->polarizability / (4 * pow(n->diameter, 3)) *
                    sqrt(p->well_depth / n->well_depth) *
                    squared_dipole_ratio(p->dipole * p->dipole, p->well_depth, p->diameter);
        well_depth *= induction * induction;
        e.diameter *= pow(induction, -1.0 / 6);
    }
    const double log_depth = log(well_depth);
    for (int s = 0; s < SAMPLES; s++)
        e.integrals[s] = sf_collision_integrals_at(table, f->log_temperature[s] - log_depth);
    return e;
}

/* Parker's dependence of the rotational relaxation number on temperature. */
static double parker(double reduced_temperature)
{
    const double x = 1 / reduced_temperature;
    return 1 + pow(M_PI, 1.5) * sqrt(x) * (0.5 + x) + (M_PI * M_PI / 4 + 2) * x;
}

static void write_species(fitter *f, const sf_species *species)
{
    static const double rotational_capacities[] = {0, 1, 1.5}; /* by shape, over R */
    const sf_transport_data *data = &species->transport;
    const encounter e = meet(f, data, data);
    if (e.reduced_dipole > SF_LARGEST_REDUCED_DIPOLE)
        sf_warn("the dipole moment of '%s' is beyond the tables of collision integrals; their "
                "largest is used",
                species->name);
    const double mass = species->molar_mass, rotation = rotational_capacities[data->shape];
    double fluidity[SAMPLES], conductivity[SAMPLES], per_capacity[SAMPLES];
    for (int s = 0; s < SAMPLES; s++) {
        const double viscosity = 5.0 / 16 * sqrt(mass / SF_AVOGADRO * SF_BOLTZMANN / M_PI) /
                                 (e.diameter * e.diameter * e.integrals[s].omega22);
        const double inverse_schmidt = 1.2 * e.integrals[s].omega22 / e.integrals[s].omega11;
        const double collisions = data->rotational_relaxation * parker(298 / data->well_depth) /
                                  parker(f->temperature[s] / data->well_depth);
        const double lag = 2.5 - inverse_schmidt;
        const double exchange =
            lag / (M_PI / 2 * collisions + 5.0 / 3 * rotation + inverse_schmidt);
        fluidity[s] = sqrt(sqrt(mass) / viscosity);
        conductivity[s] = viscosity / mass * SF_GAS_CONSTANT * lag * (1.5 - exchange * rotation);
        per_capacity[s] = viscosity / mass * inverse_schmidt;
    }
    write_fit(f, fluidity);
    write_fit(f, conductivity);
    write_fit(f, per_capacity);
    write_number(f, sqrt(mass));
}

static void write_pair(fitter *f, const sf_species *a, const sf_species *b)
{
    const encounter e = meet(f, &a->transport, &b->transport);
    const double total_mass = a->molar_mass + b->molar_mass;
    const double reduced_mass = a->molar_mass * b->molar_mass / total_mass / SF_AVOGADRO;
    const double hard_spheres = 16.0 / 3 * SF_AVOGADRO * e.diameter * e.diameter *
                                sqrt(M_PI * reduced_mass / (2 * SF_BOLTZMANN));
    double resistance[SAMPLES];
    for (int s = 0; s < SAMPLES; s++)
        resistance[s] = hard_spheres * e.integrals[s].omega11;
    write_fit(f, resistance);
    write_number(f, 1 / sqrt(8 * total_mass));
}

sf_status sf_transport_source(const sf_mechanism *mechanism, sf_buffer *source, sf_error *error)
{
    SF_TRY(sf_mechanism_require_transport(mechanism, error));
    const sf_species *species = mechanism->species;
    const int count = mechanism->species_count;
    fitter f = {.source = source, .finite = true};
    prepare_fits(&f);
    sf_buffer_printf(source, "TABLE double species_transport[][%d] = {\n", 3 * TERMS + 1);
    for (int i = 0; i < count; i++) {
        sf_buffer_printf(source, "{");
        write_species(&f, &species[i]);
        sf_buffer_printf(source, "},\n");
    }
    sf_buffer_printf(source, "};\nTABLE double pair_transport[][%d] = {\n", TERMS + 1);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < (count == 1 ? 1 : i); j++) {
            sf_buffer_printf(source, "{");
            write_pair(&f, &species[i], &species[j]);
            sf_buffer_printf(source, "},\n");
        }
    sf_buffer_printf(source, "};\n");
    if (!f.finite)
        return SF_FAIL_AT(error, mechanism->name, 0,
                          "the transport data give no finite properties");
    return sf_buffer_check(source, error);
}
