/* The exponential and the logarithm, inlined and good to about an ulp. */
#ifndef SF_KERNELS_VECTOR_MATH_H
#define SF_KERNELS_VECTOR_MATH_H

#include "kernels/device.h"

#define LN_2 0.6931471805599453
#define LN_10 2.302585092994046
#define LN_2_HIGH 0.6931471803691238 /* 32 bits, so that its small multiples are exact */
#define LN_2_LOW 1.9082149292705877e-10
#define ROUNDING_SHIFT 0x1.8p52 /* a sum with this keeps no fraction */
#define EXPONENT_BITS 0x7ff0000000000000

/* The nearest whole number, for |x| < 2^51. */
INLINE real nearest_whole(real x)
{
    return (x + ROUNDING_SHIFT) - ROUNDING_SHIFT;
}

#if SF_VECTOR == 1

#define moderate_exponential(x) exp(x)
#define exponential(x) exp(x)
#define logarithm(x) log(x)
#ifdef __OPENCL_VERSION__
#define binade(x) as_double(as_long(x) & EXPONENT_BITS)
#else
#define binade(x) __longlong_as_double(__double_as_longlong(x) & EXPONENT_BITS)
#endif

#else

typedef unsigned long long unsigned_bits __attribute__((vector_size(8 * SF_VECTOR)));

/* The largest power of two that is not above |x|; 0 for 0. */
INLINE real binade(real x)
{
    return (real)((unsigned_bits)x & EXPONENT_BITS);
}

#if SF_VECTOR == 8 && !defined(__clang__)

/* e^x for |x| < 1e13, as 2^(n/16) e^r. The sixteen roots of 2 fit two registers. */
INLINE real moderate_exponential(real x)
{
    const real lower_roots = {1.0,
                              1.0442737824274138,
                              1.0905077326652577,
                              1.1387886347566916,
                              1.189207115002721,
                              1.241857812073484,
                              1.2968395546510096,
                              1.3542555469368927};
    const real upper_roots = {1.4142135623730951, 1.4768261459394993, 1.5422108254079407,
                              1.6104903319492543, 1.681792830507429,  1.7562521603732995,
                              1.8340080864093424, 1.9152065613971474};
    const real shifted = x * (1 / LN_2) + ROUNDING_SHIFT / 16;
    const real power = shifted - ROUNDING_SHIFT / 16;
    const real r = (x - power * LN_2_HIGH) - power * LN_2_LOW;
    const real root = __builtin_shuffle(lower_roots, upper_roots, (lane_bits)shifted);

    /* Taylor's series of (e^r - 1)/r, its sixth power economised over |r| < ln(2)/32. */
    const double reach = (LN_2 / 32) * (LN_2 / 32);
    real series = r * (1.0 / 720) + (1.0 / 120 + 1.5 * reach / 5040);
    series = series * r + 1.0 / 24;
    series = series * r + (1.0 / 6 - 0.5625 * reach * reach / 5040);
    series = series * r + 0.5;
    series = series * r + (1.0 + reach * reach * reach / 32 / 5040);
    const real scaled = root + (root * r) * series;
    return __builtin_ia32_scalefpd512_mask(scaled, power, scaled, 0xff, 4);
}

INLINE real exponential(real x)
{
    return moderate_exponential(minimum(splat(1000), maximum(splat(-1000), x)));
}

#else

/* Gives 0 below e^-708, and infinity above e^709. */
INLINE real exponential(real x)
{
    x = minimum(splat(710), maximum(splat(-709), x));
    const real shifted = x * (1 / LN_2) + (ROUNDING_SHIFT + 1023);
    const real power = shifted - (ROUNDING_SHIFT + 1023);
    const real r = (x - power * LN_2_HIGH) - power * LN_2_LOW;
    const real r2 = r * r, r4 = r2 * r2;
    const real low = (0.5 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
    const real middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
    const real high =
        (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
    const real series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)));
    return series * (real)((unsigned_bits)shifted << 52);
}

#define moderate_exponential(x) exponential(x)

#endif

/* ln x for a positive, normal, finite x. Any other x gives a finite number without meaning. */
INLINE real logarithm(real x)
{
    /* x = 2^power (1 + f), with 1 + f between the square roots of 1/2 and 2. */
    const unsigned long long one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd;
    const unsigned_bits moved = (unsigned_bits)x + (one - root_half);
    const real f = (real)((moved & 0x000fffffffffffff) + root_half) - 1.0;
    const real power = (real)((moved >> 52) | (unsigned_bits)splat(0x1p52)) - (0x1p52 + 1023);

    /* ln(1 + f) = 2 atanh(s), and 2 s = f - s f. */
    const real s = f * reciprocal(2.0 + f);
    const real z = s * s, z2 = z * z, z4 = z2 * z2;
    const real low = (2.0 / 3 + z * (2.0 / 5)) + z2 * (2.0 / 7 + z * (2.0 / 9));
    const real middle = (2.0 / 11 + z * (2.0 / 13)) + z2 * (2.0 / 15 + z * (2.0 / 17));
    const real series = low + z4 * (middle + z4 * (2.0 / 19 + z * (2.0 / 21)));
    return power * LN_2_HIGH + (f - (s * (f - z * series) - power * LN_2_LOW));
}

#endif

#endif
