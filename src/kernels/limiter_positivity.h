/* Restores non-negative concentrations, and positive density and temperature, without changing an
 * element's mean (Zhang and Shu 2010; Ching, Johnson and Kercher, arXiv 2211.16254). */
#ifndef SF_KERNELS_LIMITER_POSITIVITY_H
#define SF_KERNELS_LIMITER_POSITIVITY_H

#include "kernels/limiter_points.h"

/* Density and thermal energy stay above this share of the mean's. A floor near zero would be
 * admissible too, but its sound speed or velocity would ruin the time step. */
#define FLOOR_SHARE 1e-2

/* kmol/m3. Below this, underflow decides the sign of a mean. */
#define VANISHED_CONCENTRATION 1e-200

/* Diffusion from a far richer neighbour leaves its round-off in a mean. A mean that is negative by
 * no more than this share of all moles counts as zero. */
#define ROUND_OFF_FRACTION 1e-18

/* Energy above that at 0 K: a concave function of the variables while the density is positive. */
INLINE real thermal_energy(const real *u)
{
    return u[ENERGY] - zero_point_energy(u) - kinetic_energy(u, velocity_of(u, mixture_density(u)));
}

struct lowest {
    real concentration[SF_SPECIES];
    real density, thermal_energy;
};

INLINE void find_lowest(const struct polynomial *element, struct lowest *lowest)
{
    UNROLL
    for (int s = 0; s < SF_SPECIES; s++)
        lowest->concentration[s] = element->mean[s];
    lowest->density = lowest->thermal_energy = splat(1e300);
    for (int point = 0; point < CHECKED_POINTS; point++) {
        real u[VARIABLES];
        load_checked(element, point, u);
        UNROLL
        for (int s = 0; s < SF_SPECIES; s++)
            lowest->concentration[s] = minimum(lowest->concentration[s], u[s]);
        lowest->density = minimum(lowest->density, mixture_density(u));
        lowest->thermal_energy = minimum(lowest->thermal_energy, thermal_energy(u));
    }
}

FUNCTION void find_lowest_again(const struct polynomial *element, struct lowest *lowest)
{
    find_lowest(element, lowest);
}

/* The moles that scaling each species by its own share adds at a point. */
INLINE real added_moles(const struct polynomial *element, const real *share, int point)
{
    real added = splat(0.0);
    UNROLL
    for (int s = 0; s < SF_SPECIES; s++)
        added += (share[s] - 1.0) * (*point_value(element, point, s) - element->mean[s]);
    return added;
}

/* Scales each species by its own share, and lets the others make up the moles, each in proportion
 * to its `part`. What moves carries the mean velocity and temperature, so that pressure, velocity
 * and temperature stay in equilibrium. */
INLINE void exchange_species(const struct polynomial *element, mask where, const real *share,
                             const real *part)
{
    const struct vector velocity = velocity_of(element->mean, mixture_density(element->mean));
    const real kinetic = 0.5 * dot(velocity, velocity);
    const real round_off = -ROUND_OFF_FRACTION * total_concentration(element->mean);
    real energy[SF_SPECIES];
    species_enthalpies(element->temperature, energy);
    UNROLL
    for (int s = 0; s < SF_SPECIES; s++)
        energy[s] += molar_mass[s] * kinetic; /* the moles add to 0, so enthalpies will do */

    for (int point = 0; point < CHECKED_POINTS; point++) {
        const real added = added_moles(element, share, point);
        real mass = splat(0.0), carried = splat(0.0);
        UNROLL
        for (int s = 0; s < SF_SPECIES; s++) {
            GLOBAL real *value = point_value(element, point, s);
            const real mean = element->mean[s];
            const mask vanished = (mean < VANISHED_CONCENTRATION) & (mean > round_off);
            const real scaled = select(vanished, splat(0.0), mean + share[s] * (*value - mean));
            const real limited = select(share[s] < 1.0, scaled, *value - part[s] * added);
            const real change = (share[s] - 1.0) * (*value - mean) - part[s] * added;
            mass += molar_mass[s] * change;
            carried += energy[s] * change;
            *value = select(where, limited, *value);
        }
        UNROLL
        for (int v = MOMENTUM; v < VARIABLES; v++) {
            GLOBAL real *value = point_value(element, point, v);
            const real change =
                v == ENERGY ? carried : mass * velocity.x[(v - MOMENTUM) % DIMENSION];
            *value = select(where, *value + change, *value);
        }
    }
}

/* Scaling the whole state for a trace species would flatten the element, so that is done only if
 * the other species have too little to give. */
FUNCTION void limit_species(const struct polynomial *element, const struct lowest *lowest,
                            mask where)
{
    real share[SF_SPECIES], part[SF_SPECIES];
    real least = splat(1.0), room = splat(0.0), needed = splat(0.0);
    for (int s = 0; s < SF_SPECIES; s++) {
        share[s] = splat(1.0);
        if (any(lowest->concentration[s] < 0.0))
            share[s] = safe_share(element->mean[s], lowest->concentration[s]);
        least = minimum(least, share[s]);
        part[s] = maximum(lowest->concentration[s], splat(0.0));
        room += part[s];
    }
    least = select(where, least, splat(1.0));
    const real per_room = 1.0 / room;
    UNROLL
    for (int s = 0; s < SF_SPECIES; s++)
        part[s] *= per_room;
    for (int point = 0; point < CHECKED_POINTS; point++)
        needed = maximum(needed, added_moles(element, share, point));

    const mask exchanged = (least < 1.0) & (needed < 0.5 * room);
    if (any(exchanged))
        exchange_species(element, exchanged, share, part);
    scale_polynomial(element, select(exchanged, splat(1.0), least));
}

/* Looks at the elements `where`, and returns those that it changed. */
INLINE mask limit_positivity(const struct polynomial *element, mask where)
{
    struct lowest lowest;
    find_lowest(element, &lowest);
    const real density = mixture_density(element->mean), energy = thermal_energy(element->mean);
    mask negative = no_lanes();
    UNROLL
    for (int s = 0; s < SF_SPECIES; s++)
        negative |= lowest.concentration[s] < 0.0;
    const mask limited = where & (negative | (lowest.density < FLOOR_SHARE * density) |
                                  (lowest.thermal_energy < FLOOR_SHARE * energy));
    if (!any(limited))
        return limited;

    struct lowest now = lowest;
    if (any(negative))
        limit_species(element, &now, where);
    find_lowest_again(element, &now);
    real share = safe_share((1.0 - FLOOR_SHARE) * density, now.density - FLOOR_SHARE * density);
    if (any(scale_polynomial(element, select(limited, share, splat(1.0)))))
        find_lowest_again(element, &now);
    share = safe_share((1.0 - FLOOR_SHARE) * energy, now.thermal_energy - FLOOR_SHARE * energy);
    scale_polynomial(element, select(limited, share, splat(1.0)));
    return limited;
}

#endif
