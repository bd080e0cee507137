/* DGODE as a library: advances the chemistry of many gas states, as a split flow solver needs.
 *
 * Units are SI with kmol. No MPI or StarPU has to be started. */
#ifndef STARFLAME_CHEMISTRY_H
#define STARFLAME_CHEMISTRY_H

#include "starflame/status.h"

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sf_reactor sf_reactor;

typedef struct {
    double rtol, atol;      /* of a sub-step; atol is in mass fraction */
    int max_degree;         /* 0 to 5 */
    bool constant_pressure; /* and enthalpy; else volume and internal energy */
} sf_reactor_settings;

/* clang-format off */
#define SF_REACTOR_DEFAULTS {1e-6, 1e-12, 4, false}
/* clang-format on */

/* What DGODE has learnt of a state, and starts the next call with. Zero at first. */
typedef struct {
    double step; /* s */
    int degree;
} sf_reactor_memory;

/* Reads a mechanism, and compiles it or finds it in the cache. `mechanism` is a bundled name, a
 * Cantera YAML file or a Chemkin file. `thermo` (a Chemkin file) and `phase` may be null. */
sf_status sf_reactor_create(const char *mechanism, const char *thermo, const char *phase,
                            sf_reactor **reactor, sf_error *error);

/* Takes null too. */
void sf_reactor_free(sf_reactor *reactor);

int sf_reactor_species_count(const sf_reactor *reactor);

/* Null, or 0, for a species that does not exist. */
const char *sf_reactor_species_name(const sf_reactor *reactor, int species);
double sf_reactor_molar_mass(const sf_reactor *reactor, int species);

/* Advances temperature[count] and concentration[count][species] (kmol/m3) by dt, on OpenMP's
 * threads. `memory` has `count` items, or is null. A state's result does not depend on the others.
 * States that fail are left as they were, all others are advanced, and the status is
 * SF_ERR_NUMERICAL. Thread-safe. */
sf_status sf_reactor_advance(const sf_reactor *reactor, const sf_reactor_settings *settings,
                             double dt, size_t count, double *temperature, double *concentration,
                             sf_reactor_memory *memory, sf_error *error);

#ifdef __cplusplus
}
#endif

#endif
