#include "io/convert.h"

#include <math.h>

/* A concentration that undershoots by less than this share of the mixture's is repaired alone. */
#define TRACE_SHARE 1e-8

static sf_status match_species(const char *path, const sf_mechanism *mechanism, sf_converter *c,
                               sf_error *error)
{
    SF_NEW(&c->arena, c->old_species, mechanism->species_count, error);
    for (int s = 0; s < mechanism->species_count; s++)
        c->old_species[s] = -1;
    for (int old = 0; old < c->from->variables.species; old++) {
        const int s = sf_species_find(mechanism, c->from->species_names[old]);
        if (s < 0 || c->old_species[s] >= 0)
            return SF_FAIL_AT(error, path, 0,
                              "the checkpoint has the species '%s', which the case's mechanism "
                              "lacks; a restart may add species but not drop them",
                              c->from->species_names[old]);
        c->old_species[s] = old;
        c->thermo_differs |= c->from->thermo_hash[old] != c->to->thermo_hash[s];
    }
    return SF_OK;
}

static sf_status prepare_shape(sf_converter *c, const sf_reference *reference, sf_error *error)
{
    sf_reference old = {0};
    sf_status status =
        sf_reference_create(reference->shape, (int)c->from->degree, false, &old, error);
    if (status == SF_OK)
        status = sf_resampler_create(&old, reference->nodes, reference->position, &c->arena,
                                     &c->resamplers[reference->shape], error);
    sf_reference_free(&old);
    return status;
}

sf_status sf_converter_create(const char *path, const sf_checkpoint_header *from,
                              const sf_checkpoint_header *to, const sf_solution *solution,
                              sf_converter *converter, sf_error *error)
{
    const sf_problem *problem = solution->problem;
    const int fields = sf_state_fields(&to->variables);
    *converter = (sf_converter){.from = from, .to = to};
    SF_TRY(match_species(path, problem->mechanism, converter, error));
    SF_TRY(sf_thermo_create(problem->mechanism, problem->scheme.smooth_thermo_fit,
                            &converter->thermo, error));
    SF_NEW(&converter->arena, converter->at_old_nodes, fields * SF_MAX_ELEMENT_NODES, error);
    SF_NEW(&converter->arena, converter->mean, fields, error);
    SF_NEW(&converter->arena, converter->concentration, to->variables.species, error);
    SF_NEW(&converter->arena, converter->floor_energy, to->variables.species, error);
    for (int b = 0; b < solution->block_count; b++) {
        const sf_reference *reference = solution->blocks[b].block->reference;
        if (!converter->resamplers[reference->shape].basis)
            SF_TRY(prepare_shape(converter, reference, error));
    }
    return SF_OK;
}

void sf_converter_free(sf_converter *converter)
{
    sf_thermo_free(&converter->thermo);
    sf_arena_free(&converter->arena);
}

static void change_species(const sf_converter *c, sf_node old, sf_node state)
{
    const int species = c->to->variables.species, dimension = c->to->variables.dimension;
    const int added = species - c->from->variables.species;
    for (int s = 0; s < species; s++) {
        c->concentration[s] = c->old_species[s] < 0 ? 0 : *sf_node_field(old, c->old_species[s]);
        *sf_node_field(state, s) = c->concentration[s];
    }
    for (int field = species; field < sf_state_fields(&c->to->variables); field++)
        *sf_node_field(state, field) = *sf_node_field(old, field - added);
    if (!c->thermo_differs)
        return;

    const sf_node_values kept = sf_node_values_of(&c->from->variables, old);
    const double density = sf_mixture_density(&c->thermo, c->concentration);
    double energy = sf_mixture_caloric(&c->thermo, c->concentration, kept.temperature).energy;
    for (int axis = 0; axis < dimension; axis++) {
        *sf_node_field(state, SF_FIELD_MOMENTUM(species) + axis) = density * kept.velocity[axis];
        energy += 0.5 * density * kept.velocity[axis] * kept.velocity[axis];
    }
    *sf_node_field(state, SF_FIELD_ENERGY(species, dimension)) = energy;
}

static double weighted_sum(const double *weight, const double *values, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += weight[i] * values[i];
    return sum;
}

static double least(const double *values, int count)
{
    double result = HUGE_VAL;
    for (int i = 0; i < count; i++)
        result = fmin(result, values[i]);
    return result;
}

/* The share of a deviation from the mean that keeps a concave function from going negative. */
static double share_to_keep(double at_mean, double at_worst)
{
    if (at_worst >= 0)
        return 1;
    return at_mean > 0 ? (1 - 1e-12) * at_mean / (at_mean - at_worst) : 0;
}

static void scale_deviation(double *values, int nodes, double mean, double share)
{
    for (int node = 0; node < nodes && share < 1; node++)
        values[node] = mean + share * (values[node] - mean);
}

static void scale_state(const sf_converter *c, double *row, int nodes, double share)
{
    for (int field = 0; field < sf_conserved_fields(&c->to->variables); field++)
        scale_deviation(row + field * nodes, nodes, c->mean[field], share);
}

