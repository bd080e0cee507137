#include "tasks/prescribe.h"

#include "codelets/primitive.h"

/* The kernels want a whole state. What a boundary does not prescribe is never used, and gets
 * these harmless values. */
static sf_primitive placeholder(int species, double *mole_fraction)
{
    for (int s = 0; s < species; s++)
        mole_fraction[s] = s == 0;
    return (sf_primitive){.temperature = 300, .pressure = 1e5, .mole_fraction = mole_fraction};
}

/* Sets a lane of a chunk. `fields` starts with the mole fractions of `value`. */
static void store_state(const sf_kernel_set *set, const sf_primitive *value, double *fields,
                        double *lane)
{
    sf_primitive_to_fields(&set->thermo, set->dimension, value, fields);
    fields[SF_FIELD_SOUND_SPEED(set->thermo.species_count, set->dimension)] =
        sf_mixture_sound_speed(&set->thermo, fields, value->temperature);
    for (size_t field = 0; field < (size_t)set->state_fields; field++)
        lane[field * SF_LANES] = fields[field];
}

sf_status sf_prescribe(const sf_part *part, double time, double *values, sf_error *error)
{
    const sf_problem *problem = part->set->problem;
    const sf_block *block = &part->block;
    const int species = part->set->thermo.species_count;
    double *fields = malloc((size_t)part->set->state_fields * sizeof *fields);
    if (!fields)
        return SF_OUT_OF_MEMORY(error);
    sf_status status = SF_OK;
    for (size_t k = 0; status == SF_OK && k < (size_t)block->prescribed_chunks * SF_LANES; k++) {
        sf_primitive value = placeholder(species, fields);
        status = problem->boundary_value(problem->boundary_context, block->prescribed_boundary[k],
                                         &block->prescribed_position[3 * k],
                                         &block->prescribed_normal[3 * k], time, &value, error);
        const size_t chunk = k / SF_LANES * (size_t)part->set->state_fields * SF_LANES;
        if (status == SF_OK)
            store_state(part->set, &value, fields, values + chunk + k % SF_LANES);
    }
    free(fields);
    return status;
}
