/* The gas beyond a boundary, as the convective flux sees it. */
#ifndef SF_KERNELS_BOUNDARY_H
#define SF_KERNELS_BOUNDARY_H

#include "kernels/gas_state.h"
#include "kernels/vector_math.h"

INLINE mask is_kind(real kind, sf_boundary_kind which)
{
    return kind == (double)which;
}

INLINE mask is_wall(real kind)
{
    return is_kind(kind, SF_SLIP_WALL) | is_kind(kind, SF_ADIABATIC_WALL) |
           is_kind(kind, SF_ISOTHERMAL_WALL);
}

INLINE void set_normal_velocity(struct gas *gas, struct vector normal, real speed)
{
    const real change = speed - dot(gas->velocity, normal);
    for (int k = 0; k < DIMENSION; k++) {
        gas->velocity.x[k] += change * normal.x[k];
        gas->u[MOMENTUM + k] = gas->density * gas->velocity.x[k];
    }
}

INLINE real gamma_of(const struct gas *gas)
{
    return gas->density * gas->sound_speed * gas->sound_speed / gas->pressure;
}

/* rho c, after an isentropic change to that pressure. */
INLINE real impedance_at(const struct gas *gas, real pressure)
{
    const real power = 0.5 + 0.5 / gamma_of(gas);
    return gas->density * gas->sound_speed *
           exponential(power * logarithm(pressure / gas->pressure));
}

/* Changes concentrations and temperature along the isentrope of the gas's own gamma. */
INLINE void compress_to(struct gas *gas, real pressure)
{
    const real ratio = pressure / gas->pressure;
    const real compression = exponential(logarithm(ratio) / gamma_of(gas));
    for (int s = 0; s < SF_SPECIES; s++)
        gas->u[s] *= compression;
    gas->density *= compression;
    gas->temperature *= ratio / compression;
}

/* The state on a characteristic boundary. The outgoing acoustic wave keeps p + Z v_n from inside,
 * with Z the impedance. The incoming one takes p - Z v_n from the far state or, at an outlet,
 * holds the pressure. Entropy, composition and tangential velocity come from upstream, which for
 * an outlet is always the inside. */
INLINE void characteristic_state(const struct gas *inner, const struct gas *far, mask outlet,
                                 struct vector normal, struct gas *state)
{
    const real v_in = dot(inner->velocity, normal), v_far = dot(far->velocity, normal);
    const real impedance = inner->density * inner->sound_speed;
    /* Taken at the mean pressure, it lets a wave of finite height out without an echo of the
     * second order. */
    const real middle = 0.5 * (inner->pressure + far->pressure);
    const real far_impedance =
        select(v_in < 0.0, impedance_at(far, middle), impedance_at(inner, middle));
    const real matched =
        inner->pressure + impedance / (impedance + far_impedance) *
                              (far->pressure - inner->pressure + far_impedance * (v_in - v_far));
    /* The linear wave cannot describe an expansion this strong; the Riemann solver takes over. */
    const real lowest = 0.1 * minimum(inner->pressure, far->pressure);
    const real pressure = select(outlet, far->pressure, maximum(matched, lowest));
    const real speed = v_in + (inner->pressure - pressure) / impedance;

    *state = *inner;
    replace_gas((speed < 0.0) & mask_not(outlet), far, state);
    compress_to(state, pressure);
    set_normal_velocity(state, normal, speed);
    gas_at_temperature(state);

    replace_gas(v_in >= inner->sound_speed, inner, state);
    replace_gas((v_far <= -far->sound_speed) & mask_not(outlet), far, state);
}

/* `outer` comes as gathered: the prescribed state, or `inner` itself where there is none. For
 * inflow and outflow that is already the answer. */
FUNCTION void apply_boundary(real kind, const struct gas *inner, struct vector normal,
                             struct gas *outer)
{
    const mask outlet = is_kind(kind, SF_PRESSURE_OUTLET);
    const mask characteristic = outlet | is_kind(kind, SF_CHARACTERISTIC);
    struct gas state;
    if (any(characteristic)) {
        characteristic_state(inner, outer, outlet, normal, &state);
        replace_gas(characteristic, &state, outer);
    }
    if (any(is_wall(kind))) {
        state = *inner;
        set_normal_velocity(&state, normal, -dot(inner->velocity, normal));
        replace_gas(is_wall(kind), &state, outer);
    }
}

/* The copies keep the caller's states in registers on the way that has no boundary. */
INLINE void outer_gas(real kind, const struct gas *inner, struct vector normal, struct gas *outer)
{
    const mask boundary = mask_not(is_kind(kind, SF_INTERIOR));
    if (any(boundary)) {
        const struct gas inside = *inner;
        struct gas beyond = *outer;
        apply_boundary(kind, &inside, normal, &beyond);
        *outer = beyond;
    }
}

#endif
