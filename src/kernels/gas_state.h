/* The state of the gas at a point, and its convective flux. */
#ifndef SF_KERNELS_GAS_STATE_H
#define SF_KERNELS_GAS_STATE_H

#include "kernels/operators.h"

struct gas {
    real u[VARIABLES];
    real temperature, sound_speed;
    real density, pressure; /* these and the velocity follow from the members above */
    struct vector velocity;
};

INLINE real pressure_of(const real *concentration, real temperature)
{
    return SF_GAS_CONSTANT * temperature * total_concentration(concentration);
}

INLINE struct vector momentum_of(const real *u)
{
    struct vector momentum;
    UNROLL
    for (int k = 0; k < DIMENSION; k++)
        momentum.x[k] = u[MOMENTUM + k];
    return momentum;
}

INLINE struct vector velocity_of(const real *u, real density)
{
    const real volume = reciprocal(density);
    struct vector velocity;
    UNROLL
    for (int k = 0; k < DIMENSION; k++)
        velocity.x[k] = u[MOMENTUM + k] * volume;
    return velocity;
}

INLINE real kinetic_energy(const real *u, struct vector velocity)
{
    return 0.5 * dot(momentum_of(u), velocity);
}

/* The internal energy that the mixture would have at 0 K. */
INLINE real zero_point_energy(const real *concentration)
{
    return species_sum(concentration, energy_at_zero);
}

/* The frozen sound speed; `heat_capacity` is c_v per volume. */
INLINE real sound_speed_of(real density, real pressure, real moles, real heat_capacity)
{
    const real stiffness = (heat_capacity + SF_GAS_CONSTANT * moles) * pressure;
    return stiffness * inverse_root(stiffness * (heat_capacity * density));
}

/* 1 / c_v per volume, which is (gamma - 1) T / p. */
INLINE real inverse_heat_capacity(const struct gas *gas)
{
    const real stiffness = gas->density * gas->sound_speed * gas->sound_speed - gas->pressure;
    return stiffness * gas->temperature * reciprocal(gas->pressure * gas->pressure);
}

/* Sets density, pressure and velocity. */
INLINE void complete_gas(struct gas *gas)
{
    gas->density = mixture_density(gas->u);
    gas->pressure = pressure_of(gas->u, gas->temperature);
    gas->velocity = velocity_of(gas->u, gas->density);
}

/* Sets all else from concentrations, momentum and temperature. */
FUNCTION void gas_at_temperature(struct gas *gas)
{
    complete_gas(gas);
    const struct caloric caloric = mixture_caloric(gas->u, gas->temperature);
    gas->u[ENERGY] = caloric.energy + kinetic_energy(gas->u, gas->velocity);
    gas->sound_speed = sound_speed_of(gas->density, gas->pressure, total_concentration(gas->u),
                                      caloric.heat_capacity);
}

INLINE void load_gas(GLOBAL const real *state, int node, struct gas *gas)
{
    load_point(conserved(state), node, gas->u);
    gas->temperature = STATE(state, TEMPERATURE, node);
    gas->sound_speed = STATE(state, SOUND_SPEED, node);
    complete_gas(gas);
}

/* The gas on the other side of a face point; on a boundary, what is prescribed there. */
INLINE void gather_gas(GLOBAL const double *states, GLOBAL const int *connectivity, int tile,
                       int point, struct gas *gas)
{
    GLOBAL const int *across = connectivity_row(connectivity, tile, SF_ACROSS_NODES + point);
    const long stride = (long)NODES * SF_LANES;
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        gas->u[v] = gather(states + v * stride, across);
    gas->temperature = gather(states + TEMPERATURE * stride, across);
    gas->sound_speed = gather(states + SOUND_SPEED * stride, across);
    complete_gas(gas);
}

/* Where `where` holds, `gas` becomes `other`. */
INLINE void replace_gas(mask where, const struct gas *other, struct gas *gas)
{
    for (int v = 0; v < VARIABLES; v++)
        gas->u[v] = select(where, other->u[v], gas->u[v]);
    for (int k = 0; k < DIMENSION; k++)
        gas->velocity.x[k] = select(where, other->velocity.x[k], gas->velocity.x[k]);
    gas->temperature = select(where, other->temperature, gas->temperature);
    gas->sound_speed = select(where, other->sound_speed, gas->sound_speed);
    gas->density = select(where, other->density, gas->density);
    gas->pressure = select(where, other->pressure, gas->pressure);
}

/* F . direction; the direction need not have unit length. */
INLINE void convective_flux(const struct gas *gas, struct vector direction, real *flux)
{
    const real speed = dot(gas->velocity, direction);
    UNROLL
    for (int v = 0; v < VARIABLES; v++)
        flux[v] = speed * gas->u[v];
    UNROLL
    for (int k = 0; k < DIMENSION; k++)
        flux[MOMENTUM + k] += gas->pressure * direction.x[k];
    flux[ENERGY] += gas->pressure * speed;
}

#endif
