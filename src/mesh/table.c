#include "mesh/table.h"

#include "base/arena.h"
#include "base/hash.h"

#include <stdlib.h>
#include <string.h>

struct sf_table_slot {
    sf_key key;
    int successor; /* of the index; 0 in an empty slot */
};

static struct sf_table_slot *slot_for(const sf_table *table, sf_key key)
{
    size_t at = sf_hash(0, &key, sizeof key);
    for (;; at++) {
        struct sf_table_slot *slot = &table->slots[at & (table->capacity - 1)];
        if (!slot->successor || memcmp(&slot->key, &key, sizeof key) == 0)
            return slot;
    }
}

int sf_table_find(const sf_table *table, sf_key key)
{
    return table->capacity ? slot_for(table, key)->successor - 1 : -1;
}

static sf_status grow(sf_table *table, sf_error *error)
{
    sf_table larger = {table->count, table->capacity ? 2 * table->capacity : 64, NULL};
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots)
        return SF_OUT_OF_MEMORY(error);
    for (size_t i = 0; i < table->capacity; i++)
        if (table->slots[i].successor)
            *slot_for(&larger, table->slots[i].key) = table->slots[i];
    free(table->slots);
    table->slots = larger.slots;
    table->capacity = larger.capacity;
    return SF_OK;
}

sf_status sf_table_add(sf_table *table, sf_key key, int index, int *held, sf_error *error)
{
    if (4 * table->count >= 3 * table->capacity)
        SF_TRY(grow(table, error));
    struct sf_table_slot *slot = slot_for(table, key);
    if (!slot->successor) {
        *slot = (struct sf_table_slot){key, index + 1};
        table->count++;
    }
    *held = slot->successor - 1;
    return SF_OK;
}

void sf_table_free(sf_table *table)
{
    free(table->slots);
    *table = (sf_table){0};
}
