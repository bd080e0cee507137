/* The totals that the scheme conserves, and how far they have drifted. */
#ifndef SF_IO_CONSERVATION_H
#define SF_IO_CONSERVATION_H

#include "io/variables.h"

/* In 1D totals are per m2, and in 2D per m. */
typedef struct {
    double initial, latest;
    double scale; /* the largest integral of the absolute value so far */
    double drift; /* the largest change so far, over the scale at that time */
} sf_total;

/* The chemical elements follow the energy, in kmol. */
enum {
    SF_TOTAL_MASS,
    SF_TOTAL_MOMENTUM,
    SF_TOTAL_ENERGY = SF_TOTAL_MOMENTUM + 3,
    SF_TOTAL_ELEMENTS
};

typedef struct {
    int count;
    const char **names; /* "mass", "momentum_x", ..., "energy", "element_H", ... */
    sf_total *totals;
    double volume;
} sf_conservation;

/* Collective. Takes the solution's totals as the initial ones. */
sf_status sf_conservation_start(const sf_variables *variables, const sf_solution *solution,
                                sf_arena *arena, sf_conservation *conservation, sf_error *error);

/* Carries on, by name, from an earlier run. If its state was converted, the jump that this made in
 * a total is not counted as drift. */
void sf_conservation_resume(sf_conservation *conservation, const sf_conservation *earlier,
                            bool converted);

/* Collective. */
sf_status sf_conservation_update(const sf_variables *variables, const sf_solution *solution,
                                 sf_conservation *conservation, sf_error *error);

enum {
    SF_DRIFT_MASS,
    SF_DRIFT_ENERGY,
    SF_DRIFT_ELEMENTS, /* the worst of those present */
    SF_DRIFTS
};

const char *sf_drift_name(int kind);
double sf_conservation_drift(const sf_conservation *conservation, int kind);

#endif
