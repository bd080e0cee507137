/* The options that name a mechanism on the command line. */
#ifndef SF_CLI_MECHANISM_OPTIONS_H
#define SF_CLI_MECHANISM_OPTIONS_H

#include "chem/mechanism.h"
#include "cli/options.h"

/* Rows of an sf_option table that fill the sf_mechanism_options which `to` points at. */
/* clang-format off */
#define SF_MECHANISM_OPTIONS(to)                                                                   \
    {"MECH", NULL, "a bundled mechanism, a Cantera YAML file or a Chemkin file",                   \
     .text = &(to)->file, .required = true},                                                       \
    {"--thermo", "FILE", "Chemkin thermodynamic data", .text = &(to)->thermo},                     \
    {"--transport", "FILE", "Chemkin transport data", .text = &(to)->transport},                   \
    {"--phase", "NAME", "a phase of the YAML file, if not its first", .text = &(to)->phase}
/* clang-format on */

#endif
