/* A reaction entry of a Cantera file. */
#include "base/log.h"
#include "base/nearest.h"
#include "base/number.h"
#include "chem/cantera.h"

#include <math.h>
#include <string.h>

typedef struct {
    sf_draft *draft;
    sf_error *error;
    const sf_yaml *entry;
    const sf_cantera_rules *rules;
    sf_cantera_units units;
    sf_reaction reaction;
    const char *collider[2]; /* on each side: "M", or a name in (+ ) */
    bool bracketed[2];
    bool skipped; /* it names a species that the phase leaves out */
    double order;
} reader;

#define FAIL(r, ...) SF_DRAFT_FAIL((r)->draft, (r)->reaction, __VA_ARGS__)

/* -1 for an unknown species that may be skipped. */
static sf_status find_species(reader *r, const char *name, long line, bool may_skip, int *species)
{
    *species = sf_species_find(r->draft->mechanism, name);
    if (*species >= 0 || may_skip)
        return SF_OK;
    return sf_species_require(r->draft->mechanism, name, r->reaction.file, line, species, r->error);
}

static sf_status add_term(reader *r, int side, const char *name, double coefficient)
{
    if (!strcmp(name, "M") && coefficient == 1 && !r->collider[side]) {
        r->collider[side] = name;
        return SF_OK;
    }
    int species = 0;
    SF_TRY(find_species(r, name, r->reaction.line, r->rules->skip_species, &species));
    r->skipped |= species < 0;
    if (species < 0)
        return SF_OK;
    return sf_draft_add_term(r->draft, sf_place_of(r->entry),
                             side ? &r->reaction.products : &r->reaction.reactants, species,
                             coefficient);
}

static sf_status add_bracketed(reader *r, int side, char *name)
{
    const size_t length = name ? strlen(name) : 0;
    if (length < 2 || name[length - 1] != ')' || r->collider[side])
        return FAIL(r, "cannot read the third body of '%s'", r->reaction.equation);
    name[length - 1] = '\0';
    r->collider[side] = name;
    r->bracketed[side] = true;
    return SF_OK;
}

static bool is_arrow(const char *word)
{
    return !strcmp(word, "<=>") || !strcmp(word, "=>") || !strcmp(word, "=");
}

static sf_status read_equation(reader *r)
{
    static const char blanks[] = " \t\n";
    const char *equation = r->reaction.equation;
    char *rest = sf_arena_text(&r->draft->scratch, equation, strlen(equation));
    if (!rest)
        return SF_OUT_OF_MEMORY(r->error);
    int side = 0;
    bool after_term = false;
    char *word = strtok_r(rest, blanks, &rest);
    while (word) {
        char *next = strtok_r(NULL, blanks, &rest);
        double coefficient = 1;
        if (!after_term) {
            if (next && strcmp(next, "+") != 0 && !is_arrow(next) &&
                sf_number_parse(word, &coefficient)) {
                word = next;
                next = strtok_r(NULL, blanks, &rest);
            }
            SF_TRY(add_term(r, side, word, coefficient));
            after_term = true;
        } else if (!strcmp(word, "(+")) {
            SF_TRY(add_bracketed(r, side, next));
            next = strtok_r(NULL, blanks, &rest);
        } else if (!strncmp(word, "(+", 2)) {
            SF_TRY(add_bracketed(r, side, word + 2));
        } else if (side == 0 && is_arrow(word)) {
            r->reaction.reversible = strcmp(word, "=>") != 0;
            side = 1;
            after_term = false;
        } else if (!strcmp(word, "+")) {
            after_term = false;
        } else {
            return FAIL(r, "unexpected '%s' in '%s'", word, equation);
        }
        word = next;
    }
    if (side == 0 || !after_term)
        return FAIL(r, "'%s' needs reactants, an arrow and products, with spaces between",
                    equation);
    if (!r->collider[0] != !r->collider[1] || r->bracketed[0] != r->bracketed[1] ||
        (r->collider[0] && strcmp(r->collider[0], r->collider[1]) != 0))
        return FAIL(r, "the third bodies on the two sides of '%s' do not match", equation);
    return SF_OK;
}

