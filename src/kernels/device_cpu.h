/* The names of kernels/device.h for GCC and Clang, as vectors of the widest kind at hand. */
#ifndef SF_KERNELS_DEVICE_CPU_H
#define SF_KERNELS_DEVICE_CPU_H

#if defined(__AVX512F__) && defined(__AVX512DQ__)
#define SF_VECTOR 8
#elif defined(__AVX2__)
#define SF_VECTOR 4
#else
#define SF_VECTOR 2
#endif

typedef double real __attribute__((vector_size(8 * SF_VECTOR)));
typedef __INT64_TYPE__ mask __attribute__((vector_size(8 * SF_VECTOR)));
typedef long long lane_bits __attribute__((vector_size(8 * SF_VECTOR)));
typedef int lane_indices __attribute__((vector_size(4 * SF_VECTOR), aligned(4)));

#define KERNEL __attribute__((visibility("default"))) void
#define INLINE static inline __attribute__((always_inline, unused))
#define FUNCTION static __attribute__((noinline, unused))
#define TABLE static const __attribute__((unused))
#define GLOBAL
#define CONSTANT const
#define RESTRICT __restrict__
#define UNROLL _Pragma("GCC unroll 16")
#define UNROLL_FULLY _Pragma("GCC unroll 512")
#define KEEP_LOOP _Pragma("GCC unroll 1")

#define TEAM_INDEX 0
#define TEAM_COUNT 1
#define TEAM_SIZE 1
#define MEMBER_INDEX 0
#define FIRST_SLICE 0
#define TILE_STRIDE 1
#define SYNC() ((void)0)
#define PREFETCH(address) __builtin_prefetch(address, 0, 2) /* any address will do */

/* One lane of a real, to read or to assign. */
#define LANE(x, lane) ((x)[lane])

INLINE real splat(double x)
{
    return x - (real){0};
}

INLINE mask mask_not(mask m)
{
    return ~m;
}

INLINE mask no_lanes(void)
{
    return (mask){0};
}

INLINE real select_lanes(mask m, real when_true, real when_false)
{
    return (real)((m & (mask)when_true) | (~m & (mask)when_false));
}

INLINE int any_lane(mask m)
{
#if SF_VECTOR == 8
    return __builtin_ia32_cvtq2mask512((lane_bits)m) != 0;
#elif SF_VECTOR == 4
    return __builtin_ia32_movmskpd256((real)m) != 0;
#else
    return (m[0] | m[1]) != 0;
#endif
}

#define select(m, when_true, when_false) select_lanes(m, when_true, when_false)
#define any(m) any_lane(m)

/* minimum and maximum give their second argument when either is NaN. */
INLINE real minimum(real a, real b)
{
#if SF_VECTOR == 8 && !defined(__clang__)
    return __builtin_ia32_minpd512_mask(a, b, a, 0xff, 4);
#elif SF_VECTOR == 4
    return __builtin_ia32_minpd256(a, b);
#else
    return select(a < b, a, b);
#endif
}

INLINE real maximum(real a, real b)
{
#if SF_VECTOR == 8 && !defined(__clang__)
    return __builtin_ia32_maxpd512_mask(a, b, a, 0xff, 4);
#elif SF_VECTOR == 4
    return __builtin_ia32_maxpd256(a, b);
#else
    return select(a > b, a, b);
#endif
}

INLINE real absolute(real x)
{
    return (real)((lane_bits)x & 0x7fffffffffffffffLL);
}

INLINE real square_root(real x)
{
#if SF_VECTOR == 8 && !defined(__clang__)
    return __builtin_ia32_sqrtpd512_mask(x, x, 0xff, 4);
#elif SF_VECTOR == 4
    return __builtin_ia32_sqrtpd256(x);
#else
    for (int lane = 0; lane < SF_VECTOR; lane++)
        x[lane] = __builtin_sqrt(x[lane]);
    return x;
#endif
}

/* 1/x to about an ulp, for finite x other than 0. The divider is many times slower. */
INLINE real reciprocal(real x)
{
#if SF_VECTOR == 8
    const real estimate = __builtin_ia32_rcp14pd512_mask(x, x, 0xff);
    const real defect = 1.0 - x * estimate;
    const real better = estimate + estimate * defect;
    return better + better * (defect * defect);
#else
    return 1.0 / x;
#endif
}

/* 1 / sqrt(x) to about an ulp, for finite x > 0. */
INLINE real inverse_root(real x)
{
#if SF_VECTOR == 8
    const real estimate = __builtin_ia32_rsqrt14pd512_mask(x, x, 0xff);
    const real defect = 1.0 - (x * estimate) * estimate;
    return estimate + (estimate * defect) * (0.5 + defect * (0.375 + defect * 0.3125));
#else
    return 1.0 / square_root(x);
#endif
}

/* Reductions over all lanes and threads into a number that they share. */
INLINE void shared_max(double *target, real x)
{
    double largest = *target;
    for (int lane = 0; lane < SF_VECTOR; lane++)
        largest = x[lane] > largest ? x[lane] : largest;
    *target = largest;
}

INLINE void shared_add(double *target, real x)
{
    double sum = 0;
    for (int lane = 0; lane < SF_VECTOR; lane++)
        sum += x[lane];
    *target += sum;
}

/* Lane l gets l. */
INLINE real lane_numbers(void)
{
    real x = {0};
    for (int lane = 0; lane < SF_VECTOR; lane++)
        x[lane] = lane;
    return x;
}

#if SF_VECTOR == 8
/* The even lanes get one number, and the odd ones the other. */
INLINE real interleave(const double *even, const double *odd)
{
    real x = splat(*even);
    __asm__("vbroadcastsd %2, %0%{%1%}" : "+v"(x) : "Yk"((unsigned char)0xaa), "m"(*odd));
    return x;
}

INLINE real blend(unsigned char lanes, real when_set, real otherwise)
{
    __asm__("vmovapd %2, %0%{%1%}" : "+v"(otherwise) : "Yk"(lanes), "v"(when_set));
    return otherwise;
}
#endif

/* Lane l gets array[index[l]]. On Skylake, broadcasts beat the gather instruction. */
INLINE real gather(const double *array, const int *index)
{
#if SF_VECTOR == 8
    real pair[4];
    UNROLL
    for (int k = 0; k < 4; k++)
        pair[k] = interleave(array + index[2 * k], array + index[2 * k + 1]);
    return blend(0xf0, blend(0xcc, pair[3], pair[2]), blend(0xcc, pair[1], pair[0]));
#else
    real x = {0};
    for (int lane = 0; lane < SF_VECTOR; lane++)
        x[lane] = array[index[lane]];
    return x;
#endif
}

/* Lane l gets integers[l]. */
INLINE real load_integers(const int *integers)
{
#if SF_VECTOR == 8 && !defined(__clang__)
    return __builtin_ia32_cvtdq2pd512_mask(*(const lane_indices *)integers, (real){0}, 0xff);
#else
    return __builtin_convertvector(*(const lane_indices *)integers, real);
#endif
}

#endif
