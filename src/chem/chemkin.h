/* The reader of Chemkin's format, and what its parts share. */
#ifndef SF_CHEM_CHEMKIN_H
#define SF_CHEM_CHEMKIN_H

#include "chem/draft.h"

/* Reads the text of the mechanism's file, changing it, and the thermo and transport files. */
sf_status sf_read_chemkin(sf_draft *draft, char *text);

/* A line that is not empty, without its comment and trailing blanks. */
typedef struct {
    char *text;
    const char *file;
    long line;
} sf_chemkin_line;

/* `header` is the rest of the keyword's line; its text is null if a data file has no keyword. */
typedef struct {
    sf_chemkin_line header, *lines;
    int count;
} sf_chemkin_section;

typedef struct {
    sf_chemkin_section *items;
    int count;
} sf_chemkin_sections;

/* A word, cut short if it is longer than any name can be. */
typedef struct {
    char text[SF_MAX_NAME_BYTES + 2];
} sf_chemkin_word;

/* Skips blanks, and takes what comes before the next blank or slash. Empty at a slash or the end.
 */
sf_chemkin_word sf_chemkin_next_word(const char **cursor);

/* Reads a number as Fortran does (1.0D+02, 1.0E 02, 1.0+100), and returns its length or 0. */
size_t sf_fortran_scan(const char *text, double *value);

/* Whether the text, blanks around it aside, is one such number. */
bool sf_fortran_parse(const char *text, double *value);

/* If a slash comes next, gives the terminated text up to the one that closes it; else null. */
sf_status sf_chemkin_slashed(sf_draft *draft, const sf_chemkin_line *at, const char **cursor,
                             const char **inside);

/* Give each species its first entry. With no species declared, those of the entries are taken. */
sf_status sf_chemkin_thermo(sf_draft *draft, const sf_chemkin_sections *sections);
sf_status sf_chemkin_transport(sf_draft *draft, const sf_chemkin_sections *sections);

/* The entry that serves a species. */
typedef struct {
    const sf_chemkin_section *section; /* null if there is none */
    int index;                         /* of its first line */
    bool exact;                        /* its name matches in case too */
} sf_chemkin_entry;

/* Chooses entries[species_count], and warns once of repeats. An earlier section overrides a later
 * one silently, as a mechanism's own data override a database. */
sf_status sf_chemkin_choose(sf_draft *draft, const sf_chemkin_sections *sections, const char *what,
                            const char *(*name_at)(const sf_chemkin_section *, int,
                                                   sf_chemkin_word *),
                            sf_chemkin_entry **entries);

sf_status sf_chemkin_reactions(sf_draft *draft, const sf_chemkin_section *section);

/* What an equation says of its third body. */
typedef struct {
    bool added, bracketed; /* +M, and (+M) or (+species) */
    int species;           /* in the brackets; -1 for M */
} sf_chemkin_collider;

/* Reads reaction->equation into its reactants, products and direction. */
sf_status sf_chemkin_equation(sf_draft *draft, sf_reaction *reaction,
                              sf_chemkin_collider *collider);

#endif
