/* The names of kernels/device.h for OpenCL C and CUDA, where a thread holds one lane. */
#ifndef SF_KERNELS_DEVICE_GPU_H
#define SF_KERNELS_DEVICE_GPU_H

#define SF_VECTOR 1

#ifdef __OPENCL_VERSION__
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define KERNEL __kernel void
#define INLINE static inline
#define FUNCTION static
#define TABLE __constant
#define GLOBAL __global
#define CONSTANT __constant
#define RESTRICT restrict
#define TEAM_INDEX ((int)get_group_id(1))
#define TEAM_COUNT ((int)get_num_groups(1))
#define TEAM_SIZE ((int)get_local_size(1))
#define MEMBER_INDEX ((int)get_local_id(1))
#define FIRST_SLICE ((int)get_local_id(0))
#define SYNC() barrier(CLK_GLOBAL_MEM_FENCE)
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
#endif

#define TILE_STRIDE (TEAM_COUNT * SF_LANES)
#define UNROLL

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

#endif
