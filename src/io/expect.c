#include "io/expect.h"

#include "io/values.h"

#include <math.h>

static sf_status read_band(sf_value bounds, sf_expectation *expectation, sf_error *error)
{
    const sf_yaml *map = bounds.node;
    double value = 0, relative = 0, absolute = 0;
    SF_TRY(sf_require_keys(bounds, SF_WORDS("value"), error));
    SF_TRY(sf_refuse_both(map, "value", "min", error));
    SF_TRY(sf_refuse_both(map, "value", "max", error));
    SF_TRY(sf_read_quantity(sf_value_in(map, "value"), SF_ANY_MEASURE, &value, error));
    SF_TRY(sf_read_positive(sf_value_in(map, "rtol"), SF_PURE, &relative, error));
    SF_TRY(sf_read_positive(sf_value_in(map, "atol"), SF_ANY_MEASURE, &absolute, error));
    expectation->least = value - relative * fabs(value) - absolute;
    expectation->most = value + relative * fabs(value) + absolute;
    return SF_OK;
}

static sf_status read_bounds(sf_value bounds, sf_expectation *expectation, sf_error *error)
{
    const sf_yaml *map = bounds.node;
    SF_TRY(sf_read_section(bounds, SF_WORDS("min", "max", "value", "rtol", "atol"), error));
    const sf_value least = sf_value_in(map, "min"), most = sf_value_in(map, "max");
    if (!map->count)
        return SF_YAML_FAIL(error, map, "%s needs min, max or value", bounds.name);
    if (map->count > (least.node != NULL) + (most.node != NULL))
        return read_band(bounds, expectation, error);
    SF_TRY(sf_read_quantity(least, SF_ANY_MEASURE, &expectation->least, error));
    SF_TRY(sf_read_quantity(most, SF_ANY_MEASURE, &expectation->most, error));
    if (expectation->least > expectation->most)
        return SF_YAML_FAIL(error, map, "the min of %s is above its max", bounds.name);
    return SF_OK;
}

sf_status sf_expectations_read(sf_arena *arena, const sf_yaml *root, sf_expectations *expectations,
                               sf_error *error)
{
    const sf_value section = sf_value_in(root, "expect");
    SF_TRY(sf_read_section(section, NULL, error));
    expectations->count = section.node ? section.node->count : 0;
    SF_NEW(arena, expectations->items, expectations->count + 1, error);
    for (int i = 0; i < expectations->count; i++) {
        sf_expectation *expectation = &expectations->items[i];
        *expectation = (sf_expectation){section.node->keys[i]->text, -HUGE_VAL, HUGE_VAL};
        SF_TRY(
            read_bounds((sf_value){section.node->items[i], expectation->key}, expectation, error));
    }
    return SF_OK;
}
