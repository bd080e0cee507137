#include "io/conservation.h"

#include "base/ranks.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* A sum with Neumaier's compensation, and a plain one of absolute values. */
typedef struct {
    double sum, lost, absolute;
} integral;

static void add(integral *to, double value, double absolute)
{
    const double sum = to->sum + value;
    to->lost += fabs(to->sum) >= fabs(value) ? (to->sum - sum) + value : (value - sum) + to->sum;
    to->sum = sum;
    to->absolute += absolute;
}

static void add_multiple(integral *to, double factor, const integral *other)
{
    add(to, factor * other->sum, fabs(factor) * other->absolute);
    to->lost += factor * other->lost;
}

/* Adds to the integral of each conserved field, and after those to the volume. */
static void integrate_block(const sf_variables *variables, const sf_block_fields *fields,
                            integral *integrals)
{
    const sf_block *block = fields->block;
    const int conserved = sf_conserved_fields(variables), nodes = block->reference->nodes;
    double volume[SF_MAX_ELEMENT_NODES];
    for (int element = 0; element < block->elements; element++) {
        sf_block_node_volumes(block, element, volume);
        const double *value =
            fields->state + sf_block_index(block, sf_state_fields(variables), element, 0, 0);
        for (int field = 0; field < conserved; field++) {
            double sum = 0, absolute = 0;
            for (int node = 0; node < nodes; node++, value += SF_LANES) {
                sum += volume[node] * *value;
                absolute += volume[node] * fabs(*value);
            }
            add(&integrals[field], sum, fabs(absolute));
        }
        for (int node = 0; node < nodes; node++)
            add(&integrals[conserved], volume[node], 0);
    }
}

/* The totals, and after those the volume, from the integrals of the fields. */
static void combine(const sf_variables *variables, const sf_mechanism *mechanism,
                    const integral *fields, integral *totals)
{
    const int species = variables->species, conserved = sf_conserved_fields(variables);
    for (int s = 0; s < species; s++) {
        add_multiple(&totals[SF_TOTAL_MASS], variables->molar_mass[s], &fields[s]);
        for (int e = 0; e < mechanism->element_count; e++)
            add_multiple(&totals[SF_TOTAL_ELEMENTS + e], mechanism->species[s].atoms[e],
                         &fields[s]);
    }
    for (int axis = 0; axis < variables->dimension; axis++)
        totals[SF_TOTAL_MOMENTUM + axis] = fields[SF_FIELD_MOMENTUM(species) + axis];
    totals[SF_TOTAL_ENERGY] = fields[conserved - 1];
    totals[SF_TOTAL_ELEMENTS + mechanism->element_count] = fields[conserved];
}

/* Sets the latest totals, their scales and the volume. */
static sf_status measure(const sf_variables *variables, const sf_solution *solution,
                         sf_conservation *conservation, sf_error *error)
{
    const int fields = sf_conserved_fields(variables) + 1, count = conservation->count + 1;
    sf_arena arena = {0};
    integral *own = sf_arena_alloc(&arena, (size_t)fields + (size_t)count, sizeof *own);
    integral *all = sf_arena_alloc(&arena, (size_t)count * (size_t)sf_rank_count(), sizeof *all);
    const sf_status status = sf_ranks_agree(own && all ? SF_OK : SF_OUT_OF_MEMORY(error), error);
    if (status == SF_OK) {
        for (int b = 0; b < solution->block_count; b++)
            integrate_block(variables, &solution->blocks[b], own);
        combine(variables, solution->problem->mechanism, own, own + fields);
        sf_ranks_gather(own + fields, count * (int)sizeof *own, all);
        for (int i = count; i < count * sf_rank_count(); i++)
            add_multiple(&all[i % count], 1, &all[i]);
        for (int i = 0; i < conservation->count; i++) {
            conservation->totals[i].latest = all[i].sum + all[i].lost;
            conservation->totals[i].scale = fmax(conservation->totals[i].scale, all[i].absolute);
        }
        conservation->volume = all[count - 1].sum + all[count - 1].lost;
    }
    sf_arena_free(&arena);
    return status;
}

static sf_status name_totals(const sf_mechanism *mechanism, sf_arena *arena,
                             sf_conservation *conservation, sf_error *error)
{
    static const char *const names[] = {"mass", "momentum_x", "momentum_y", "momentum_z", "energy"};
    conservation->count = SF_TOTAL_ELEMENTS + mechanism->element_count;
    SF_NEW(arena, conservation->names, conservation->count, error);
    SF_NEW(arena, conservation->totals, conservation->count, error);
    memcpy(conservation->names, names, sizeof names);
    for (int e = 0; e < mechanism->element_count; e++) {
        const size_t size = sizeof "element_" + strlen(mechanism->elements[e].name);
        char *name;
        SF_NEW(arena, name, size, error);
        snprintf(name, size, "element_%s", mechanism->elements[e].name);
        conservation->names[SF_TOTAL_ELEMENTS + e] = name;
    }
    return SF_OK;
}

sf_status sf_conservation_start(const sf_variables *variables, const sf_solution *solution,
                                sf_arena *arena, sf_conservation *conservation, sf_error *error)
{
    SF_TRY_ALL(name_totals(solution->problem->mechanism, arena, conservation, error), error);
    SF_TRY(measure(variables, solution, conservation, error));
    for (int i = 0; i < conservation->count; i++)
        conservation->totals[i].initial = conservation->totals[i].latest;
    return SF_OK;
}

void sf_conservation_resume(sf_conservation *conservation, const sf_conservation *earlier,
                            bool converted)
{
    for (int i = 0; i < conservation->count; i++)
        for (int j = 0; j < earlier->count; j++) {
            if (strcmp(conservation->names[i], earlier->names[j]) != 0)
                continue;
            sf_total *total = &conservation->totals[i];
            const sf_total *old = &earlier->totals[j];
            total->initial = old->initial + (converted ? total->latest - old->latest : 0);
            total->scale = fmax(total->scale, old->scale);
            total->drift = old->drift;
        }
}

sf_status sf_conservation_update(const sf_variables *variables, const sf_solution *solution,
                                 sf_conservation *conservation, sf_error *error)
{
    SF_TRY(measure(variables, solution, conservation, error));
    for (int i = 0; i < conservation->count; i++) {
        sf_total *total = &conservation->totals[i];
        if (total->scale > 0)
            total->drift = fmax(total->drift, fabs(total->latest - total->initial) / total->scale);
    }
    return SF_OK;
}

const char *sf_drift_name(int kind)
{
    static const char *const names[SF_DRIFTS] = {"mass", "energy", "elements"};
    return names[kind];
}

double sf_conservation_drift(const sf_conservation *conservation, int kind)
{
    if (kind != SF_DRIFT_ELEMENTS)
        return conservation->totals[kind == SF_DRIFT_MASS ? SF_TOTAL_MASS : SF_TOTAL_ENERGY].drift;
    double worst = 0;
    for (int i = SF_TOTAL_ELEMENTS; i < conservation->count; i++)
        worst = fmax(worst, conservation->totals[i].drift);
    return worst;
}
