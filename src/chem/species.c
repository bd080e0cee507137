/* Species by name. */
#include "base/nearest.h"
#include "base/number.h"
#include "base/text.h"
#include "chem/draft.h"

#include <math.h>
#include <string.h>

#define SEPARATORS " \t\n,;"

/* A slot holds an index plus one. Names that differ in case alone share a chain. */
enum {
    SLOT_COUNT = 4 * SF_MAX_SPECIES
};

static unsigned first_slot(const char *name)
{
    unsigned hash = 0;
    for (; *name; name++)
        hash = (hash + (unsigned char)sf_upper(*name)) * 16777619U;
    return hash % SLOT_COUNT;
}

sf_status sf_index_species(sf_mechanism *mechanism, int species, sf_error *error)
{
    if (!mechanism->name_slots)
        SF_NEW(&mechanism->arena, mechanism->name_slots, SLOT_COUNT, error);
    unsigned slot = first_slot(mechanism->species[species].name);
    while (mechanism->name_slots[slot])
        slot = (slot + 1) % SLOT_COUNT;
    mechanism->name_slots[slot] = species + 1;
    return SF_OK;
}

/* How many species match, an exact match being the only one; `found` gets the last two. */
static int matches(const sf_mechanism *mechanism, const char *name, int found[2])
{
    int count = 0;
    const int *slots = mechanism->name_slots;
    for (unsigned slot = first_slot(name); slots && slots[slot]; slot = (slot + 1) % SLOT_COUNT) {
        const char *candidate = mechanism->species[slots[slot] - 1].name;
        if (!sf_equal_ignoring_case(candidate, name))
            continue;
        found[1] = found[0];
        found[0] = slots[slot] - 1;
        if (!strcmp(candidate, name))
            return 1;
        count++;
    }
    return count;
}

int sf_species_find(const sf_mechanism *mechanism, const char *name)
{
    int found[2] = {0};
    return matches(mechanism, name, found) == 1 ? found[0] : -1;
}

int sf_species_find_exactly(const sf_mechanism *mechanism, const char *name)
{
    const int index = sf_species_find(mechanism, name);
    return index >= 0 && !strcmp(mechanism->species[index].name, name) ? index : -1;
}

sf_status sf_species_require(const sf_mechanism *mechanism, const char *name, const char *file,
                             long line, int *index, sf_error *error)
{
    int found[2] = {0};
    const int count = matches(mechanism, name, found);
    *index = found[0];
    if (count == 1)
        return SF_OK;
    if (count > 1)
        return SF_FAIL_AT(error, file, line, "species '%s' is ambiguous: write '%s' or '%s'", name,
                          mechanism->species[found[1]].name, mechanism->species[found[0]].name);
    sf_nearest nearest = {.word = name};
    for (int k = 0; k < mechanism->species_count; k++)
        sf_nearest_offer(&nearest, mechanism->species[k].name);
    if (nearest.best)
        return SF_FAIL_AT(error, file, line, "unknown species '%s'; did you mean '%s'?", name,
                          nearest.best);
    return SF_FAIL_AT(error, file, line, "unknown species '%s'", name);
}

typedef struct {
    char name[SF_MAX_NAME_BYTES + 1];
    double amount;
    const char *end; /* null if there is no such pair */
} named_amount;

/* Names may hold colons too. One ends at a colon that a number and a separator follow: the first
 * that leaves a known name, or else the very first. */
static named_amount next_amount(const sf_mechanism *mechanism, const char *text)
{
    named_amount first = {0};
    for (const char *colon = strchr(text, ':'); colon && colon - text <= SF_MAX_NAME_BYTES;
         colon = strchr(colon + 1, ':')) {
        named_amount pair = {0};
        const char *number = colon + 1 + strspn(colon + 1, " \t");
        pair.end = number + sf_number_scan(number, &pair.amount);
        if (pair.end == number || !strchr(SEPARATORS, *pair.end))
            continue;
        sf_trim(memcpy(pair.name, text, (size_t)(colon - text)));
        if (sf_species_find(mechanism, pair.name) >= 0)
            return pair;
        if (!first.end)
            first = pair;
    }
    return first;
}

sf_status sf_composition_parse(const sf_mechanism *mechanism, const char *text, const char *file,
                               long line, double *fractions, sf_error *error)
{
    bool seen[SF_MAX_SPECIES] = {false};
    double total = 0;
    memset(fractions, 0, (size_t)mechanism->species_count * sizeof *fractions);
    while (*(text += strspn(text, SEPARATORS))) {
        const named_amount pair = next_amount(mechanism, text);
        if (!pair.end)
            return SF_FAIL_AT(error, file, line,
                              "cannot read '%s'; write a composition like H2:2,O2:1.5", text);
        int k = 0;
        SF_TRY(sf_species_require(mechanism, pair.name, file, line, &k, error));
        if (seen[k] || pair.amount < 0)
            return SF_FAIL_AT(error, file, line, "the amount of '%s' is %s", pair.name,
                              seen[k] ? "given twice" : "negative");
        seen[k] = true;
        fractions[k] = pair.amount;
        total += pair.amount;
        text = pair.end;
    }
    if (total <= 0 || !isfinite(total))
        return SF_FAIL_AT(error, file, line, "the composition adds up to %s",
                          sf_number(total).text);
    for (int k = 0; k < mechanism->species_count; k++)
        fractions[k] /= total;
    return SF_OK;
}
