/* A species entry of a Cantera file. */
#include "base/log.h"
#include "chem/cantera.h"

#include <math.h>
#include <string.h>

static sf_status read_polynomials(sf_draft *draft, const sf_yaml *thermo,
                                  const sf_cantera_units *units, int length, sf_species *species)
{
    sf_error *error = draft->error;
    const sf_yaml *ranges = NULL, *data = NULL;
    SF_TRY(sf_yaml_require(thermo, "temperature-ranges", SF_YAML_SEQUENCE, &ranges, error));
    SF_TRY(sf_yaml_require(thermo, "data", SF_YAML_SEQUENCE, &data, error));
    if (data->count < 1 || data->count > SF_MAX_THERMO_PIECES || ranges->count != data->count + 1)
        return SF_YAML_FAIL(error, ranges,
                            "'%s' needs 1 to %d rows of data, and one temperature more",
                            species->name, SF_MAX_THERMO_PIECES);
    SF_NEW(draft->arena, species->pieces, data->count, error);
    for (int i = 0; i < data->count; i++) {
        sf_thermo_piece *piece = &species->pieces[species->piece_count];
        const sf_yaml *row = data->items[i];
        if (row->kind != SF_YAML_SEQUENCE || row->count != length)
            return SF_YAML_FAIL(error, row, "a NASA%d row needs %d coefficients", length, length);
        for (int j = 0; j < length; j++)
            SF_TRY(
                sf_yaml_number(row->items[j], "a coefficient", &piece->a[9 - length + j], error));
        SF_TRY(sf_cantera_measure_of(ranges->items[i], units, SF_CANTERA_TEMPERATURE, &piece->low,
                                     error));
        SF_TRY(sf_cantera_measure_of(ranges->items[i + 1], units, SF_CANTERA_TEMPERATURE,
                                     &piece->high, error));
        /* Converted files pad a single range with an empty one. */
        const bool is_idle = length == 7 && data->count == 2 && piece->high <= piece->low &&
                             (i == 0 || species->piece_count == 1);
        if (is_idle && piece->high < piece->low)
            sf_warn("%s:%ld: a temperature range of '%s' runs backwards, so only the other is used",
                    ranges->file, ranges->line, species->name);
        species->piece_count += !is_idle;
    }
    return SF_OK;
}

static sf_status read_constant_cp(sf_draft *draft, const sf_yaml *thermo,
                                  const sf_cantera_units *units, sf_species *species)
{
    sf_thermo_piece piece = {.high = HUGE_VAL};
    double t0 = 298.15, h0 = 0, s0 = 0, cp = 0;
    const struct {
        const char *key;
        sf_cantera_measure measure;
        double *value;
    } fields[] = {{"T0", SF_CANTERA_TEMPERATURE, &t0},
                  {"T-min", SF_CANTERA_TEMPERATURE, &piece.low},
                  {"T-max", SF_CANTERA_TEMPERATURE, &piece.high},
                  {"h0", SF_CANTERA_MOLAR_ENERGY, &h0},
                  {"s0", SF_CANTERA_MOLAR_ENTROPY, &s0},
                  {"cp0", SF_CANTERA_MOLAR_ENTROPY, &cp}};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        const sf_yaml *node = sf_yaml_get(thermo, fields[i].key);
        if (node && fields[i].value == &piece.high && !strcmp(node->text, ".inf"))
            continue;
        SF_TRY(
            sf_cantera_measure_of(node, units, fields[i].measure, fields[i].value, draft->error));
    }
    if (t0 <= 0)
        return SF_YAML_FAIL(draft->error, thermo, "T0 of '%s' must be positive", species->name);
    piece.a[2] = cp / SF_GAS_CONSTANT;
    piece.a[7] = (h0 - cp * t0) / SF_GAS_CONSTANT;
    piece.a[8] = (s0 - cp * log(t0)) / SF_GAS_CONSTANT;
    SF_NEW(draft->arena, species->pieces, 1, draft->error);
    species->pieces[species->piece_count++] = piece;
    return SF_OK;
}

