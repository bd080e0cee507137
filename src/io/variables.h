/* What output derives from a state: a node's primitive variables, and checks of the whole. */
#ifndef SF_IO_VARIABLES_H
#define SF_IO_VARIABLES_H

#include "codelets/solution.h"
#include "io/monitors.h"

#define SF_MAX_ELEMENT_NODES ((SF_MAX_DEGREE + 1) * (SF_MAX_DEGREE + 1) * (SF_MAX_DEGREE + 1))

typedef struct {
    int species, dimension;
    double *molar_mass; /* [species] kg/kmol */
} sf_variables;

sf_status sf_variables_of(const sf_problem *problem, sf_arena *arena, sf_variables *variables,
                          sf_error *error);

static inline int sf_state_fields(const sf_variables *variables)
{
    return SF_STATE_FIELDS(variables->species, variables->dimension);
}

/* Concentrations, momentum and energy: the first fields of a state. */
static inline int sf_conserved_fields(const sf_variables *variables)
{
    return SF_FIELD_ENERGY(variables->species, variables->dimension) + 1;
}

/* The fields of one node. */
typedef struct {
    double *first;
    size_t stride;
} sf_node;

static inline double *sf_node_field(sf_node node, int field)
{
    return node.first + (size_t)field * node.stride;
}

/* A node in one of a block's arrays, which has that many fields. */
static inline sf_node sf_block_node(const sf_block *block, double *array, int fields, int element,
                                    int node)
{
    return (sf_node){array + sf_block_index(block, fields, element, 0, node),
                     (size_t)block->reference->nodes * SF_LANES};
}

typedef struct {
    double density, velocity[3], pressure, temperature;
} sf_node_values;

static inline sf_node_values sf_node_values_of(const sf_variables *variables, sf_node state)
{
    const int species = variables->species;
    sf_node_values values = {
        .temperature = *sf_node_field(state, SF_FIELD_TEMPERATURE(species, variables->dimension))};
    double moles = 0;
    for (int s = 0; s < species; s++) {
        moles += *sf_node_field(state, s);
        values.density += variables->molar_mass[s] * *sf_node_field(state, s);
    }
    values.pressure = SF_GAS_CONSTANT * values.temperature * moles;
    for (int axis = 0; axis < variables->dimension; axis++)
        values.velocity[axis] =
            *sf_node_field(state, SF_FIELD_MOMENTUM(species) + axis) / values.density;
    return values;
}

/* Sets quantities[SF_SHOW_SPECIES + species]. */
void sf_node_quantities(const sf_variables *variables, sf_node state, double *quantities);

/* rho, vx, vy, vz, p or T; for a species "Y_", which its name is to follow. */
const char *sf_quantity_name(int quantity);

/* Collective. Fails, naming the place, unless all values are finite and the density positive. */
sf_status sf_solution_check(const sf_variables *variables, const sf_solution *solution,
                            sf_error *error);

/* Collective. A hash of the conserved variables that blocks, ranks and padding do not change. */
uint64_t sf_solution_hash(const sf_variables *variables, const sf_solution *solution);

#endif
