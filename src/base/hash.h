/* A 64-bit content hash that is the same on every little-endian machine. Not cryptographic. */
#ifndef SF_BASE_HASH_H
#define SF_BASE_HASH_H

#include <stdint.h>
#include <xxhash.h>

/* Chain calls by passing one result as the next seed. */
static inline uint64_t sf_hash(uint64_t seed, const void *bytes, size_t length)
{
    return XXH64(bytes, length, seed);
}

#endif
