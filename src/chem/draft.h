/* A mechanism while it is being read: what the readers of all formats share. */
#ifndef SF_CHEM_DRAFT_H
#define SF_CHEM_DRAFT_H

#include "chem/mechanism.h"

#define SF_CALORIE 4.184                   /* J */
#define SF_ELECTRON_CHARGE 1.602176634e-19 /* C */

typedef struct {
    const char *file; /* lives as long as the mechanism */
    long line;
} sf_place;

/* What happens where a reaction with a named collider repeats one with M, and they are unmarked. */
typedef enum {
    SF_OVERLAP_WARN, /* their rates add up */
    SF_OVERLAP_ADD,  /* the same, without a warning */
    SF_OVERLAP_REFUSE,
    SF_OVERLAP_EXCLUDE /* the collider no longer counts towards M */
} sf_collider_overlap;

typedef struct {
    const sf_mechanism_options *options;
    sf_mechanism *mechanism;
    sf_arena *arena;  /* the mechanism's */
    sf_arena scratch; /* freed once the mechanism is complete */
    sf_error *error;
    sf_place transport_source; /* set if every species must have transport data */
    sf_collider_overlap collider_overlap;
} sf_draft;

#define SF_DRAFT_FAIL(draft, place, ...)                                                           \
    SF_FAIL_AT((draft)->error, (place).file, (place).line, __VA_ARGS__)

/* A copy that lives as long as the mechanism. */
sf_status sf_draft_text(sf_draft *draft, const char *text, const char **copy);

/* Finds a file from `directory` or along CANTERA_DATA, and gives its path. */
sf_status sf_draft_locate(sf_draft *draft, sf_place asked, const char *directory, const char *name,
                          const char **path);

/* The index of an element, whatever its case, or -1. */
int sf_draft_find_element(const sf_draft *draft, const char *symbol);

/* A mass of 0 stands for the standard one. Declaring an element again may give it a mass. */
sf_status sf_draft_add_element(sf_draft *draft, sf_place at, const char *symbol, double mass);

/* Adds a species without data, unless it is there. The pointer holds until the next is added. */
sf_status sf_draft_add_species(sf_draft *draft, sf_place at, const char *name,
                               sf_species **species);

/* An element that was not declared is an error if `declared_only`, and is added otherwise. */
sf_status sf_draft_add_atoms(sf_draft *draft, sf_place at, sf_species *species, const char *symbol,
                             double count, bool declared_only);

/* Takes the well depth (K), diameter (angstrom), dipole (debye), polarizability (angstrom^3) and
 * rotational relaxation number. */
sf_status sf_draft_set_transport(sf_draft *draft, sf_place at, sf_species *species,
                                 sf_molecule_shape shape, const double figures[5]);

/* Null if the species is not in the list. */
double *sf_value_of(const sf_species_values *list, int species);

/* Replaces the value, or adds the species. */
sf_status sf_draft_set_value(sf_draft *draft, sf_species_values *list, int species, double value);

/* Adds to a coefficient on one side of a reaction. */
sf_status sf_draft_add_term(sf_draft *draft, sf_place at, sf_species_values *side, int species,
                            double coefficient);

/* Gives each reactant that has no order yet its coefficient, and sums the orders. */
sf_status sf_draft_complete_orders(sf_draft *draft, sf_reaction *reaction, double *total);

/* How many more concentrations than the reactants' the unit of a rate constant holds. */
int sf_extra_order_of_rate(const sf_reaction *reaction);
int sf_extra_order_of_low(const sf_reaction *reaction);

/* Copies the reaction, and its equation. */
sf_status sf_draft_add_reaction(sf_draft *draft, const sf_reaction *reaction);

/* Keeps the species that the options name, and the reactions among them. */
sf_status sf_draft_keep_subset(sf_draft *draft);

/* Checks all that does not depend on the format, and fills in molar masses and has_transport. */
sf_status sf_draft_validate(sf_draft *draft);

/* Its last two steps. The second may join reactions. */
sf_status sf_draft_check_duplicates(sf_draft *draft);
sf_status sf_draft_settle_plogs(sf_draft *draft);

/* Enters a species in the table of names, which is made on first use. */
sf_status sf_index_species(sf_mechanism *mechanism, int species, sf_error *error);

/* The species of exactly that name, or -1. */
int sf_species_find_exactly(const sf_mechanism *mechanism, const char *name);

#endif
