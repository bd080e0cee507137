/* Typed values from the YAML of a case. A null node leaves the destination as it is. */
#ifndef SF_IO_VALUES_H
#define SF_IO_VALUES_H

#include "io/expression.h"

#include <stdint.h>

/* A list of words for the functions below. */
#define SF_WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* A value with the name that messages give it. */
typedef struct {
    const sf_yaml *node;
    const char *name;
} sf_value;

static inline sf_value sf_value_in(const sf_yaml *map, const char *key)
{
    return (sf_value){sf_yaml_get(map, key), key};
}

/* A map that has only the known keys, or any if `known` is null. It may be empty. */
sf_status sf_read_section(sf_value value, const char *const *known, sf_error *error);

/* Fails unless the map has all of those keys. */
sf_status sf_require_keys(sf_value map, const char *const *keys, sf_error *error);

/* Fails if the map has both keys. */
sf_status sf_refuse_both(const sf_yaml *map, const char *one, const char *other, sf_error *error);

/* One line, not empty. */
sf_status sf_read_text(sf_value value, const char **text, sf_error *error);
sf_status sf_read_flag(sf_value value, bool *flag, sf_error *error);
sf_status sf_read_choice(sf_value value, const char *const *words, int *choice, sf_error *error);
sf_status sf_read_axis(sf_value value, int dimension, int *axis, sf_error *error);

/* These take constant expressions, and give SI. */
sf_status sf_read_quantity(sf_value value, sf_measure measure, double *number, sf_error *error);
sf_status sf_read_positive(sf_value value, sf_measure measure, double *number, sf_error *error);
sf_status sf_read_integer(sf_value value, int64_t least, int64_t most, int64_t *number,
                          sf_error *error);

/* A vector's nodes, one to a dimension. In 1D it need not be a list. The node must not be null. */
sf_status sf_read_components(sf_value value, int dimension, const sf_yaml *components[3],
                             sf_error *error);
sf_status sf_read_vector(sf_value value, int dimension, sf_measure measure, double vector[3],
                         sf_error *error);

#endif
