/* The verbs of the starflame command, one file each. */
#ifndef SF_CLI_VERBS_H
#define SF_CLI_VERBS_H

#include "base/error.h"

/* argv[0] is the verb. The status becomes the exit status, and a failure's message is printed
 * unless it is empty. */
typedef sf_status sf_verb(int argc, char **argv, sf_error *error);

sf_verb sf_verb_run, sf_verb_check, sf_verb_export, sf_verb_mech, sf_verb_reactor, sf_verb_batch,
    sf_verb_init, sf_verb_devices, sf_verb_prepare;

#endif
