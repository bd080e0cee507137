/* What the tests of thermodynamics, kinetics and DGODE share. */
#ifndef SF_TESTS_GAS_CHECKS_H
#define SF_TESTS_GAS_CHECKS_H

#include "chem/thermo.h"
#include "codelets/gas.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define MOST_SPECIES 64
#define EVERY_FORM SF_SOURCE_DIR "/tests/mechanisms/every-form.inp"
#define EVERY_FEATURE SF_SOURCE_DIR "/tests/mechanisms/every-feature.yaml"

static sf_error error;

#define SUCCEEDS(call)                                                                             \
    do {                                                                                           \
        if ((call) != SF_OK) {                                                                     \
            fail_msg("%s", error.message);                                                         \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

#define ASSERT_BELOW(value, bound)                                                                 \
    do {                                                                                           \
        if (!((value) <= (bound)))                                                                 \
            fail_msg("%s is %g, above %g", #value, (double)(value), (double)(bound));              \
    } while (0)

typedef struct {
    sf_mechanism *mechanism;
    sf_thermo thermo;
    sf_gas *gas;
    int species;
} test_gas;

/* `text` may be null. */
static inline test_gas open_gas(const char *file, const char *text, sf_gas_options options)
{
    test_gas g = {0};
    SUCCEEDS(sf_mechanism_load(&(sf_mechanism_options){.file = file, .text = text}, &g.mechanism,
                               &error));
    SUCCEEDS(sf_thermo_create(g.mechanism, options.smooth_thermo_fit, &g.thermo, &error));
    if (options.properties || options.chemistry)
        SUCCEEDS(sf_gas_create(g.mechanism, options, &g.gas, &error));
    g.species = g.mechanism->species_count;
    assert_in_range(g.species, 1, MOST_SPECIES);
    return g;
}

static inline void close_gas(test_gas *g)
{
    sf_gas_free(g->gas);
    sf_thermo_free(&g->thermo);
    sf_mechanism_free(g->mechanism);
}

/* A seeded number between low and high. */
static inline double uniform(double low, double high)
{
    static unsigned short seed[3] = {7, 11, 13};
    return low + (high - low) * erand48(seed);
}

static inline void set_pressure(const test_gas *g, double temperature, double pressure, double *C)
{
    const double scale = pressure / sf_mixture_pressure(&g->thermo, C, temperature);
    for (int i = 0; i < g->species; i++)
        C[i] *= scale;
}

/* The largest change of an element, relative to how much of it there was. */
static inline double element_drift(const test_gas *g, const double *before, const double *after)
{
    double worst = 0;
    for (int e = 0; e < g->mechanism->element_count; e++) {
        double present = 1e-300, made = 0;
        for (int i = 0; i < g->species; i++) {
            present += fabs(g->mechanism->species[i].atoms[e] * before[i]);
            made += g->mechanism->species[i].atoms[e] * (after[i] - before[i]);
        }
        worst = fabs(made) / present <= worst ? worst : fabs(made) / present;
    }
    return worst;
}

#endif
