/* Thermodynamics of an ideal-gas mixture, from the pieces of chem/thermo.h.
 *
 * C is a private array of SF_SPECIES concentrations in kmol/m3, of either sign. The generated
 * header has molar_mass (kg/kmol), energy_at_zero and formation_enthalpy (J/kmol) by species. */
#ifndef SF_KERNELS_THERMO_H
#define SF_KERNELS_THERMO_H

#include "kernels/vector_math.h"

#include "generated/thermo.h"

/* Small mechanisms are compiled to straight lines, large ones keep their loops. */
#if SF_THERMO_UNROLLED
#define UNROLL_SPECIES UNROLL
#define PER_MECHANISM INLINE
#else
#define UNROLL_SPECIES
#define PER_MECHANISM FUNCTION
#endif

#if SF_THERMO_POWERS == 2 && SF_THERMO_SEGMENTS == 1 && !SF_THERMO_INVERSE_TERMS
#define ENERGY_IS_LINEAR 1
#else
#define ENERGY_IS_LINEAR 0
#endif

#define LARGEST_REAL 1.7976931348623157e308
#define SMALLEST_REAL 2.2250738585072014e-308

/* Columns of piece_coefficient. */
enum {
    PIECE_INVERSE,
    PIECE_LOGARITHMIC,
    PIECE_ENTROPY,
    PIECE_POWER
};

/* A sum of pieces, which holds for low <= T < high. */
struct caloric_polynomial {
    real inverse, logarithmic, entropy, power[SF_THERMO_POWERS];
    real low, high;
};

struct caloric {
    real energy, heat_capacity;
};

struct inversion {
    real temperature, heat_capacity;
    mask failed;
};

/* In two halves, so that each addition waits for fewer others. Null weights count as 1. */
INLINE real species_sum(const real *C, CONSTANT double *weight)
{
    real half_sum[2];
    half_sum[1] = splat(-0.0);
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++) {
        const real term = weight ? C[i] * weight[i] : C[i];
        half_sum[i % 2] = i < 2 ? term : half_sum[i % 2] + term;
    }
    return half_sum[0] + half_sum[1];
}

INLINE real total_concentration(const real *C)
{
    return species_sum(C, 0);
}

INLINE real mixture_density(const real *C)
{
    return species_sum(C, molar_mass);
}

INLINE mask in_segment(int segment, real T)
{
    if (segment_range[segment][0] == -LARGEST_REAL && segment_range[segment][1] == LARGEST_REAL)
        return mask_not(no_lanes());
    return (T >= segment_range[segment][0]) & (T < segment_range[segment][1]);
}

/* Runs the statement that follows for each piece that holds at T in the lanes `inside`. */
#define FOR_PIECES(piece, inside, T)                                                               \
    UNROLL_SPECIES                                                                                 \
    for (int segment = 0; segment < SF_THERMO_SEGMENTS; segment++)                                 \
        if (inside = in_segment(segment, T), any(inside))                                          \
            UNROLL_SPECIES                                                                         \
    for (int piece = segment_start[segment]; piece < segment_start[segment + 1]; piece++)

INLINE struct caloric_polynomial piece_polynomial(int piece)
{
    struct caloric_polynomial own;
    own.inverse = splat(piece_coefficient[piece][PIECE_INVERSE]);
    own.logarithmic = splat(piece_coefficient[piece][PIECE_LOGARITHMIC]);
    own.entropy = splat(piece_coefficient[piece][PIECE_ENTROPY]);
    UNROLL
    for (int k = 0; k < SF_THERMO_POWERS; k++)
        own.power[k] = splat(piece_coefficient[piece][PIECE_POWER + k]);
    own.low = splat(-LARGEST_REAL);
    own.high = splat(LARGEST_REAL);
    return own;
}

INLINE real add_term(real sum, real amount, int piece, int column)
{
    const double coefficient = piece_coefficient[piece][column];
    if (SF_THERMO_UNROLLED && coefficient == 0)
        return sum;
    return sum + amount * coefficient;
}

