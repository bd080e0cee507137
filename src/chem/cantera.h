/* The reader of Cantera's YAML format, and what its parts share. */
#ifndef SF_CHEM_CANTERA_H
#define SF_CHEM_CANTERA_H

#include "base/yaml.h"
#include "chem/draft.h"

/* Reads the chosen phase from the text of the mechanism's file. */
sf_status sf_read_cantera(sf_draft *draft, const char *text);

/* What a bare number stands for, in SI units with kmol. */
typedef struct {
    double length, time, quantity, pressure, energy;
    double activation; /* in K; 0 while it follows from energy and quantity */
} sf_cantera_units;

#define SF_CANTERA_SI ((sf_cantera_units){1, 1, 1, 1, 1, 0})

typedef enum {
    SF_CANTERA_TEMPERATURE,
    SF_CANTERA_PRESSURE,
    SF_CANTERA_MOLAR_ENERGY,
    SF_CANTERA_MOLAR_ENTROPY,
    SF_CANTERA_ACTIVATION /* given in K */
} sf_cantera_measure;

static inline sf_place sf_place_of(const sf_yaml *node)
{
    return (sf_place){node->file, node->line};
}

/* Applies the `units` entry of a map, if it has one. */
sf_status sf_cantera_apply_units(const sf_yaml *map, sf_cantera_units *units, sf_error *error);

/* A number, bare or with its own unit. A null node leaves the value as it is. */
sf_status sf_cantera_measure_of(const sf_yaml *node, const sf_cantera_units *units,
                                sf_cantera_measure measure, double *value, sf_error *error);

/* The unit of a rate constant that multiplies `order` concentrations. */
double sf_cantera_rate_unit(const sf_cantera_units *units, double order);

/* Such a rate constant, bare or with its own unit. */
sf_status sf_cantera_rate_factor(const sf_yaml *node, const sf_cantera_units *units, double order,
                                 double *value, sf_error *error);

/* How a phase treats what it does not declare. */
typedef struct {
    bool elements_declared, skip_elements, skip_species, skip_third_bodies, skip_transport;
} sf_cantera_rules;

/* Each adds one entry of a section to the draft, unless the rules skip it. */
sf_status sf_cantera_species(sf_draft *draft, const sf_yaml *entry, sf_cantera_units units,
                             const sf_cantera_rules *rules);
sf_status sf_cantera_reaction(sf_draft *draft, const sf_yaml *entry, sf_cantera_units units,
                              const sf_cantera_rules *rules);

/* Applies a phase's map from the reactions' indices, or `default`, to factors. It may be null. */
sf_status sf_cantera_multiply_rates(sf_draft *draft, const sf_yaml *multipliers);

#endif
