#include "io/values.h"

#include "base/number.h"
#include "base/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Within {} or [] a comma ends a value, so max(x, y) arrives in two pieces. */
static sf_status refuse_cut_expression(const sf_yaml *collection, sf_error *error)
{
    for (int i = 0; i + 1 < collection->count; i++) {
        const sf_yaml *item = collection->items[i];
        const bool next_is_rest =
            collection->kind == SF_YAML_SEQUENCE || sf_yaml_is_null(collection->items[i + 1]);
        int open = 0;
        for (const char *c = item->text; *c; c++)
            open += (*c == '(') - (*c == ')');
        if (open > 0 && !item->quoted && next_is_rest)
            return SF_YAML_FAIL(error, item,
                                "'%s' ends at a comma, or lacks a ')'; put an expression that "
                                "holds commas in quotes",
                                item->text);
    }
    return SF_OK;
}

static sf_status refuse_bare_key(const sf_yaml *map, sf_error *error)
{
    for (int i = 0; i < map->count; i++) {
        const sf_yaml *key = map->keys[i];
        if (!sf_yaml_is_null(map->items[i]))
            continue;
        if (strchr(key->text, ':'))
            return SF_YAML_FAIL(error, key, "put a blank after the colon in '%s'", key->text);
        if (i > 0 && sf_is_digit(*key->text))
            return SF_YAML_FAIL(error, key, "write '%s,%s' with a decimal point and no commas",
                                map->items[i - 1]->text, key->text);
    }
    return SF_OK;
}

sf_status sf_read_section(sf_value value, const char *const *known, sf_error *error)
{
    if (sf_yaml_is_null(value.node))
        return SF_OK;
    SF_TRY(sf_yaml_expect(value.node, SF_YAML_MAP, value.name, error));
    SF_TRY(refuse_cut_expression(value.node, error));
    SF_TRY(refuse_bare_key(value.node, error));
    return known ? sf_yaml_check_keys(value.node, known, error) : SF_OK;
}

sf_status sf_require_keys(sf_value map, const char *const *keys, sf_error *error)
{
    for (; *keys; keys++)
        if (!sf_yaml_get(map.node, *keys))
            return SF_YAML_FAIL(error, map.node, "%s needs the key '%s'", map.name, *keys);
    return SF_OK;
}

sf_status sf_refuse_both(const sf_yaml *map, const char *one, const char *other, sf_error *error)
{
    const sf_yaml *second = sf_yaml_get(map, other);
    if (second && sf_yaml_get(map, one))
        return SF_YAML_FAIL(error, second, "give '%s' or '%s', not both", one, other);
    return SF_OK;
}

sf_status sf_read_text(sf_value value, const char **text, sf_error *error)
{
    if (!value.node)
        return SF_OK;
    SF_TRY(sf_yaml_expect(value.node, SF_YAML_SCALAR, value.name, error));
    if (sf_yaml_is_null(value.node) || !*value.node->text)
        return SF_YAML_FAIL(error, value.node, "%s has no value", value.name);
    for (const char *c = value.node->text; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            return SF_YAML_FAIL(error, value.node,
                                "%s must be one line, without control characters", value.name);
    *text = value.node->text;
    return SF_OK;
}

sf_status sf_read_flag(sf_value value, bool *flag, sf_error *error)
{
    return value.node ? sf_yaml_boolean(value.node, value.name, flag, error) : SF_OK;
}

sf_status sf_read_choice(sf_value value, const char *const *words, int *choice, sf_error *error)
{
    const char *word = NULL;
    SF_TRY(sf_read_text(value, &word, error));
    if (!word)
        return SF_OK;
    char list[256] = "";
    for (int i = 0; words[i]; i++) {
        if (sf_equal_ignoring_case(word, words[i])) {
            *choice = i;
            return SF_OK;
        }
        const size_t used = strlen(list);
        const char *separator = words[i + 1] ? ", " : " or ";
        snprintf(list + used, sizeof list - used, "%s%s", i ? separator : "", words[i]);
    }
    return SF_YAML_FAIL(error, value.node, "%s must be %s, not '%s'", value.name, list, word);
}

sf_status sf_read_axis(sf_value value, int dimension, int *axis, sf_error *error)
{
    SF_TRY(sf_read_choice(value, SF_WORDS("x", "y", "z"), axis, error));
    if (value.node && *axis >= dimension)
        return SF_YAML_FAIL(error, value.node, "a %dD mesh has no axis %s", dimension,
                            value.node->text);
    return SF_OK;
}

sf_status sf_read_quantity(sf_value value, sf_measure measure, double *number, sf_error *error)
{
    if (!value.node)
        return SF_OK;
    sf_arena arena = {0};
    sf_expression expression;
    sf_status status =
        sf_expression_compile(&arena, value.node, value.name, measure, &expression, error);
    if (status == SF_OK && sf_expression_varies(&expression))
        status = SF_YAML_FAIL(error, value.node, "%s cannot depend on x, y, z or t", value.name);
    if (status == SF_OK)
        *number = sf_expression_value(&expression, (double[4]){0});
    sf_arena_free(&arena);
    return status;
}

sf_status sf_read_positive(sf_value value, sf_measure measure, double *number, sf_error *error)
{
    SF_TRY(sf_read_quantity(value, measure, number, error));
    if (value.node && *number <= 0)
        return SF_YAML_FAIL(error, value.node, "%s must be above zero, not %s", value.name,
                            value.node->text);
    return SF_OK;
}

sf_status sf_read_integer(sf_value value, int64_t least, int64_t most, int64_t *number,
                          sf_error *error)
{
    if (!value.node)
        return SF_OK;
    double real = 0;
    SF_TRY(sf_read_quantity(value, SF_PURE, &real, error));
    if (real != floor(real) || real < (double)least || real > (double)most)
        return SF_YAML_FAIL(error, value.node,
                            "%s must be a whole number from %" PRId64 " to %" PRId64 ", not %s",
                            value.name, least, most, value.node->text);
    *number = (int64_t)real;
    return SF_OK;
}

sf_status sf_read_components(sf_value value, int dimension, const sf_yaml *components[3],
                             sf_error *error)
{
    const sf_yaml *node = value.node;
    if (dimension == 1 && node->kind == SF_YAML_SCALAR) {
        components[0] = node;
        return SF_OK;
    }
    SF_TRY(sf_yaml_expect(node, SF_YAML_SEQUENCE, value.name, error));
    SF_TRY(refuse_cut_expression(node, error));
    if (node->count != dimension)
        return SF_YAML_FAIL(error, node, "%s has %d component%s, but the mesh is %dD", value.name,
                            node->count, node->count == 1 ? "" : "s", dimension);
    for (int axis = 0; axis < dimension; axis++)
        components[axis] = node->items[axis];
    return SF_OK;
}

sf_status sf_read_vector(sf_value value, int dimension, sf_measure measure, double vector[3],
                         sf_error *error)
{
    if (!value.node)
        return SF_OK;
    const sf_yaml *components[3] = {0};
    SF_TRY(sf_read_components(value, dimension, components, error));
    for (int axis = 0; axis < dimension; axis++)
        SF_TRY(sf_read_quantity((sf_value){components[axis], value.name}, measure, &vector[axis],
                                error));
    return SF_OK;
}