/* The polynomial of the whole mixture, per volume, around T. */
PER_MECHANISM struct caloric_polynomial mixture_polynomial(const real *C, real T)
{
    struct caloric_polynomial sum = piece_polynomial(0);
    sum.inverse = sum.logarithmic = sum.entropy = splat(0);
    UNROLL
    for (int k = 0; k < SF_THERMO_POWERS; k++)
        sum.power[k] = splat(0);
    mask inside;
    FOR_PIECES (piece, inside, T) {
        if (piece == segment_start[segment]) {
            sum.low = select(inside, maximum(sum.low, splat(segment_range[segment][0])), sum.low);
            sum.high =
                select(inside, minimum(sum.high, splat(segment_range[segment][1])), sum.high);
        }
        const real amount = select(inside, C[piece_species[piece]], splat(0));
        if (SF_THERMO_INVERSE_TERMS) {
            sum.inverse = add_term(sum.inverse, amount, piece, PIECE_INVERSE);
            sum.logarithmic = add_term(sum.logarithmic, amount, piece, PIECE_LOGARITHMIC);
        }
        sum.entropy = add_term(sum.entropy, amount, piece, PIECE_ENTROPY);
        UNROLL
        for (int k = 0; k < SF_THERMO_POWERS; k++)
            sum.power[k] = add_term(sum.power[k], amount, piece, PIECE_POWER + k);
    }
    return sum;
}

/* The energy, its first derivative and half its second. */
struct energy_expansion {
    real energy, heat_capacity, curvature;
};

INLINE struct energy_expansion expand_energy(const struct caloric_polynomial *of, real T)
{
    struct energy_expansion at;
    at.heat_capacity = of->power[SF_THERMO_POWERS - 1];
    at.energy = at.heat_capacity * T + of->power[SF_THERMO_POWERS - 2];
    at.curvature = splat(0);
    UNROLL
    for (int k = SF_THERMO_POWERS - 3; k >= 0; k--) {
        if (k == SF_THERMO_POWERS - 3)
            at.curvature = at.heat_capacity;
        else
            at.curvature = at.curvature * T + at.heat_capacity;
        at.heat_capacity = at.heat_capacity * T + at.energy;
        at.energy = at.energy * T + of->power[k];
    }
    if (SF_THERMO_INVERSE_TERMS) {
        const real inverse = reciprocal(maximum(T, splat(1e-30))), term = of->inverse * inverse;
        at.energy += term + of->logarithmic * logarithm(maximum(T, splat(1e-30)));
        at.heat_capacity += (of->logarithmic - term) * inverse;
        at.curvature += (term - 0.5 * of->logarithmic) * inverse * inverse;
    }
    return at;
}

/* Without the term -R ln C. */
INLINE real polynomial_entropy(const struct caloric_polynomial *of, real T, real log_T)
{
    real entropy = of->entropy + of->power[1] * log_T;
    if (SF_THERMO_POWERS > 2) {
        real series = splat(0);
        UNROLL
        for (int k = SF_THERMO_POWERS - 1; k > 1; k--)
            series = series * T + of->power[k] * (k / (k - 1.0));
        entropy += series * T;
    }
    if (SF_THERMO_INVERSE_TERMS) {
        const real inverse = reciprocal(T);
        entropy += (0.5 * of->inverse * inverse - of->logarithmic) * inverse;
    }
    return entropy;
}

/* Internal energy in J/m3, and heat capacity at constant volume in J/m3/K. */
INLINE struct caloric mixture_caloric(const real *C, real T)
{
    const struct caloric_polynomial mixture = mixture_polynomial(C, T);
    const struct energy_expansion at = expand_energy(&mixture, T);
    const struct caloric result = {at.energy, at.heat_capacity};
    return result;
}

/* J/m3/K, for T > 0. A species without a positive concentration adds nothing. */
INLINE real mixture_entropy(const real *C, real T)
{
    real present[SF_SPECIES], mixing = splat(0);
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++) {
        present[i] = maximum(C[i], splat(0));
        if (any(C[i] > 0.0))
            mixing += present[i] * logarithm(maximum(C[i], splat(SMALLEST_REAL)));
    }
    const struct caloric_polynomial mixture = mixture_polynomial(present, T);
    return polynomial_entropy(&mixture, T, logarithm(T)) - SF_GAS_CONSTANT * mixing;
}

/* Internal energy plus `work`, in J/kmol. */
PER_MECHANISM void species_energies(real T, real work, real *energy)
{
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++)
        energy[i] = splat(0);
    mask inside;
    FOR_PIECES (piece, inside, T) {
        const struct caloric_polynomial own = piece_polynomial(piece);
        real *target = &energy[piece_species[piece]];
        *target = select(inside, expand_energy(&own, T).energy + work, *target);
    }
}

/* J/kmol. */
INLINE void species_enthalpies(real T, real *h)
{
    species_energies(T, SF_GAS_CONSTANT * T, h);
}

