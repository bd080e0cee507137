/* Making StarPU's Paje file fit to look at. */
#ifndef SF_CODELETS_PAJE_H
#define SF_CODELETS_PAJE_H

#include "base/error.h"

/* Rewrites a file that is sorted by time. Its clock then starts where the first rank began to
 * record, for after a long run the window would be a sliver at the end of an empty picture. Colours
 * that StarPU 1.3 gave from 0 to 255 go from 0 to 1, as the format asks. */
sf_status sf_paje_tidy(const char *path, sf_error *error);

#endif