static sf_status read_type(reader *r)
{
    static const struct {
        const char *name;
        sf_reaction_type type;
    } types[] = {{"elementary", SF_REACTION_ELEMENTARY},
                 {"Arrhenius", SF_REACTION_ELEMENTARY},
                 {"three-body", SF_REACTION_ELEMENTARY},
                 {"three-body-Arrhenius", SF_REACTION_ELEMENTARY},
                 {"falloff", SF_REACTION_FALLOFF},
                 {"Lindemann", SF_REACTION_FALLOFF},
                 {"Troe", SF_REACTION_FALLOFF},
                 {"SRI", SF_REACTION_FALLOFF},
                 {"Tsang", SF_REACTION_FALLOFF},
                 {"chemically-activated", SF_REACTION_ACTIVATED},
                 {"pressure-dependent-Arrhenius", SF_REACTION_PLOG},
                 {"Chebyshev", SF_REACTION_CHEBYSHEV}};
    const sf_yaml *node = sf_yaml_get(r->entry, "type");
    const char *name = node ? node->text : r->bracketed[0] ? "falloff" : "elementary";
    size_t i = 0;
    while (strcmp(types[i].name, name) != 0)
        if (++i == sizeof types / sizeof *types)
            return FAIL(r, "the reaction type '%s' of '%s' is not supported", name,
                        r->reaction.equation);
    const sf_reaction_type type = types[i].type;
    const bool needs_brackets = type == SF_REACTION_FALLOFF || type == SF_REACTION_ACTIVATED;
    const bool has_idle_brackets = (type == SF_REACTION_PLOG || type == SF_REACTION_CHEBYSHEV) &&
                                   r->bracketed[0] && !strcmp(r->collider[0], "M");
    if (has_idle_brackets)
        r->collider[0] = NULL;
    else if (needs_brackets != r->bracketed[0] ||
             (r->collider[0] && !needs_brackets && type != SF_REACTION_ELEMENTARY))
        return FAIL(r, "the third body of '%s' does not suit the type %s", r->reaction.equation,
                    name);
    r->reaction.type =
        type == SF_REACTION_ELEMENTARY && r->collider[0] ? SF_REACTION_THIRD_BODY : type;
    return SF_OK;
}

/* A map from species to numbers. `lost` is set if one of them was skipped. */
static sf_status read_values(reader *r, const char *key, bool may_skip, sf_species_values *list,
                             bool *lost)
{
    const sf_yaml *map = sf_yaml_get(r->entry, key);
    if (!map)
        return SF_OK;
    SF_TRY(sf_yaml_expect(map, SF_YAML_MAP, key, r->error));
    for (int i = 0; i < map->count; i++) {
        int species = 0;
        double value = 0;
        SF_TRY(find_species(r, map->keys[i]->text, map->keys[i]->line, may_skip, &species));
        SF_TRY(sf_yaml_number(map->items[i], map->keys[i]->text, &value, r->error));
        *lost |= species < 0;
        if (species >= 0)
            SF_TRY(sf_draft_set_value(r->draft, list, species, value));
    }
    return SF_OK;
}

static void take_one(sf_species_values *side, int species)
{
    const int count = side->count;
    *sf_value_of(side, species) -= 1;
    side->count = 0;
    for (int i = 0; i < count; i++)
        if (side->items[i].value > 0)
            side->items[side->count++] = side->items[i];
}

/* A + B + X = C + X with an efficiency for X. Without one, mass action already gives its rate. */
static sf_status extract_collider(reader *r)
{
    sf_reaction *reaction = &r->reaction;
    const int species = reaction->efficiencies.items[0].species;
    const double *left = sf_value_of(&reaction->reactants, species);
    const double *right = sf_value_of(&reaction->products, species);
    if (reaction->type != SF_REACTION_ELEMENTARY || reaction->efficiencies.count > 1 || !left ||
        !right || *left < 1 || *right < 1)
        return FAIL(r, "'%s' has efficiencies but no third body M", reaction->equation);
    take_one(&reaction->reactants, species);
    take_one(&reaction->products, species);
    reaction->type = SF_REACTION_THIRD_BODY;
    return SF_OK;
}

