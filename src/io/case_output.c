/* The section `output`. */
#include "io/case_parts.h"

#include "base/text.h"
#include "io/state.h"
#include "io/variables.h"

#include <math.h>
#include <string.h>

enum {
    MAX_MONITORS = 1000
};

static sf_status check_named_items(sf_value items, sf_error *error)
{
    if (items.node->kind == SF_YAML_SCALAR)
        return sf_yaml_expect(items.node, SF_YAML_MAP, items.name, error);
    if (items.node->count > MAX_MONITORS)
        return SF_YAML_FAIL(error, items.node, "%s has more than the limit of %d entries",
                            items.name, MAX_MONITORS);
    return SF_OK;
}

/* Items are named by their keys in a map, and by their own key `name` in a list. */
static sf_status read_name(const sf_yaml *items, int i, const char **name, sf_error *error)
{
    if (items->kind == SF_YAML_MAP) {
        const sf_yaml *second = sf_yaml_get(items->items[i], "name");
        if (second)
            return SF_YAML_FAIL(error, second, "'%s' has its name already", items->keys[i]->text);
        return sf_read_text((sf_value){items->keys[i], "a name"}, name, error);
    }
    SF_TRY(sf_require_keys((sf_value){items->items[i], "this entry"}, SF_WORDS("name"), error));
    const sf_value value = sf_value_in(items->items[i], "name");
    SF_TRY(sf_read_text(value, name, error));
    for (int j = 0; j < i; j++)
        if (!strcmp(sf_yaml_get(items->items[j], "name")->text, value.node->text))
            return SF_YAML_FAIL(error, value.node, "the name '%s' is used twice", *name);
    return SF_OK;
}

static sf_status read_probes(sf_case *setup, sf_value items, sf_error *error)
{
    sf_monitors *monitors = &setup->output.monitors;
    if (sf_yaml_is_null(items.node))
        return SF_OK;
    SF_TRY(check_named_items(items, error));
    monitors->probe_count = items.node->count;
    SF_NEW(&setup->arena, monitors->probes, monitors->probe_count + 1, error);
    for (int i = 0; i < monitors->probe_count; i++) {
        sf_probe *probe = &monitors->probes[i];
        sf_value value = {items.node->items[i], "a probe"};
        *probe = (sf_probe){.file = value.node->file, .line = value.node->line};
        if (value.node->kind == SF_YAML_MAP) {
            SF_TRY(sf_read_section(value, SF_WORDS("name", "position"), error));
            SF_TRY(sf_require_keys(value, SF_WORDS("position"), error));
            value = sf_value_in(value.node, "position");
        }
        SF_TRY(read_name(items.node, i, &probe->name, error));
        SF_TRY(sf_read_vector(value, sf_case_dimension(setup), SF_LENGTH, probe->position, error));
    }
    return SF_OK;
}

static sf_status read_field(const sf_case *setup, sf_value value, int *quantity,
                            sf_measure *measure, sf_error *error)
{
    const char *name = "";
    SF_TRY(sf_read_text(value, &name, error));
    if (sf_starts_ignoring_case(name, "Y_")) {
        SF_TRY(sf_species_require(setup->mechanism, name + 2, value.node->file, value.node->line,
                                  quantity, error));
        *quantity += SF_SHOW_SPECIES;
        *measure = SF_PURE;
        return SF_OK;
    }
    static const sf_measure measures[SF_SHOW_SPECIES] = {SF_DENSITY, SF_SPEED,    SF_SPEED,
                                                         SF_SPEED,   SF_PRESSURE, SF_TEMPERATURE};
    const char *names[SF_SHOW_SPECIES + 2] = {[SF_SHOW_SPECIES] = "Y_<species>"};
    for (int q = 0; q < SF_SHOW_SPECIES; q++)
        names[q] = sf_quantity_name(q);
    SF_TRY(sf_read_choice(value, names, quantity, error));
    *measure = measures[*quantity];
    return SF_OK;
}

static sf_status read_front(const sf_case *setup, const sf_yaml *map, sf_front *front,
                            sf_error *error)
{
    const sf_value value = {map, "a front"}, through = sf_value_in(map, "through");
    const int dimension = sf_case_dimension(setup);
    SF_TRY(sf_read_section(value, SF_WORDS("name", "field", "threshold", "axis", "end", "through"),
                           error));
    SF_TRY(sf_require_keys(value, SF_WORDS("field", "threshold"), error));
    sf_measure measure = SF_PURE;
    int end = 0;
    SF_TRY(read_field(setup, sf_value_in(map, "field"), &front->quantity, &measure, error));
    SF_TRY(sf_read_quantity(sf_value_in(map, "threshold"), measure, &front->level, error));
    SF_TRY(sf_read_axis(sf_value_in(map, "axis"), dimension, &front->axis, error));
    SF_TRY(sf_read_choice(sf_value_in(map, "end"), SF_WORDS("max", "min"), &end, error));
    front->first = end;
    front->on_line = through.node && dimension > 1;
    return sf_read_vector(through, dimension, SF_LENGTH, front->through, error);
}

static bool is_single_front(const sf_yaml *node)
{
    for (int i = 0; node->kind == SF_YAML_MAP && i < node->count; i++)
        if (node->items[i]->kind == SF_YAML_SCALAR)
            return true;
    return false;
}

static sf_status read_fronts(sf_case *setup, sf_value items, sf_error *error)
{
    sf_monitors *monitors = &setup->output.monitors;
    const sf_yaml *node = items.node;
    SF_NEW(&setup->arena, monitors->fronts, node ? node->count + 1 : 1, error);
    sf_front *front = monitors->fronts;
    if (sf_yaml_is_null(node)) {
        /* The rise that also marks ignition in a reactor: any flame or detonation exceeds it. */
        const double level = setup->problem.reactions ? sf_case_coldest(setup) + 400 : HUGE_VAL;
        *front = (sf_front){.name = "T", .quantity = SF_SHOW_TEMPERATURE, .level = level};
        monitors->front_count = isfinite(level);
        return SF_OK;
    }
    if (!strcmp(node->text, "none"))
        return SF_OK;
    if (is_single_front(node)) {
        monitors->front_count = 1;
        SF_TRY(read_front(setup, node, front, error));
        front->name = sf_yaml_get(node, "field")->text;
        return sf_read_text(sf_value_in(node, "name"), &front->name, error);
    }
    SF_TRY(check_named_items(items, error));
    monitors->front_count = node->count;
    for (int i = 0; i < node->count; i++) {
        SF_TRY(read_front(setup, node->items[i], &front[i], error));
        SF_TRY(read_name(node, i, &front[i].name, error));
    }
    return SF_OK;
}

sf_status sf_case_read_output(sf_case *setup, sf_value value, sf_error *error)
{
    static const char *const keys[] = {
        "every", "history-every", "checkpoint-every", "checkpoint-wall", "probes", "front", NULL};
    sf_case_output *output = &setup->output;
    double *const intervals[] = {&output->every, &output->history_every, &output->checkpoint_every,
                                 &output->checkpoint_wall};
    SF_TRY(sf_read_section(value, keys, error));
    for (int i = 0; i < 4; i++) {
        *intervals[i] = HUGE_VAL;
        SF_TRY(sf_read_positive(sf_value_in(value.node, keys[i]), SF_TIME, intervals[i], error));
    }
    SF_TRY(read_probes(setup, sf_value_in(value.node, "probes"), error));
    return read_fronts(setup, sf_value_in(value.node, "front"), error);
}
