#include "io/probe.h"

#include "base/number.h"
#include "base/ranks.h"

#include <math.h>
#include <string.h>

static sf_status locate(const sf_probe *probe, const sf_solution *solution, sf_probe_place *place,
                        sf_error *error)
{
    double own = HUGE_VAL, found[5] = {0};
    for (int b = 0; b < solution->block_count; b++) {
        const sf_block *block = solution->blocks[b].block;
        double point[3] = {0};
        const int element = sf_block_locate(block, probe->position, point);
        if (element >= 0 && (double)block->element_id[element] < own) {
            own = (double)block->element_id[element];
            memcpy(found, (double[]){block->id, element, point[0], point[1], point[2]},
                   sizeof found);
        }
    }
    double lowest = own;
    sf_ranks_reduce(&lowest, 1, SF_RANKS_MIN);
    if (isinf(lowest))
        return SF_FAIL_AT(error, probe->file, probe->line,
                          "the probe '%s', at (%s, %s, %s) m, is outside the mesh", probe->name,
                          sf_number(probe->position[0]).text, sf_number(probe->position[1]).text,
                          sf_number(probe->position[2]).text);
    if (own != lowest)
        memset(found, 0, sizeof found);
    sf_ranks_reduce(found, 5, SF_RANKS_SUM);
    *place = (sf_probe_place){(int)found[0], (int)found[1], {found[2], found[3], found[4]}};
    return SF_OK;
}

sf_status sf_probes_locate(const sf_monitors *monitors, const sf_solution *solution,
                           sf_arena *arena, sf_probe_place **places, sf_error *error)
{
    *places = sf_arena_alloc(arena, (size_t)monitors->probe_count + 1, sizeof **places);
    SF_TRY_ALL(*places ? SF_OK : SF_OUT_OF_MEMORY(error), error);
    for (int p = 0; p < monitors->probe_count; p++)
        SF_TRY(locate(&monitors->probes[p], solution, *places + p, error));
    return SF_OK;
}

static void interpolate(const sf_probe_place *place, const sf_variables *variables,
                        const sf_block_fields *fields, double *quantities, double *values)
{
    const sf_block *block = fields->block;
    double basis[SF_MAX_ELEMENT_NODES];
    sf_reference_basis(block->reference, place->point, basis);
    for (int node = 0; node < block->reference->nodes; node++) {
        sf_node_quantities(
            variables,
            sf_block_node(block, fields->state, sf_state_fields(variables), place->element, node),
            quantities);
        for (int q = 0; q < SF_SHOW_SPECIES + variables->species; q++)
            values[q] += basis[node] * quantities[q];
    }
}

void sf_probes_read(const sf_probe_place *places, int count, const sf_variables *variables,
                    const sf_solution *solution, double *quantities, double *values)
{
    const int each = SF_SHOW_SPECIES + variables->species;
    memset(values, 0, (size_t)count * (size_t)each * sizeof *values);
    for (int p = 0; p < count; p++)
        for (int b = 0; b < solution->block_count; b++)
            if (solution->blocks[b].block->id == places[p].block)
                interpolate(&places[p], variables, &solution->blocks[b], quantities,
                            values + p * each);
    sf_ranks_reduce(values, count * each, SF_RANKS_SUM);
}