static bool has_three_molecules(const sf_reaction *reaction)
{
    const sf_species_values *sides[] = {&reaction->reactants, &reaction->products};
    double sums[2] = {0};
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < sides[side]->count; i++) {
            const double coefficient = sides[side]->items[i].value;
            if (coefficient != floor(coefficient))
                return false;
            sums[side] += coefficient;
        }
    return sums[0] == 3 || sums[1] == 3;
}

/* The X of A + B + X = C + X, where the format takes it for a third body unasked; or -1. */
static int implied_collider(const reader *r)
{
    const sf_reaction *reaction = &r->reaction;
    const sf_yaml *type = sf_yaml_get(r->entry, "type");
    if (reaction->type != SF_REACTION_ELEMENTARY || sf_yaml_get(r->entry, "orders") ||
        (type && !strcmp(type->text, "elementary")) ||
        !(has_three_molecules(reaction) || (type && strstr(type->text, "three-body"))))
        return -1;
    int found = -1;
    for (int i = 0; i < reaction->reactants.count; i++) {
        const sf_species_value left = reaction->reactants.items[i];
        const double *right = sf_value_of(&reaction->products, left.species);
        if (!right)
            continue;
        if (found >= 0 || fmin(left.value, *right) != 1)
            return -1;
        found = left.species;
    }
    return found;
}

/* An implied collider has the rate of mass action, so it matters only to two rules on overlap. */
static sf_status read_unbracketed_collider(reader *r)
{
    const sf_collider_overlap rule = r->draft->collider_overlap;
    sf_species_values *efficiencies = &r->reaction.efficiencies;
    const int implied =
        rule == SF_OVERLAP_REFUSE || rule == SF_OVERLAP_EXCLUDE ? implied_collider(r) : -1;
    if (implied >= 0 && !efficiencies->count)
        SF_TRY(sf_draft_set_value(r->draft, efficiencies, implied, 1));
    return efficiencies->count ? extract_collider(r) : SF_OK;
}

static sf_status read_third_body(reader *r)
{
    sf_reaction *reaction = &r->reaction;
    const bool may_skip = r->rules->skip_third_bodies || r->rules->skip_species;
    bool lost = false;
    SF_TRY(read_values(r, "efficiencies", may_skip, &reaction->efficiencies, &lost));
    const bool is_general = r->collider[0] && !strcmp(r->collider[0], "M");
    const sf_yaml *usual = sf_yaml_get(r->entry, "default-efficiency");
    reaction->default_efficiency = is_general;
    if (usual)
        SF_TRY(
            sf_yaml_number(usual, "default-efficiency", &reaction->default_efficiency, r->error));
    if (is_general)
        return SF_OK;
    if (usual && reaction->default_efficiency != 0)
        return SF_YAML_FAIL(r->error, usual, "'%s' has a default efficiency but no third body M",
                            reaction->equation);
    if (!r->collider[0])
        return read_unbracketed_collider(r);
    int species = 0;
    SF_TRY(find_species(r, r->collider[0], reaction->line, may_skip, &species));
    r->skipped |= species < 0;
    if (species < 0)
        return SF_OK;
    if (!sf_value_of(&reaction->efficiencies, species))
        SF_TRY(sf_draft_set_value(r->draft, &reaction->efficiencies, species, 1));
    if (reaction->efficiencies.count > 1)
        return FAIL(r, "'%s' names its collider, so others have no efficiency", reaction->equation);
    return SF_OK;
}

static sf_status read_arrhenius(reader *r, const sf_yaml *node, int extra_order, sf_arrhenius *rate)
{
    static const char *const keys[] = {"A", "b", "Ea"};
    const sf_yaml *parts[3] = {NULL};
    sf_cantera_units units = r->units;
    SF_TRY(sf_cantera_apply_units(node, &units, r->error));
    for (int i = 0; i < 3; i++)
        if (node->kind == SF_YAML_SEQUENCE && node->count == 3)
            parts[i] = node->items[i];
        else
            SF_TRY(sf_yaml_require(node, keys[i], SF_YAML_SCALAR, &parts[i], r->error));
    SF_TRY(
        sf_cantera_rate_factor(parts[0], &units, r->order + extra_order, &rate->factor, r->error));
    SF_TRY(sf_yaml_number(parts[1], "b", &rate->exponent, r->error));
    return sf_cantera_measure_of(parts[2], &units, SF_CANTERA_ACTIVATION,
                                 &rate->activation_temperature, r->error);
}

