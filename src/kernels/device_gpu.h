/* The names of kernels/device.h for OpenCL C and CUDA, where a thread holds one lane. */
#ifndef SF_KERNELS_DEVICE_GPU_H
#define SF_KERNELS_DEVICE_GPU_H

#define SF_VECTOR 1

#ifdef __OPENCL_VERSION__
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#pragma OPENCL EXTENSION cl_khr_int64_base_atomics : enable
#define KERNEL __kernel void
#define INLINE static inline
#define FUNCTION static
#ifdef SF_GLOBAL_TABLES /* where they exceed the device's constant memory */
#define CONSTANT __global const
#else
#define CONSTANT __constant
#endif
#define TABLE CONSTANT
#define GLOBAL __global
#define RESTRICT restrict
#define TEAM_INDEX ((int)get_group_id(1))
#define TEAM_COUNT ((int)get_num_groups(1))
#define TEAM_SIZE ((int)get_local_size(1))
#define MEMBER_INDEX ((int)get_local_id(1))
#define FIRST_SLICE ((int)get_local_id(0))
#define SYNC() barrier(CLK_GLOBAL_MEM_FENCE)
#define EXCHANGE_IF(target, expected, wanted)                                                      \
    (atom_cmpxchg((volatile __global long *)(target), as_long(expected), as_long(wanted)) ==       \
     as_long(expected))
#else
#define KERNEL extern "C" __global__ void
#define INLINE static __device__ __forceinline__
#define FUNCTION static __device__ __noinline__
#define TABLE static __device__ const
#define GLOBAL
#define CONSTANT const
#define RESTRICT __restrict__
#define TEAM_INDEX ((int)blockIdx.x)
#define TEAM_COUNT ((int)gridDim.x)
#define TEAM_SIZE ((int)blockDim.y)
#define MEMBER_INDEX ((int)threadIdx.y)
#define FIRST_SLICE ((int)threadIdx.x)
#define SYNC() __syncthreads()
#define EXCHANGE_IF(target, expected, wanted)                                                      \
    ((long long)atomicCAS((unsigned long long *)(target), __double_as_longlong(expected),          \
                          __double_as_longlong(wanted)) == __double_as_longlong(expected))
#endif

#define TILE_STRIDE (TEAM_COUNT * SF_LANES)
#define PREFETCH(address) ((void)(address))
#define UNROLL
#define UNROLL_FULLY
#define KEEP_LOOP

typedef double real;
typedef int mask;

#define LANE(x, lane) (x)
#define splat(x) ((double)(x))
#define mask_not(m) (!(m))
#define no_lanes() 0
#undef select
#define select(m, when_true, when_false) ((m) ? (when_true) : (when_false))
#undef any
#define any(m) (m)
#define absolute(x) fabs(x)
#define square_root(x) sqrt(x)
#define reciprocal(x) (1.0 / (x))
#define inverse_root(x) rsqrt(x)
#define lane_numbers() 0.0
#define gather(array, index) ((array)[*(index)])
#define load_integers(integers) ((double)*(integers))

INLINE real minimum(real a, real b)
{
    return a < b ? a : b;
}

INLINE real maximum(real a, real b)
{
    return a > b ? a : b;
}

INLINE void shared_max(volatile GLOBAL double *target, real x)
{
    double seen = *target;
    while (x > seen && !EXCHANGE_IF(target, seen, x))
        seen = *target;
}

/* Every thread of a launch adds to one place. A loop of compare-and-swap would let one through at
 * a time and make all others try again; here threads that collide merge their sums. */
INLINE void shared_add(GLOBAL double *target, real x)
{
#ifdef __OPENCL_VERSION__
    volatile __global long *bits = (volatile __global long *)target;
    while (x != 0.0)
        x = as_double(atom_xchg(bits, as_long(x + as_double(atom_xchg(bits, 0L)))));
#else
    if (x != 0.0)
        atomicAdd(target, x);
#endif
}

#endif
