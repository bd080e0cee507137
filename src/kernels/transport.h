/* Mixture-averaged transport: Wilke's viscosity, Mathur's conductivity, and the diffusion
 * coefficients of Hirschfelder and Curtiss.
 *
 * The generated tables hold polynomials in T^(-1/4), scaled to [-1, 1], of properties over the
 * square root of T. Beyond the fitted range the molecules act as hard spheres. */
#ifndef SF_KERNELS_TRANSPORT_H
#define SF_KERNELS_TRANSPORT_H

#include "kernels/thermo.h"

#include "generated/transport.h"

/* Columns of species_transport, with W the molar mass. */
enum {
    FIT_FLUIDITY = 0,                          /* sqrt(sqrt(W) / viscosity) */
    FIT_CONDUCTIVITY = SF_TRANSPORT_TERMS,     /* the part that does not depend on cv */
    FIT_PER_CAPACITY = 2 * SF_TRANSPORT_TERMS, /* the factor of cv */
    ROOT_OF_MASS = 3 * SF_TRANSPORT_TERMS
};

/* Columns of pair_transport, which has a row for each j < i; or one, for a lone species. */
enum {
    FIT_RESISTANCE = 0,               /* 1 / (total concentration times binary diffusivity) */
    WILKE_FACTOR = SF_TRANSPORT_TERMS /* 1 / sqrt(8 (W_i + W_j)) */
};

/* Every species is taken to have at least this mole fraction. In a pure gas that gives the
 * diffusivity, which is 0/0, a value that round-off in the absent species does not move. */
#define TRACE_MOLE_FRACTION 1e-14

/* Inlined, a pure gas is spared the diffusion that nobody reads. */
#if SF_SPECIES == 1
#define FEW_SPECIES_INLINE INLINE
#else
#define FEW_SPECIES_INLINE FUNCTION
#endif

INLINE real species_fit(int species, int column, real x)
{
    real sum = splat(species_transport[species][column + SF_TRANSPORT_TERMS - 1]);
    UNROLL
    for (int k = SF_TRANSPORT_TERMS - 2; k >= 0; k--)
        sum = sum * x + species_transport[species][column + k];
    return sum;
}

INLINE real pair_resistance(int pair, real x)
{
    real sum = splat(pair_transport[pair][FIT_RESISTANCE + SF_TRANSPORT_TERMS - 1]);
    UNROLL
    for (int k = SF_TRANSPORT_TERMS - 2; k >= 0; k--)
        sum = sum * x + pair_transport[pair][FIT_RESISTANCE + k];
    return sum;
}

/* A species in the mixture. Weighting by sqrt(W) makes Wilke's sum symmetric in its pairs. */
struct transported {
    real concentration, weighted, fluidity;
    real wilke_sum, friction; /* over its partners */
    real mass_before;         /* of the species before it, per volume */
};

INLINE void sum_over_pairs(struct transported *species, real x)
{
    UNROLL_SPECIES
    for (int i = 1; i < SF_SPECIES; i++) {
        const struct transported own = species[i];
        real wilke_sum = own.wilke_sum, friction = splat(-0.0);
        UNROLL_SPECIES
        for (int j = 0; j < i; j++) {
            const int pair = i * (i - 1) / 2 + j;
            const real resistance = pair_resistance(pair, x);
            const real fluidity = own.fluidity + species[j].fluidity;
            const real wilke = fluidity * fluidity * pair_transport[pair][WILKE_FACTOR];
            friction += resistance * species[j].concentration;
            wilke_sum += wilke * species[j].weighted;
            species[j].friction += resistance * own.concentration;
            species[j].wilke_sum += wilke * own.weighted;
        }
        species[i].wilke_sum = wilke_sum;
        species[i].friction = friction;
    }
}

/* J/kmol/K, at constant volume. */
INLINE void species_heat_capacities(real T, real *capacity)
{
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++)
        capacity[i] = splat(0);
    mask inside;
    FOR_PIECES (piece, inside, T) {
        const struct caloric_polynomial own = piece_polynomial(piece);
        real *target = &capacity[piece_species[piece]];
        *target = select(inside, expand_energy(&own, T).heat_capacity, *target);
    }
}

/* Concentrations in kmol/m3, of either sign. Gives Pa s, W/m/K, and diffusivity[SF_SPECIES] in
 * m2/s, the coefficients of the gradients of mole fraction. */
FEW_SPECIES_INLINE void transport_properties(const real *concentration, real temperature,
                                             real *viscosity, real *conductivity, real *diffusivity)
{
    const real T = maximum(temperature, splat(1e-3)), root_T = T * inverse_root(T);
    const real x = clamp_to(SF_TRANSPORT_SCALE * inverse_root(root_T) - SF_TRANSPORT_SHIFT,
                            splat(-1), splat(1));
    const real trace =
        maximum(TRACE_MOLE_FRACTION * total_concentration(concentration), splat(1e-100));
    real capacity[SF_SPECIES], total = splat(-0.0), density = splat(-0.0);
    species_heat_capacities(T, capacity);

    struct transported species[SF_SPECIES];
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++) {
        const real C = maximum(concentration[i], trace), fluidity = species_fit(i, FIT_FLUIDITY, x);
        species[i].concentration = C;
        species[i].weighted = C * species_transport[i][ROOT_OF_MASS];
        species[i].fluidity = fluidity;
        species[i].wilke_sum = C * fluidity * fluidity;
        species[i].friction = splat(-0.0);
        species[i].mass_before = density;
        total += C;
        density += C * molar_mass[i];
    }
    sum_over_pairs(species, x);

    /* The mass of the other species is summed, since 1 - Y would cancel in a nearly pure gas. */
    real mass_after = splat(-0.0);
    if (SF_SPECIES == 1) {
        /* A lone species diffuses in itself. */
        species[0].friction = total * pair_resistance(0, x);
        mass_after = density;
    }
    real wilke = splat(-0.0), parallel = splat(-0.0), series = splat(-0.0);
    const real per_mass = root_T * reciprocal(density);
    UNROLL_SPECIES
    for (int i = SF_SPECIES - 1; i >= 0; i--) {
        const struct transported own = species[i];
        const real conduction =
            species_fit(i, FIT_CONDUCTIVITY, x) + species_fit(i, FIT_PER_CAPACITY, x) * capacity[i];
        /* One reciprocal serves three divisions. */
        const real sums = own.wilke_sum * own.friction, inverse = reciprocal(sums * conduction);
        const real inverse_sums = inverse * conduction;
        wilke += own.weighted * (inverse_sums * own.friction);
        parallel += own.concentration * conduction;
        series += own.concentration * (inverse * sums);
        diffusivity[i] = (own.mass_before + mass_after) * per_mass * (inverse_sums * own.wilke_sum);
        mass_after += own.concentration * molar_mass[i];
    }
    *viscosity = root_T * wilke;
    *conductivity = 0.5 * root_T * (parallel * reciprocal(total) + total * reciprocal(series));
}

#endif
