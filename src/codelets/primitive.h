/* From a state as users give it to the fields of a node. */
#ifndef SF_CODELETS_PRIMITIVE_H
#define SF_CODELETS_PRIMITIVE_H

#include "chem/thermo.h"
#include "codelets/problem.h"

/* Sets the conserved fields and the temperature, which lie side by side. The mole fractions may be
 * the start of `fields`. */
static inline void sf_primitive_to_fields(const sf_thermo *thermo, int dimension,
                                          const sf_primitive *value, double *fields)
{
    const int species = thermo->species_count;
    const double moles = value->pressure / (SF_GAS_CONSTANT * value->temperature);
    for (int s = 0; s < species; s++)
        fields[s] = value->mole_fraction[s] * moles;
    const double density = sf_mixture_density(thermo, fields);
    double energy = sf_mixture_caloric(thermo, fields, value->temperature).energy;
    for (int axis = 0; axis < dimension; axis++) {
        fields[SF_FIELD_MOMENTUM(species) + axis] = density * value->velocity[axis];
        energy += 0.5 * density * value->velocity[axis] * value->velocity[axis];
    }
    fields[SF_FIELD_ENERGY(species, dimension)] = energy;
    fields[SF_FIELD_TEMPERATURE(species, dimension)] = value->temperature;
}

#endif
