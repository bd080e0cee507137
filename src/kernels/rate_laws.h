/* The laws that generated production rates are made of, each with its derivatives. */
#ifndef SF_KERNELS_RATE_LAWS_H
#define SF_KERNELS_RATE_LAWS_H

#include "kernels/chemistry_layout.h"
#include "kernels/thermo.h"

#include "generated/kinetics.h"

/* A mechanism of one chunk is inlined whole. Laws are inlined until compiling takes too long. */
#if SF_REACTION_CHUNKS > 1 && SF_VECTOR > 1 && !defined(__clang__)
/* On straight lines GCC's dearer passes find next to nothing, in a quarter of its time. */
#define CHUNK                                                                                      \
    FUNCTION __attribute__((optimize("O1", "expensive-optimizations", "no-tree-dse", "no-dse")))
#elif SF_REACTION_CHUNKS > 1
#define CHUNK FUNCTION
#else
#define CHUNK INLINE
#endif
#if SF_INLINE_LAWS
#define LAW INLINE
#else
#define LAW FUNCTION
#endif

/* GCC interleaves the long chains of the fall-off laws only when it is asked to. */
#if SF_VECTOR > 1 && !defined(__clang__) && SF_REACTION_CHUNKS > 1 && SF_INLINE_LAWS
#define RATES_CHUNK FUNCTION __attribute__((optimize("schedule-insns", "sched-pressure")))
#else
#define RATES_CHUNK CHUNK
#endif

#define TINY 1e-300

/* All that the reactions need to know besides the concentrations. */
struct conditions {
    real T, inverse_T, log_T;
    real total, log_pressure; /* kmol/m3, ln Pa */
    real trace;               /* kmol/m3; below it, fractional orders are linear */

    /* For species in equilibrium constants: g/RT at 1 kmol/m3, e to the power of that and of its
     * negative, and its derivative by ln T. */
    real gibbs[SF_SPECIES], raised[SF_SPECIES], lowered[SF_SPECIES], gibbs_slope[SF_SPECIES];
};

/* A value with its derivative. */
struct graded {
    real value, slope;
};

INLINE struct graded graded_as(real value, real slope)
{
    const struct graded result = {value, slope};
    return result;
}

/* g/RT, graded by ln T. A row of piece_gibbs multiplies 1/T^2, ln T / T, ln T, 1/T, 1, T, ... */
INLINE struct graded piece_gibbs_energy(const struct conditions *at, int piece)
{
    CONSTANT double *c = piece_gibbs[piece];
    real series = splat(c[SF_THERMO_POWERS + 2]), slope = splat(0);
    UNROLL
    for (int k = SF_THERMO_POWERS + 1; k > 3; k--) {
        slope = slope * at->T + series;
        series = series * at->T + c[k];
    }
    struct graded g = graded_as(series + c[3] * at->inverse_T + c[2] * at->log_T,
                                slope * at->T + (c[2] - c[3] * at->inverse_T));
    if (SF_THERMO_INVERSE_TERMS) {
        const real steep = c[0] * at->inverse_T;
        g.value += (steep + c[1] * at->log_T) * at->inverse_T;
        g.slope += (c[1] * (1.0 - at->log_T) - 2.0 * steep) * at->inverse_T;
    }
    return g;
}

INLINE void set_gibbs_energies(struct conditions *at, int with_slopes)
{
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++) {
        at->gibbs[i] = at->T; /* any number will do, and this one is at hand */
        if (with_slopes)
            at->gibbs_slope[i] = at->T;
    }
    mask inside;
    FOR_PIECES (piece, inside, at->T) {
        const int i = piece_species[piece];
        if (!in_equilibrium[i])
            continue;
        const struct graded own = piece_gibbs_energy(at, piece);
        at->gibbs[i] = select(inside, own.value, at->gibbs[i]);
        if (with_slopes)
            at->gibbs_slope[i] = select(inside, own.slope, at->gibbs_slope[i]);
    }
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++)
        if (in_equilibrium[i]) {
            at->raised[i] = moderate_exponential(at->gibbs[i]);
            at->lowered[i] = reciprocal(at->raised[i]);
        }
}