static sf_status read_rate(reader *r, const char *key, int extra_order, sf_arrhenius *rate)
{
    const sf_yaml *node = sf_yaml_get(r->entry, key);
    if (!node)
        return FAIL(r, "'%s' has no %s", r->reaction.equation, key);
    return read_arrhenius(r, node, extra_order, rate);
}

static sf_status read_falloff(reader *r)
{
    static const struct {
        const char *name, *keys[6];
        sf_broadening broadening;
        int required;
        double defaults[5];
    } forms[] = {{"Troe", {"A", "T3", "T1", "T2"}, SF_BROADENING_TROE, 3, {0}},
                 {"SRI", {"A", "B", "C", "D", "E"}, SF_BROADENING_SRI, 3, {0, 0, 0, 1, 0}},
                 {"Tsang", {"A", "B"}, SF_BROADENING_TSANG, 1, {0}}};
    sf_reaction *reaction = &r->reaction;
    const int extra = sf_extra_order_of_low(reaction);
    SF_TRY(read_rate(r, "low-P-rate-constant", extra, &reaction->low));
    SF_TRY(read_rate(r, "high-P-rate-constant", extra - 1, &reaction->high));
    for (size_t f = 0; f < sizeof forms / sizeof *forms; f++) {
        const sf_yaml *map = sf_yaml_get(r->entry, forms[f].name);
        if (!map)
            continue;
        if (reaction->broadening != SF_BROADENING_LINDEMANN)
            return FAIL(r, "'%s' has more than one fall-off form", reaction->equation);
        reaction->broadening = forms[f].broadening;
        SF_TRY(sf_yaml_check_keys(map, forms[f].keys, r->error));
        for (int i = 0; forms[f].keys[i]; i++) {
            const sf_yaml *node = sf_yaml_get(map, forms[f].keys[i]);
            if (i < forms[f].required)
                SF_TRY(sf_yaml_require(map, forms[f].keys[i], SF_YAML_SCALAR, &node, r->error));
            reaction->broadening_parameters[i] = forms[f].defaults[i];
            SF_TRY(sf_cantera_measure_of(node, &r->units, SF_CANTERA_TEMPERATURE,
                                         &reaction->broadening_parameters[i], r->error));
        }
    }
    return SF_OK;
}

static sf_status read_plog(reader *r)
{
    const sf_yaml *list = NULL;
    SF_TRY(sf_yaml_require(r->entry, "rate-constants", SF_YAML_SEQUENCE, &list, r->error));
    SF_NEW(r->draft->arena, r->reaction.plog, list->count, r->error);
    for (int i = 0; i < list->count; i++) {
        sf_plog_entry *entry = &r->reaction.plog[r->reaction.plog_count++];
        const sf_yaml *pressure = NULL;
        sf_cantera_units units = r->units;
        SF_TRY(sf_cantera_apply_units(list->items[i], &units, r->error));
        SF_TRY(sf_yaml_require(list->items[i], "P", SF_YAML_SCALAR, &pressure, r->error));
        SF_TRY(sf_cantera_measure_of(pressure, &units, SF_CANTERA_PRESSURE, &entry->pressure,
                                     r->error));
        SF_TRY(read_arrhenius(r, list->items[i], 0, &entry->rate));
    }
    return SF_OK;
}

static sf_status read_range(reader *r, const char *key, sf_cantera_measure measure, double *low,
                            double *high)
{
    const sf_yaml *range = NULL;
    SF_TRY(sf_yaml_require(r->entry, key, SF_YAML_SEQUENCE, &range, r->error));
    if (range->count != 2)
        return SF_YAML_FAIL(r->error, range, "%s needs two values", key);
    SF_TRY(sf_cantera_measure_of(range->items[0], &r->units, measure, low, r->error));
    return sf_cantera_measure_of(range->items[1], &r->units, measure, high, r->error);
}

