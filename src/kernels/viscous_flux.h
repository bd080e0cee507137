/* Viscous stress, heat conduction and mixture-averaged diffusion. The flux is linear in the
 * gradients of the primitive variables (mole fractions, velocity, temperature), which are indexed
 * as the conserved ones are. */
#ifndef SF_KERNELS_VISCOUS_FLUX_H
#define SF_KERNELS_VISCOUS_FLUX_H

#include "kernels/gas_state.h"
#include "kernels/transport.h"

/* A pure gas has no mole fractions to follow. */
enum {
    FIRST_PRIMITIVE = SF_SPECIES == 1,
    DIFFUSING_SPECIES = SF_SPECIES == 1 ? 0 : SF_SPECIES
};

INLINE void primitives_of(const struct gas *gas, real *primitive)
{
    const real per_mole = reciprocal(total_concentration(gas->u));
    UNROLL
    for (int s = 0; s < SF_SPECIES; s++)
        primitive[s] = gas->u[s] * per_mole;
    UNROLL
    for (int k = 0; k < DIMENSION; k++)
        primitive[MOMENTUM + k] = gas->velocity.x[k];
    primitive[ENERGY] = gas->temperature;
}

/* The homogeneity tensor at a point, in factored form. */
struct diffusion {
    real viscosity, conductivity;
    real mobility[SF_SPECIES]; /* kmol/m/s; the molar density times the diffusion coefficient */
    real per_mass[SF_SPECIES]; /* kmol/kg */
    real enthalpy[SF_SPECIES];
    real fastest; /* m2/s; the largest diffusivity of momentum, heat or a species */
};

INLINE void find_diffusion(const struct gas *gas, struct diffusion *diffusion)
{
    real concentration[SF_SPECIES];
    UNROLL
    for (int s = 0; s < SF_SPECIES; s++)
        concentration[s] = gas->u[s];
    transport_properties(concentration, gas->temperature, &diffusion->viscosity,
                         &diffusion->conductivity, diffusion->mobility);
    if (DIFFUSING_SPECIES)
        species_enthalpies(gas->temperature, diffusion->enthalpy);

    const real volume = reciprocal(gas->density), moles = total_concentration(gas->u);
    real fastest = maximum((4.0 / 3.0) * diffusion->viscosity * volume,
                           diffusion->conductivity * inverse_heat_capacity(gas));
    const real per_mole = reciprocal(moles);
    UNROLL
    for (int s = 0; s < DIFFUSING_SPECIES; s++) {
        /* The correction velocity cancels most of the coefficient of a nearly pure species. */
        const real effective = minimum(4.0 - 4.0 * gas->u[s] * per_mole, splat(1.0));
        fastest = maximum(fastest, effective * diffusion->mobility[s]);
        diffusion->mobility[s] *= moles;
        diffusion->per_mass[s] = gas->u[s] * volume;
    }
    diffusion->fastest = fastest;
}

/* F_v . direction, with the sign of the gradients. Stress does its work at `velocity`, and heat is
 * conducted, and species diffuse, in the given shares of 0 or 1. */
INLINE void viscous_flux(const struct diffusion *diffusion, const struct vector *gradient,
                         struct vector direction, struct vector velocity, real conducting,
                         real permeable, real *flux)
{
    real energy = conducting * diffusion->conductivity * dot(gradient[ENERGY], direction);

    real mass = splat(0.0);
    flux[0] = mass;
    UNROLL
    for (int s = 0; s < DIFFUSING_SPECIES; s++) {
        flux[s] = permeable * diffusion->mobility[s] * dot(gradient[s], direction);
        mass += molar_mass[s] * flux[s];
    }
    UNROLL
    for (int s = 0; s < DIFFUSING_SPECIES; s++) {
        flux[s] -= diffusion->per_mass[s] * mass;
        energy += diffusion->enthalpy[s] * flux[s];
    }

    real divergence = splat(0.0);
    UNROLL
    for (int k = 0; k < DIMENSION; k++)
        divergence += gradient[MOMENTUM + k].x[k];
    UNROLL
    for (int k = 0; k < DIMENSION; k++) {
        real strain = (-2.0 / 3.0) * divergence * direction.x[k];
        UNROLL
        for (int j = 0; j < DIMENSION; j++)
            strain += (gradient[MOMENTUM + k].x[j] + gradient[MOMENTUM + j].x[k]) * direction.x[j];
        flux[MOMENTUM + k] = diffusion->viscosity * strain;
        energy += flux[MOMENTUM + k] * velocity.x[k];
    }
    flux[ENERGY] = energy;
}

#endif