INLINE void set_conditions(struct conditions *at, const real *C, real T, real trace,
                           int with_slopes)
{
    at->T = maximum(splat(SF_COLDEST_RATES), T);
    at->inverse_T = reciprocal(at->T);
    at->log_T = logarithm(at->T);
    at->total = total_concentration(C);
    at->log_pressure = splat(0);
    if (SF_USES_PRESSURE)
        at->log_pressure = logarithm(maximum(at->total * at->T * SF_GAS_CONSTANT, splat(TINY)));
    at->trace = trace;
    set_gibbs_energies(at, with_slopes);
}

/* e^(a x - b y) for `count` rows {a, b} of a table. */
CHUNK void exponentials(int first, int count, real x, real y, real *RESTRICT factor)
{
    for (int j = 0; j < count; j++)
        factor[j] = moderate_exponential(factor_exponent[first + j][0] * x -
                                         factor_exponent[first + j][1] * y);
}

LAW real bounded_exponential(real x)
{
    return moderate_exponential(minimum(splat(SF_LARGEST_EXPONENT), x));
}

/* The logarithm of a value that should be positive. */
INLINE struct graded graded_logarithm(real value, real slope)
{
    const real positive = maximum(value, splat(TINY));
    return graded_as(logarithm(positive),
                     select(value > TINY, slope * reciprocal(positive), splat(0)));
}

/* C^order. The straight line through 0 keeps it and its slope finite where a species runs out. */
LAW struct graded concentration_power(real C, double order, real trace)
{
    const real ratio = moderate_exponential((order - 1) * logarithm(maximum(C, trace)));
    return graded_as(C * ratio, select(C > trace, order * ratio, ratio));
}

/* A rate coefficient, with its derivatives by ln T and by the concentration of colliders. */
struct coefficient {
    real value, by_log_T, by_colliders;
};

/* ln F, with its derivatives by ln Pr and by ln T. */
struct broadening {
    real log_factor, by_log_reduced, by_log_T;
};

/* `centre` is ln Fcent, graded by ln T. */
INLINE struct broadening troe_broadening(real log_reduced, struct graded centre)
{
    const real x = log_reduced - 0.4 * LN_10 - 0.67 * centre.value;
    const real width = 0.75 * LN_10 - 1.27 * centre.value;
    const real d = width - 0.14 * x;
    const real inverse = reciprocal(d * d + x * x);
    const real share = d * d * inverse;
    const real common = 2.0 * centre.value * d * x * inverse * inverse;
    const struct broadening result = {centre.value * share, -common * width,
                                      (share + common * (0.67 * width - 1.27 * x)) * centre.slope};
    return result;
}

/* `base` is the logarithm of a exp(-b/T) + exp(-T/c). The caller applies d T^e. */
INLINE struct broadening sri_broadening(real log_reduced, struct graded base)
{
    const real decades = log_reduced * (1 / LN_10);
    const real power = reciprocal(1.0 + decades * decades);
    const struct broadening result = {base.value * power,
                                      base.value * (-2 / LN_10) * decades * power * power,
                                      base.slope * power};
    return result;
}

enum blending {
    LINDEMANN,
    TROE,
    SRI
};

/* low F / (1 + Pr), times the colliders unless the reaction is chemically activated. `ratio` is
 * the low limit over the high one; the slopes of both are those of their logarithms by ln T. */
LAW struct coefficient falloff(int blending, int activated, struct graded low, struct graded ratio,
                               struct graded centre, real colliders, real trace)
{
    colliders = maximum(colliders, splat(0));
    const real reduced = minimum(ratio.value * colliders, splat(1e250));
    const real unsaturated = reciprocal(1.0 + reduced);
    real value = low.value * unsaturated, by_log_reduced = -reduced * unsaturated;
    real by_log_T = low.slope;
    if (blending != LINDEMANN) {
        const real log_reduced = logarithm(maximum(reduced, splat(TINY)));
        const struct broadening factor = blending == TROE ? troe_broadening(log_reduced, centre)
                                                          : sri_broadening(log_reduced, centre);
        value *= moderate_exponential(factor.log_factor);
        by_log_reduced += factor.by_log_reduced;
        by_log_T += factor.by_log_T;
    }
    struct coefficient k;
    if (activated) {
        k.value = value;
        k.by_colliders = value * by_log_reduced * reciprocal(maximum(colliders, trace));
    } else {
        k.value = value * colliders;
        k.by_colliders = value + value * by_log_reduced;
    }
    k.by_log_T = k.value * (by_log_T + by_log_reduced * ratio.slope);
    return k;
}

