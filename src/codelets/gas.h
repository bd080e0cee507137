/* A mechanism's kernels, compiled for this CPU and called on plain arrays of states.
 *
 * Concentrations are [state][species], in kmol/m3. All calls are thread-safe, and use OpenMP when
 * there are many states. */
#ifndef SF_CODELETS_GAS_H
#define SF_CODELETS_GAS_H

#include "chem/mechanism.h"
#include "kernels/chemistry_layout.h"
#include "starflame/chemistry.h"

typedef struct sf_gas sf_gas;

/* What to compile. */
typedef struct {
    bool properties; /* for sf_gas_evaluate */
    bool chemistry;  /* for sf_gas_advance and sf_gas_jacobian; takes several times longer */
    bool smooth_thermo_fit;
} sf_gas_options;

/* Keeps no pointer into the mechanism. `*gas` is null after a failure. */
sf_status sf_gas_create(const sf_mechanism *mechanism, sf_gas_options options, sf_gas **gas,
                        sf_error *error);

/* Takes null too. */
void sf_gas_free(sf_gas *gas);

/* Where results go; a null array is not computed. */
typedef struct {
    double *energy;           /* [state] internal, J/m3 */
    double *heat_capacity;    /* [state] at constant volume, J/m3/K */
    double *entropy;          /* [state] J/m3/K */
    double *enthalpies;       /* [state][species] J/kmol */
    double *production_rates; /* [state][species] kmol/m3/s */
} sf_gas_properties;

sf_status sf_gas_evaluate(const sf_gas *gas, size_t count, const double *temperature,
                          const double *concentration, sf_gas_properties properties,
                          sf_error *error);

/* jacobian[state][i][j] is d(rate i)/d(C j) at constant volume and energy. The rows and columns of
 * species that no reaction changes are 0. */
sf_status sf_gas_jacobian(const sf_gas *gas, size_t count, const double *temperature,
                          const double *concentration, double *jacobian, sf_error *error);

typedef struct {
    size_t count;
    double *temperature, *concentration;
    sf_reactor_memory *memory; /* may be null */
    double horizon;            /* s; see SF_CHEMISTRY_HORIZON; usually 0 */
    double *report;            /* null, or SF_ODE_REPORT_SIZE numbers that are added to */
} sf_gas_states;

/* As sf_reactor_advance. */
sf_status sf_gas_advance(const sf_gas *gas, const sf_reactor_settings *settings, double dt,
                         sf_gas_states states, sf_error *error);

/* Fails for settings that DGODE cannot work with. */
sf_status sf_reactor_settings_check(const sf_reactor_settings *settings, sf_error *error);

#endif