/* Internal energy above that at the floor temperature; concave in the conserved variables. */
static double spare_energy(const sf_converter *c, sf_node state)
{
    const sf_variables *variables = &c->to->variables;
    const sf_node_values values = sf_node_values_of(variables, state);
    double energy = *sf_node_field(state, sf_conserved_fields(variables) - 1);
    for (int axis = 0; axis < variables->dimension; axis++)
        energy -= 0.5 * values.density * values.velocity[axis] * values.velocity[axis];
    for (int s = 0; s < variables->species; s++)
        energy -= *sf_node_field(state, s) * c->floor_energy[s];
    return energy;
}

/* Between its old nodes a polynomial can be negative. The whole state is then drawn toward its
 * mean, which keeps totals and pressure equilibrium, but not for the sake of a trace species. */
static void keep_admissible(const sf_converter *c, double *row, int nodes, double coldest)
{
    const int species = c->to->variables.species;
    double mean_moles = 0, share = 1;
    for (int s = 0; s < species; s++)
        mean_moles += c->mean[s];
    for (int s = 0; s < species; s++) {
        const double worst = least(row + s * nodes, nodes);
        if (worst > -TRACE_SHARE * mean_moles)
            scale_deviation(row + s * nodes, nodes, c->mean[s], share_to_keep(c->mean[s], worst));
        else
            share = fmin(share, share_to_keep(c->mean[s], worst));
    }
    for (int node = 0; node < nodes; node++) {
        double moles = 0;
        for (int s = 0; s < species; s++)
            moles += row[s * nodes + node];
        share = fmin(share, share_to_keep(mean_moles, moles - TRACE_SHARE * mean_moles));
    }
    scale_state(c, row, nodes, share);

    for (int s = 0; s < species; s++)
        c->floor_energy[s] = sf_species_caloric(&c->thermo, s, 0.5 * coldest).energy;
    double worst = HUGE_VAL;
    for (int node = 0; node < nodes; node++)
        worst = fmin(worst, spare_energy(c, (sf_node){row + node, (size_t)nodes}));
    scale_state(c, row, nodes, share_to_keep(spare_energy(c, (sf_node){c->mean, 1}), worst));
}

/* Interpolates, which is exact toward a higher degree, then shifts each field to its old total. */
static void change_degree(const sf_converter *c, const sf_block *block, int element,
                          const double *old_volume, double *row)
{
    const sf_resampler *resampler = &c->resamplers[block->reference->shape];
    const int old_nodes = resampler->nodes, nodes = resampler->points;
    const int conserved = sf_conserved_fields(&c->to->variables);
    double volume[SF_MAX_ELEMENT_NODES], whole = 0;
    sf_block_node_volumes(block, element, volume);
    for (int node = 0; node < nodes; node++)
        whole += volume[node];
    for (int field = 0; field < conserved; field++) {
        const double *old = c->at_old_nodes + field * old_nodes;
        double *values = row + field * nodes;
        for (int node = 0; node < nodes; node++)
            values[node] = sf_resample(resampler, node, old, 1);
        c->mean[field] = weighted_sum(old_volume, old, old_nodes) / whole;
        const double shift = c->mean[field] - weighted_sum(volume, values, nodes) / whole;
        /* A shift of round-off would only make zeros negative. */
        for (int node = 0; node < nodes && fabs(shift) > 1e-14 * fabs(c->mean[field]); node++)
            values[node] += shift;
    }
    for (int field = conserved; field < sf_state_fields(&c->to->variables); field++)
        for (int node = 0; node < nodes; node++)
            row[field * nodes + node] =
                c->at_old_nodes[field * old_nodes + resampler->nearest[node]];
    keep_admissible(c, row, nodes, least(c->at_old_nodes + conserved * old_nodes, old_nodes));
}

void sf_convert_element(const sf_converter *converter, const sf_block *block, int element,
                        double *old_row, const double *old_geometry, double *row)
{
    const sf_resampler *resampler = &converter->resamplers[block->reference->shape];
    const int old_nodes = resampler->nodes, nodes = resampler->points;
    double *state = old_nodes == nodes ? row : converter->at_old_nodes;
    for (int node = 0; node < old_nodes; node++)
        change_species(converter, (sf_node){old_row + node, (size_t)old_nodes},
                       (sf_node){state + node, (size_t)old_nodes});
    if (old_nodes != nodes)
        change_degree(converter, block, element, old_geometry + 3 * old_nodes, row);

    const double *old_record = old_row + sf_state_fields(&converter->from->variables) * old_nodes;
    double *record = row + sf_state_fields(&converter->to->variables) * nodes;
    for (int field = 0; field < SF_RECORD_FIELDS; field++)
        for (int node = 0; node < nodes; node++) {
            const double value = old_record[field * old_nodes + resampler->nearest[node]];
            /* DGODE starts afresh: the reactions or its highest degree may have changed. */
            record[field * nodes + node] = field == SF_RECORD_MAX_PRESSURE ? value : 0;
        }
}
