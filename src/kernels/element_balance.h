/* Keeps a sub-step's result non-negative and its chemical elements conserved. */
#ifndef SF_KERNELS_ELEMENT_BALANCE_H
#define SF_KERNELS_ELEMENT_BALANCE_H

#include "kernels/radau_step.h"

#define ROUND_OFF 1.1102230246251565e-16
#define BALANCE_PASSES 5

/* Sets the atoms that the change makes. Returns where they exceed a share of those present. */
INLINE mask find_surplus(const struct radau_step *step, double share, real *surplus)
{
    mask unbalanced = no_lanes();
    UNROLL_UNKNOWNS
    for (int e = 0; e < SF_ELEMENTS; e++) {
        real present = ROUND_OFF * step->negligible[0], made = splat(0);
        FOR_UNKNOWNS (u)
            if (!SF_DENSE || unknown_atoms[u][e] != 0) {
                const double atoms = unknown_atoms[u][e];
                present += (atoms < 0 ? -atoms : atoms) * step->C[unknown_species[u]];
                made += atoms * step->change[u];
            }
        surplus[e] = made;
        unbalanced = unbalanced | (absolute(made) > share * present);
    }
    return unbalanced;
}

/* Solves the normal equations in place. An element that is absent, or that occurs only in fixed
 * proportion to earlier ones, gets 0. */
INLINE void find_multipliers(const struct radau_step *step, real *x)
{
    real normal[SF_ELEMENTS][SF_ELEMENTS], inverse[SF_ELEMENTS];
    for (int e = 0; e < SF_ELEMENTS; e++) {
        for (int f = e; f < SF_ELEMENTS; f++)
            normal[e][f] = splat(0);
        for (int u = 0; u < SF_UNKNOWNS; u++) {
            if (unknown_atoms[u][e] == 0)
                continue;
            const real atoms =
                unknown_atoms[u][e] * (step->C[unknown_species[u]] + step->change[u]);
            for (int f = e; f < SF_ELEMENTS; f++)
                normal[e][f] += unknown_atoms[u][f] * atoms;
        }
        const real least = 1e-14 * normal[e][e] + TINY;
        for (int earlier = 0; earlier < e; earlier++) {
            const real multiple = normal[earlier][e] * inverse[earlier];
            for (int f = e; f < SF_ELEMENTS; f++)
                normal[e][f] -= multiple * normal[earlier][f];
            x[e] -= multiple * x[earlier];
        }
        inverse[e] = select(normal[e][e] > least, reciprocal(normal[e][e]), splat(0));
    }
    for (int e = SF_ELEMENTS - 1; e >= 0; e--) {
        for (int f = e + 1; f < SF_ELEMENTS; f++)
            x[e] -= normal[e][f] * x[f];
        x[e] *= inverse[e];
    }
}

/* Takes the surplus back by the smallest relative changes of all concentrations. Returns where
 * that cannot be done within the tolerance. */
FUNCTION mask restore_elements(struct radau_step *step, real *surplus, mask wanted)
{
    real moved[SF_UNKNOWNS];
    for (int u = 0; u < SF_UNKNOWNS; u++)
        moved[u] = splat(0);
    mask left = wanted;
    for (int pass = 0; pass < BALANCE_PASSES && any(left); pass++) {
        find_multipliers(step, surplus);
        for (int u = 0; u < SF_UNKNOWNS; u++) {
            real share = splat(0);
            for (int e = 0; e < SF_ELEMENTS; e++)
                share += unknown_atoms[u][e] * surplus[e];
            const real amount = step->C[unknown_species[u]] + step->change[u];
            const real taken = select(left, amount * minimum(share, splat(0.999)), splat(0));
            step->change[u] -= taken;
            moved[u] += taken;
        }
        left = left & find_surplus(step, 8 * ROUND_OFF, surplus);
    }
    return left | (wanted & mask_not(squared_norm(step, moved) <= 1.0));
}

struct balance {
    mask repaired, refused;
};

/* Refuses a change that goes negative by more than the absolute tolerance. */
INLINE struct balance balance_change(struct radau_step *step, mask live)
{
    struct balance balance = {no_lanes(), no_lanes()};
    real lowest = splat(0), beyond = splat(0);
    FOR_UNKNOWNS (u) {
        const real start = step->C[unknown_species[u]], end = start + step->change[u];
        lowest = minimum(end, lowest);
        beyond = minimum(end + step->negligible[u], beyond);
        step->change[u] = maximum(step->change[u], -start);
    }
    balance.refused = live & (beyond < 0.0);
    live = live & mask_not(balance.refused);
    balance.repaired = live & (lowest < 0.0);

    real surplus[SF_ELEMENTS];
    const mask wanted = balance.repaired | (live & find_surplus(step, ROUND_OFF, surplus));
    if (any(wanted))
        balance.refused = balance.refused | restore_elements(step, surplus, wanted);
    return balance;
}

/* Adds the change with dithered rounding. Rounding to nearest would drop, step after step, what a
 * major species loses to minor ones at less than half an ulp a step. The dither comes from the last
 * bits of the change's norm, so it is the node's own. */
INLINE void apply_change(const struct radau_step *step, mask live, real *C)
{
    const real size = step->size + TINY;
    const real noise = size * reciprocal(binade(size)) * 0x1p32;
    const real dither = (noise - nearest_whole(noise)) * (2 * ROUND_OFF);
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++)
        C[i] = step->C[i];
    FOR_UNKNOWNS (u) {
        const real start = step->C[unknown_species[u]];
        const real end = start + (step->change[u] + dither * binade(start + step->change[u]));
        C[unknown_species[u]] = select(live, maximum(end, splat(0)), start);
    }
}

#endif