/* From ln |k| and its derivatives by ln T and ln p. Every species is a collider, through p. */
INLINE struct coefficient from_pressure_law(const struct conditions *at, double sign, real log_k,
                                            real by_log_T, real by_log_pressure)
{
    const real k = sign * exponential(minimum(splat(SF_LARGEST_EXPONENT), log_k));
    const struct coefficient result = {k, k * (by_log_T + by_log_pressure),
                                       k * by_log_pressure * reciprocal(at->total)};
    return result;
}

/* ln k at one pressure of a PLOG, graded by ln T. A row of plog_term is {sign, ln |A|, b, Ta}. */
INLINE struct graded plog_level(const struct conditions *at, int level)
{
    real sum = splat(0), slope = splat(0);
    for (int j = plog_start[level]; j < plog_start[level + 1]; j++) {
        const real activation = plog_term[j][3] * at->inverse_T;
        const struct graded term =
            graded_as(plog_term[j][1] + plog_term[j][2] * at->log_T - activation,
                      plog_term[j][2] + activation);
        if (plog_start[level + 1] - plog_start[level] == 1 && plog_term[j][0] > 0)
            return term;
        const real k = plog_term[j][0] * moderate_exponential(term.value);
        sum += k;
        slope += k * term.slope;
    }
    return graded_logarithm(sum, slope);
}

/* Interpolates between the levels first to last with hat functions of ln p. */
FUNCTION struct coefficient plog(const struct conditions *at, int first, int last, double sign)
{
    real log_k = splat(0), by_log_T = splat(0), by_log_pressure = splat(0);
    for (int level = first; level <= last; level++) {
        const real above = at->log_pressure - plog_log_pressure[level];
        double rise = 0, fall = 0;
        if (level > first)
            rise = 1 / (plog_log_pressure[level] - plog_log_pressure[level - 1]);
        if (level < last)
            fall = 1 / (plog_log_pressure[level] - plog_log_pressure[level + 1]);
        const real slope = select(above < 0.0, splat(rise), splat(fall));
        const real weight = 1.0 + slope * above;
        const mask near = (weight > 0.0) | ((above < 0.0) & (weight == 0.0));
        if (!any(near))
            continue;
        const struct graded own = plog_level(at, level);
        log_k = select(near, log_k + weight * own.value, log_k);
        by_log_T = select(near, by_log_T + weight * own.slope, by_log_T);
        by_log_pressure = select(near, by_log_pressure + slope * own.value, by_log_pressure);
    }
    return from_pressure_law(at, sign, log_k, by_log_T, by_log_pressure);
}

/* Steps from Chebyshev polynomial n to n + 1. Start with 1, and x before it. */
INLINE void next_chebyshev(real x, struct graded *now, struct graded *before)
{
    const struct graded next = graded_as(2.0 * x * now->value - before->value,
                                         2.0 * (now->value + x * now->slope) - before->slope);
    *before = *now;
    *now = next;
}

/* The table holds the maps x = a/T + b and y = c ln p + d, then the coefficients of ln k. */
FUNCTION struct coefficient chebyshev(const struct conditions *at, int first, int rows, int columns)
{
    const real x_by_log_T = -chebyshev_table[first] * at->inverse_T;
    const real x = chebyshev_table[first + 1] - x_by_log_T;
    const real y = chebyshev_table[first + 2] * at->log_pressure + chebyshev_table[first + 3];
    real log_k = splat(0), by_x = splat(0), by_y = splat(0);
    struct graded in_x = graded_as(splat(1), splat(0)), before_x = graded_as(x, splat(1));
    for (int row = 0; row < rows; row++) {
        struct graded in_y = graded_as(splat(1), splat(0)), before_y = graded_as(y, splat(1));
        struct graded sum = graded_as(splat(0), splat(0));
        for (int column = 0; column < columns; column++) {
            const double weight = chebyshev_table[first + 4 + row * columns + column];
            sum = graded_as(sum.value + weight * in_y.value, sum.slope + weight * in_y.slope);
            next_chebyshev(y, &in_y, &before_y);
        }
        log_k += in_x.value * sum.value;
        by_x += in_x.slope * sum.value;
        by_y += in_x.value * sum.slope;
        next_chebyshev(x, &in_x, &before_x);
    }
    return from_pressure_law(at, 1, log_k, by_x * x_by_log_T, by_y * chebyshev_table[first + 2]);
}

#endif
