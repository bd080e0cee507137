#include "base/yaml.h"

#include "base/nearest.h"
#include "base/number.h"
#include "base/text.h"

#include <string.h>

static int key_index(const sf_yaml *map, const char *key)
{
    for (int i = 0; map && map->kind == SF_YAML_MAP && i < map->count; i++)
        if (!strcmp(map->keys[i]->text, key))
            return i;
    return -1;
}

sf_yaml *sf_yaml_get(const sf_yaml *map, const char *key)
{
    const int index = key_index(map, key);
    return index < 0 ? NULL : map->items[index];
}

sf_status sf_yaml_set(sf_arena *arena, sf_yaml *map, const char *key, sf_yaml *value,
                      sf_error *error)
{
    const int index = key_index(map, key);
    if (index >= 0) {
        map->items[index] = value;
        return SF_OK;
    }
    sf_yaml **keys = NULL, **items = NULL;
    SF_NEW(arena, keys, map->count + 1, error);
    SF_NEW(arena, items, map->count + 1, error);
    for (int i = 0; i < map->count; i++) {
        keys[i] = map->keys[i];
        items[i] = map->items[i];
    }
    SF_NEW(arena, keys[map->count], 1, error);
    *keys[map->count] = (sf_yaml){.file = value->file, .line = value->line, .text = key};
    items[map->count++] = value;
    map->keys = keys;
    map->items = items;
    return SF_OK;
}

bool sf_yaml_is_null(const sf_yaml *node)
{
    return !node || (node->kind == SF_YAML_SCALAR && !node->quoted &&
                     (!*node->text || !strcmp(node->text, "~") ||
                      sf_equal_ignoring_case(node->text, "null")));
}

sf_status sf_yaml_expect(const sf_yaml *node, sf_yaml_kind kind, const char *what, sf_error *error)
{
    static const char *const kinds[] = {"a single value", "a list", "a map of keys and values"};
    if (node->kind == kind)
        return SF_OK;
    return SF_YAML_FAIL(error, node, "%s must be %s, not %s", what, kinds[kind],
                        sf_yaml_is_null(node) ? "empty" : kinds[node->kind]);
}

sf_status sf_yaml_number(const sf_yaml *node, const char *what, double *value, sf_error *error)
{
    SF_TRY(sf_yaml_expect(node, SF_YAML_SCALAR, what, error));
    if (!sf_number_parse(node->text, value))
        return SF_YAML_FAIL(error, node, "%s must be a number, not '%s'", what, node->text);
    return SF_OK;
}

sf_status sf_yaml_boolean(const sf_yaml *node, const char *what, bool *value, sf_error *error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    SF_TRY(sf_yaml_expect(node, SF_YAML_SCALAR, what, error));
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (sf_equal_ignoring_case(node->text, words[i])) {
            *value = i % 2;
            return SF_OK;
        }
    return SF_YAML_FAIL(error, node, "%s must be true or false, not '%s'", what, node->text);
}

sf_status sf_yaml_require(const sf_yaml *map, const char *key, sf_yaml_kind kind,
                          const sf_yaml **value, sf_error *error)
{
    *value = sf_yaml_get(map, key);
    if (!*value)
        return SF_YAML_FAIL(error, map, "the key '%s' is missing", key);
    return sf_yaml_expect(*value, kind, key, error);
}

sf_status sf_yaml_check_keys(const sf_yaml *map, const char *const *known, sf_error *error)
{
    for (int i = 0; map->kind == SF_YAML_MAP && i < map->count; i++) {
        const sf_yaml *key = map->keys[i];
        const char *const *match = known;
        while (*match && strcmp(*match, key->text) != 0)
            match++;
        if (*match)
            continue;
        sf_nearest nearest = {.word = key->text};
        for (match = known; *match; match++)
            sf_nearest_offer(&nearest, *match);
        if (nearest.best)
            return SF_YAML_FAIL(error, key, "unknown key '%s'; did you mean '%s'?", key->text,
                                nearest.best);
        return SF_YAML_FAIL(error, key, "unknown key '%s'", key->text);
    }
    return SF_OK;
}