static sf_status read_chebyshev(reader *r)
{
    sf_chebyshev *c = &r->reaction.chebyshev;
    const sf_yaml *data = NULL;
    SF_TRY(read_range(r, "temperature-range", SF_CANTERA_TEMPERATURE, &c->min_temperature,
                      &c->max_temperature));
    SF_TRY(
        read_range(r, "pressure-range", SF_CANTERA_PRESSURE, &c->min_pressure, &c->max_pressure));
    SF_TRY(sf_yaml_require(r->entry, "data", SF_YAML_SEQUENCE, &data, r->error));
    const int rows = data->count, columns = rows ? data->items[0]->count : 0;
    if (columns < 1 || rows > SF_MAX_CHEBYSHEV_ORDER || columns > SF_MAX_CHEBYSHEV_ORDER)
        return SF_YAML_FAIL(r->error, data, "Chebyshev data needs 1 to %d rows and columns",
                            SF_MAX_CHEBYSHEV_ORDER);
    c->temperature_count = rows;
    c->pressure_count = columns;
    SF_NEW(r->draft->arena, c->coefficients, rows * columns, r->error);
    for (int t = 0; t < rows; t++) {
        const sf_yaml *row = data->items[t];
        if (row->kind != SF_YAML_SEQUENCE || row->count != columns)
            return SF_YAML_FAIL(r->error, row, "each Chebyshev row needs %d coefficients", columns);
        for (int p = 0; p < columns; p++)
            SF_TRY(sf_yaml_number(row->items[p], "a coefficient", &c->coefficients[t * columns + p],
                                  r->error));
    }
    c->coefficients[0] += log10(sf_cantera_rate_unit(&r->units, r->order));
    return SF_OK;
}

/* The format lets users add keys of their own, so a slip can only be suspected. */
static void warn_of_misspelt_keys(const sf_yaml *entry)
{
    static const char *const optional[] = {"efficiencies", "default-efficiency",
                                           "orders",       "units",
                                           "Troe",         "SRI",
                                           "Tsang",        "type",
                                           "note",         "id",
                                           "data"};
    for (int i = 0; i < entry->count; i++) {
        const sf_yaml *key = entry->keys[i];
        sf_nearest nearest = {.word = key->text};
        for (size_t j = 0; j < sizeof optional / sizeof *optional; j++)
            sf_nearest_offer(&nearest, optional[j]);
        if (nearest.best && strcmp(nearest.best, key->text) != 0)
            sf_warn("%s:%ld: the key '%s' has no effect; did you mean '%s'?", key->file, key->line,
                    key->text, nearest.best);
    }
}

static sf_status read_parameters(reader *r)
{
    switch (r->reaction.type) {
    case SF_REACTION_FALLOFF:
    case SF_REACTION_ACTIVATED:
        return read_falloff(r);
    case SF_REACTION_PLOG:
        return read_plog(r);
    case SF_REACTION_CHEBYSHEV:
        return read_chebyshev(r);
    default:
        return read_rate(r, "rate-constant", sf_extra_order_of_rate(&r->reaction),
                         &r->reaction.rate);
    }
}

sf_status sf_cantera_reaction(sf_draft *draft, const sf_yaml *entry, sf_cantera_units units,
                              const sf_cantera_rules *rules)
{
    const sf_yaml *equation = NULL, *duplicate = sf_yaml_get(entry, "duplicate");
    SF_TRY(sf_yaml_require(entry, "equation", SF_YAML_SCALAR, &equation, draft->error));
    reader r = {
        .draft = draft,
        .error = draft->error,
        .entry = entry,
        .rules = rules,
        .units = units,
        .reaction = {.equation = equation->text, .file = entry->file, .line = equation->line}};
    SF_TRY(read_equation(&r));
    if (r.skipped)
        return SF_OK;
    SF_TRY(read_type(&r));
    SF_TRY(read_third_body(&r));
    SF_TRY(read_values(&r, "orders", rules->skip_species, &r.reaction.orders, &r.skipped));
    if (r.skipped)
        return SF_OK;
    warn_of_misspelt_keys(entry);
    if (duplicate)
        SF_TRY(sf_yaml_boolean(duplicate, "duplicate", &r.reaction.duplicate, r.error));
    SF_TRY(sf_cantera_apply_units(entry, &r.units, r.error));
    SF_TRY(sf_draft_complete_orders(draft, &r.reaction, &r.order));
    SF_TRY(read_parameters(&r));
    return sf_draft_add_reaction(draft, &r.reaction);
}