static sf_status read_thermo(sf_draft *draft, const sf_yaml *entry, sf_cantera_units units,
                             sf_species *species)
{
    const sf_yaml *thermo = NULL, *model = NULL;
    SF_TRY(sf_yaml_require(entry, "thermo", SF_YAML_MAP, &thermo, draft->error));
    SF_TRY(sf_yaml_require(thermo, "model", SF_YAML_SCALAR, &model, draft->error));
    SF_TRY(sf_cantera_apply_units(thermo, &units, draft->error));
    SF_TRY(sf_cantera_measure_of(sf_yaml_get(thermo, "reference-pressure"), &units,
                                 SF_CANTERA_PRESSURE, &species->reference_pressure, draft->error));
    if (!strcmp(model->text, "NASA7"))
        return read_polynomials(draft, thermo, &units, 7, species);
    if (!strcmp(model->text, "NASA9"))
        return read_polynomials(draft, thermo, &units, 9, species);
    if (!strcmp(model->text, "constant-cp"))
        return read_constant_cp(draft, thermo, &units, species);
    return SF_YAML_FAIL(draft->error, model,
                        "the thermo model '%s' of '%s' is not supported; NASA7, NASA9 and "
                        "constant-cp are",
                        model->text, species->name);
}

/* These figures are in their customary units, whatever the file's units are. */
static sf_status read_transport(sf_draft *draft, const sf_yaml *transport, sf_species *species)
{
    static const char *const shapes[] = {"atom", "linear", "nonlinear"};
    static const char *const keys[] = {"well-depth", "diameter", "dipole", "polarizability",
                                       "rotational-relaxation"};
    const sf_yaml *model = sf_yaml_get(transport, "model"), *geometry = NULL;
    if (model && strcmp(model->text, "gas") != 0)
        return SF_YAML_FAIL(draft->error, model, "the transport model '%s' is not supported",
                            model->text);
    SF_TRY(sf_yaml_require(transport, "geometry", SF_YAML_SCALAR, &geometry, draft->error));
    double figures[5] = {0};
    for (int i = 0; i < 5; i++) {
        const sf_yaml *node = sf_yaml_get(transport, keys[i]);
        if (node)
            SF_TRY(sf_yaml_number(node, keys[i], &figures[i], draft->error));
    }
    for (int shape = 0; shape < 3; shape++)
        if (!strcmp(geometry->text, shapes[shape]))
            return sf_draft_set_transport(draft, sf_place_of(transport), species,
                                          (sf_molecule_shape)shape, figures);
    return SF_YAML_FAIL(draft->error, geometry, "geometry is atom, linear or nonlinear, not '%s'",
                        geometry->text);
}

sf_status sf_cantera_species(sf_draft *draft, const sf_yaml *entry, sf_cantera_units units,
                             const sf_cantera_rules *rules)
{
    const sf_yaml *name = NULL, *composition = NULL;
    SF_TRY(sf_yaml_require(entry, "name", SF_YAML_SCALAR, &name, draft->error));
    SF_TRY(sf_yaml_require(entry, "composition", SF_YAML_MAP, &composition, draft->error));
    for (int i = 0; rules->skip_elements && i < composition->count; i++)
        if (sf_draft_find_element(draft, composition->keys[i]->text) < 0)
            return SF_OK;

    sf_species *species = NULL;
    SF_TRY(sf_draft_add_species(draft, sf_place_of(entry), name->text, &species));
    if (species->piece_count) /* declared twice */
        return SF_OK;
    for (int i = 0; i < composition->count; i++) {
        double count = 0;
        SF_TRY(sf_yaml_number(composition->items[i], "an atom count", &count, draft->error));
        SF_TRY(sf_draft_add_atoms(draft, sf_place_of(composition), species,
                                  composition->keys[i]->text, count, rules->elements_declared));
    }
    SF_TRY(sf_cantera_apply_units(entry, &units, draft->error));
    SF_TRY(read_thermo(draft, entry, units, species));
    const sf_yaml *transport = sf_yaml_get(entry, "transport");
    return transport && !rules->skip_transport ? read_transport(draft, transport, species) : SF_OK;
}
