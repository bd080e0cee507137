/* A YAML document as a tree. Scalars stay text, so that the species NO is no boolean. */
#ifndef SF_BASE_YAML_H
#define SF_BASE_YAML_H

#include "base/arena.h"

#include <stdbool.h>

enum {
    SF_YAML_MAX_BYTES = 32 << 20,
    SF_YAML_MAX_DEPTH = 64,
    SF_YAML_MAX_NODES = 2000000,
    SF_YAML_MAX_ALIASES = 10000,       /* anchors and aliases together */
    SF_YAML_MAX_ALIASED_NODES = 200000 /* that all aliases together expand to */
};

typedef enum {
    SF_YAML_SCALAR,
    SF_YAML_SEQUENCE,
    SF_YAML_MAP
} sf_yaml_kind;

/* Lives in an arena. An alias is a copy, so a node has one parent and may be changed. Merge keys
 * (<<) are already applied. */
typedef struct sf_yaml {
    sf_yaml_kind kind;
    const char *file;
    long line;
    const char *text; /* of a scalar; empty for a missing value and for the other kinds */
    bool quoted;
    int count;
    struct sf_yaml **items; /* of a sequence, or the values of a map, in the file's order */
    struct sf_yaml **keys;  /* of a map: scalars, all different */
} sf_yaml;

/* Reads a file of one document. An empty one gives a null scalar. */
sf_status sf_yaml_read(sf_arena *arena, const char *path, sf_yaml **root, sf_error *error);

/* The same for UTF-8 text; `name` stands for the file in nodes and messages. */
sf_status sf_yaml_parse(sf_arena *arena, const char *name, const char *text, sf_yaml **root,
                        sf_error *error);

/* The value of a key. Null if it is absent, or if `map` is null or no map. */
sf_yaml *sf_yaml_get(const sf_yaml *map, const char *key);

/* Replaces the value of a key, or adds both. The key is not copied. */
sf_status sf_yaml_set(sf_arena *arena, sf_yaml *map, const char *key, sf_yaml *value,
                      sf_error *error);

/* Whether the node is absent, empty, ~ or null. */
bool sf_yaml_is_null(const sf_yaml *node);

#define SF_YAML_FAIL(error, node, ...) SF_FAIL_AT(error, (node)->file, (node)->line, __VA_ARGS__)

/* These fail at the node's line; `what` names it in the message. */
sf_status sf_yaml_expect(const sf_yaml *node, sf_yaml_kind kind, const char *what, sf_error *error);
sf_status sf_yaml_number(const sf_yaml *node, const char *what, double *value, sf_error *error);
sf_status sf_yaml_boolean(const sf_yaml *node, const char *what, bool *value, sf_error *error);

/* The value of a key that must be there and be of that kind. */
sf_status sf_yaml_require(const sf_yaml *map, const char *key, sf_yaml_kind kind,
                          const sf_yaml **value, sf_error *error);

/* Refuses a key that is not in the list, which a null ends, and suggests the nearest. */
sf_status sf_yaml_check_keys(const sf_yaml *map, const char *const *known, sf_error *error);

#endif
