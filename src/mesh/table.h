/* A hash table from four integers to an index. */
#ifndef SF_MESH_TABLE_H
#define SF_MESH_TABLE_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    int32_t word[4];
} sf_key;

/* Starts as {0}. */
typedef struct {
    size_t count, capacity;
    struct sf_table_slot *slots;
} sf_table;

/* The key's index, or -1. */
int sf_table_find(const sf_table *table, sf_key key);

/* Gives a new key the index. Sets `held` to the index that the key has from now on. */
sf_status sf_table_add(sf_table *table, sf_key key, int index, int *held, sf_error *error);
void sf_table_free(sf_table *table);

static inline sf_key sf_key_of(int64_t a, int64_t b)
{
    return (sf_key){{(int32_t)a, (int32_t)(a >> 32), (int32_t)b, (int32_t)(b >> 32)}};
}

#endif
