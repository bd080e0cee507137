/* Files that come with the program, wherever it was installed or moved to. */
#ifndef SF_BASE_INSTALLATION_H
#define SF_BASE_INSTALLATION_H

#include "base/error.h"

#include <limits.h>

/* The folder of the bundled cases: the installed one, or else that of the source tree. */
sf_status sf_cases_folder(char folder[PATH_MAX], sf_error *error);

/* The path of one of StarPU's programs, or its bare name if it is to be found along the PATH. */
void sf_starpu_program(const char *name, char path[PATH_MAX]);

#endif
