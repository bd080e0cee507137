#include "tasks/prescribe.h"

#include <math.h>

/* The kernels want a whole state. What a boundary does not prescribe is never used, and gets
 * these harmless values. */
static sf_primitive placeholder(int species, double *mole_fraction)
{
    for (int s = 0; s < species; s++)
        mole_fraction[s] = s == 0;
    return (sf_primitive){.temperature = 300, .pressure = 1e5, .mole_fraction = mole_fraction};
}

/* Sets a node's fields, which lie SF_LANES apart. Turns the mole fractions into concentrations. */
static void store_state(const sf_kernel_set *set, sf_primitive *value, double *fields)
{
    const int species = set->thermo.species_count, dimension = set->dimension;
    double *concentration = value->mole_fraction;
    double(*field)[SF_LANES] = (double(*)[SF_LANES])fields;
    for (int s = 0; s < species; s++)
        *field[s] = concentration[s] *= value->pressure / (SF_GAS_CONSTANT * value->temperature);
    const double density = sf_mixture_density(&set->thermo, concentration);
    double energy = sf_mixture_caloric(&set->thermo, concentration, value->temperature).energy;
    for (int k = 0; k < dimension; k++) {
        *field[SF_FIELD_MOMENTUM(species) + k] = density * value->velocity[k];
        energy += 0.5 * density * value->velocity[k] * value->velocity[k];
    }
    *field[SF_FIELD_ENERGY(species, dimension)] = energy;
    *field[SF_FIELD_TEMPERATURE(species, dimension)] = value->temperature;
    *field[SF_FIELD_SOUND_SPEED(species, dimension)] =
        sf_mixture_sound_speed(&set->thermo, concentration, value->temperature);
}

sf_status sf_prescribe(const sf_part *part, double time, double *values, sf_error *error)
{
    const sf_problem *problem = part->set->problem;
    const sf_block *block = &part->block;
    const int species = part->set->thermo.species_count;
    double *mole_fraction = malloc((size_t)species * sizeof *mole_fraction);
    if (!mole_fraction)
        return SF_OUT_OF_MEMORY(error);
    sf_status status = SF_OK;
    for (size_t k = 0; status == SF_OK && k < (size_t)block->prescribed_chunks * SF_LANES; k++) {
        sf_primitive value = placeholder(species, mole_fraction);
        status = problem->boundary_value(problem->boundary_context, block->prescribed_boundary[k],
                                         &block->prescribed_position[3 * k],
                                         &block->prescribed_normal[3 * k], time, &value, error);
        const size_t chunk = k / SF_LANES * (size_t)part->set->state_fields * SF_LANES;
        if (status == SF_OK)
            store_state(part->set, &value, values + chunk + k % SF_LANES);
    }
    free(mole_fraction);
    return status;
}
