/* A dry run. */
#ifndef SF_RUN_CHECK_H
#define SF_RUN_CHECK_H

#include "run/run.h"

/* Does all that a run does before its first step, one block at a time, so that a case too large for
 * this machine can be checked on it. Leaves files only in the kernel cache. Collective; the ranks
 * share out the blocks. */
sf_status sf_check(const sf_run_options *options, const sf_run_tuning *tuning, sf_error *error);

#endif
