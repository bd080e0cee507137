#include "io/variables.h"

#include "base/hash.h"
#include "base/number.h"
#include "base/ranks.h"

#include <inttypes.h>
#include <math.h>

sf_status sf_variables_of(const sf_problem *problem, sf_arena *arena, sf_variables *variables,
                          sf_error *error)
{
    variables->species = problem->mechanism->species_count;
    variables->dimension = sf_mesh_describe(problem->mesh)->dimension;
    SF_NEW(arena, variables->molar_mass, variables->species, error);
    for (int s = 0; s < variables->species; s++)
        variables->molar_mass[s] = problem->mechanism->species[s].molar_mass;
    return SF_OK;
}

void sf_node_quantities(const sf_variables *variables, sf_node state, double *quantities)
{
    const sf_node_values values = sf_node_values_of(variables, state);
    quantities[SF_SHOW_DENSITY] = values.density;
    for (int axis = 0; axis < 3; axis++)
        quantities[SF_SHOW_VELOCITY + axis] = values.velocity[axis];
    quantities[SF_SHOW_PRESSURE] = values.pressure;
    quantities[SF_SHOW_TEMPERATURE] = values.temperature;
    for (int s = 0; s < variables->species; s++)
        quantities[SF_SHOW_SPECIES + s] =
            variables->molar_mass[s] * *sf_node_field(state, s) / values.density;
}

const char *sf_quantity_name(int quantity)
{
    static const char *const names[] = {"rho", "vx", "vy", "vz", "p", "T"};
    return quantity < SF_SHOW_SPECIES ? names[quantity] : "Y_";
}

/* Zero if the fields are finite, and otherwise not a number. */
static double taint(sf_node node, int fields)
{
    double sum = 0;
    for (int field = 0; field < fields; field++)
        sum += 0 * *sf_node_field(node, field);
    return sum;
}

static bool node_is_sound(const sf_variables *variables, const sf_block_fields *fields, int element,
                          int node)
{
    const sf_block *block = fields->block;
    const int count = sf_state_fields(variables);
    const sf_node state = sf_block_node(block, fields->state, count, element, node);
    const sf_node_values values = sf_node_values_of(variables, state);
    double sum = taint(state, count) + 0 * (values.density + values.pressure + values.velocity[0] +
                                            values.velocity[1] + values.velocity[2]);
    sum += taint(sf_block_node(block, fields->record, SF_RECORD_FIELDS, element, node),
                 SF_RECORD_FIELDS);
    if (fields->heat_release)
        sum += taint(sf_block_node(block, fields->heat_release, 1, element, node), 1);
    return sum == 0 && values.density > 0;
}

static sf_status refuse_element(const sf_solution *solution, const sf_block *block, int element,
                                sf_error *error)
{
    double x[3];
    sf_block_centre(block, element, x);
    return SF_FAIL(error, SF_ERR_NUMERICAL,
                   "at t = %s s, element %" PRId64 " near (%s, %s, %s) m has a value that is not "
                   "finite or a density that is not positive; this state is not written",
                   sf_number(solution->timeline.time).text, block->element_id[element],
                   sf_number_rounded(x[0], 6).text, sf_number_rounded(x[1], 6).text,
                   sf_number_rounded(x[2], 6).text);
}

static sf_status check_own_blocks(const sf_variables *variables, const sf_solution *solution,
                                  sf_error *error)
{
    for (int b = 0; b < solution->block_count; b++) {
        const sf_block *block = solution->blocks[b].block;
        for (int element = 0; element < block->elements; element++)
            for (int node = 0; node < block->reference->nodes; node++)
                if (!node_is_sound(variables, &solution->blocks[b], element, node))
                    return refuse_element(solution, block, element, error);
    }
    return SF_OK;
}

sf_status sf_solution_check(const sf_variables *variables, const sf_solution *solution,
                            sf_error *error)
{
    return sf_ranks_agree(check_own_blocks(variables, solution, error), error);
}

uint64_t sf_solution_hash(const sf_variables *variables, const sf_solution *solution)
{
    uint64_t sum = 0;
    for (int b = 0; b < solution->block_count; b++) {
        const sf_block *block = solution->blocks[b].block;
        const int values = sf_conserved_fields(variables) * block->reference->nodes;
        for (int element = 0; element < block->elements; element++) {
            const double *state = solution->blocks[b].state +
                                  sf_block_index(block, sf_state_fields(variables), element, 0, 0);
            uint64_t hash = (uint64_t)block->element_id[element];
            for (int i = 0; i < values; i++)
                hash = sf_hash(hash, state + i * SF_LANES, sizeof *state);
            sum += hash;
        }
    }
    sf_ranks_reduce_counts(&sum, 1, SF_RANKS_SUM);
    return sum;
}