/* Chebyshev's method is of third order: a relative step below this leaves only round-off. */
#define LAST_TEMPERATURE_STEP 4e-6

/* One iteration. `failed` marks the lanes that have not converged. */
INLINE struct inversion improve_temperature(const struct caloric_polynomial *mixture, real energy,
                                            real T)
{
    const struct energy_expansion at = expand_energy(mixture, T);
    const real inverse = reciprocal(at.heat_capacity);
    const real newton = (energy - at.energy) * inverse;
    const real step = newton - (at.curvature * inverse) * (newton * newton);
    struct inversion next;
    next.temperature = T + step;
    next.heat_capacity = at.heat_capacity + 2.0 * at.curvature * step;
    next.failed = mask_not((absolute(newton) < LAST_TEMPERATURE_STEP * T) &
                           (next.temperature >= mixture->low) &
                           (next.temperature <= mixture->high) & (at.heat_capacity > 0.0));
    return next;
}

INLINE struct inversion replace_failed(struct inversion old, struct inversion next)
{
    old.temperature = select(old.failed, next.temperature, old.temperature);
    old.heat_capacity = select(old.failed, next.heat_capacity, old.heat_capacity);
    old.failed = old.failed & next.failed;
    return old;
}

/* Newton's method inside a shrinking bracket, for the lanes that have failed so far. */
FUNCTION struct inversion search_temperature(const real *C, real energy, real work, real guess,
                                             struct inversion found)
{
    real at_zero = splat(0);
    for (int i = 0; i < SF_SPECIES; i++)
        at_zero += C[i] * energy_at_zero[i];
    const mask possible = (energy > at_zero) & is_finite(energy - at_zero);
    real T = select((guess > 1.0) & (guess < 1e6), guess, splat(1000));
    real low = splat(0), high = splat(LARGEST_REAL);
    for (int iteration = 0; iteration < 100 && any(found.failed & possible); iteration++) {
        struct caloric_polynomial mixture = mixture_polynomial(C, T);
        mixture.power[1] += work;
        const struct energy_expansion at = expand_energy(&mixture, T);
        const real newton = T + (energy - at.energy) / at.heat_capacity;
        struct inversion next = improve_temperature(&mixture, energy, T);
        /* Round-off can put the root of each of two pieces on the other's side of their join. */
        const mask on_join = (absolute(newton - T) < 1e-13 * T) | (high - low < 1e-13 * T);
        next.failed = (next.failed & mask_not(on_join)) | mask_not(possible);
        found = replace_failed(found, next);
        low = select(at.energy < energy, T, low);
        high = select(at.energy < energy, high, T);
        const real halved = select(high < LARGEST_REAL, 0.5 * (low + high), 2.0 * T);
        T = select((newton > low) & (newton < high), newton, halved);
    }
    found.failed = found.failed | mask_not((found.temperature > 0.0) & (found.heat_capacity > 0.0) &
                                           is_finite(found.temperature));
    return found;
}

/* Solves  internal energy + work T = energy.  With work = R sum(C), `energy` is the enthalpy and
 * the heat capacity is that at constant pressure. */
INLINE struct inversion invert_caloric(const real *C, real energy, real work, real guess)
{
    struct caloric_polynomial mixture = mixture_polynomial(C, guess);
    mixture.power[1] += work;
    struct inversion found;
    if (ENERGY_IS_LINEAR) {
        found.heat_capacity = mixture.power[1];
        found.temperature = (energy - mixture.power[0]) * reciprocal(mixture.power[1]);
        found.failed = mask_not((found.temperature > 0.0) & (found.temperature <= LARGEST_REAL) &
                                (found.heat_capacity > 0.0));
        return found;
    }
    found = improve_temperature(&mixture, energy, guess);
    for (int iteration = 0; any(found.failed); iteration++) {
        if (iteration == 2) {
            /* A copy, so that the caller's array can stay in registers. */
            real copy[SF_SPECIES];
            UNROLL_SPECIES
            for (int i = 0; i < SF_SPECIES; i++)
                copy[i] = C[i];
            return search_temperature(copy, energy, work, guess, found);
        }
        found = replace_failed(found, improve_temperature(&mixture, energy, found.temperature));
    }
    return found;
}

/* The temperature at an internal energy in J/m3, to round-off, from any guess. It has failed if
 * there is no positive, finite one. */
INLINE struct inversion temperature_from_energy(const real *C, real energy, real guess)
{
    return invert_caloric(C, energy, splat(-0.0), guess);
}

#endif
