/* Pieces of the JSON that verbs print. Each adds a member to an object that has one already. */
#ifndef SF_CLI_JSON_H
#define SF_CLI_JSON_H

#include "base/number.h"
#include "chem/mechanism.h"

#include <math.h>
#include <stdio.h>

/* JSON has no infinity and no NaN. */
static inline sf_number_text sf_json_number(double value)
{
    return isfinite(value) ? sf_number(value) : (sf_number_text){"null"};
}

static inline void sf_print_json_number(const char *key, double value)
{
    printf(",\n  \"%s\": %s", key, sf_json_number(value).text);
}

static inline void sf_print_json_numbers(const char *key, const double *values, int count)
{
    printf(",\n  \"%s\": [", key);
    for (int i = 0; i < count; i++)
        printf("%s%s", i ? ", " : "", sf_json_number(values[i]).text);
    printf("]");
}

/* Opens the object, with the mechanism's size and its species' names. */
static inline void sf_print_json_mechanism(const sf_mechanism *mechanism)
{
    printf("{\n  \"n_reactions\": %d,\n  \"species\": [", mechanism->reaction_count);
    for (int k = 0; k < mechanism->species_count; k++) {
        printf(k ? ", \"" : "\"");
        for (const char *c = mechanism->species[k].name; *c; c++)
            printf(*c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
        printf("\"");
    }
    printf("]");
}

#endif
