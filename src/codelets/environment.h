/* Environment variables that are set for a while, since much of StarPU and hwloc can be steered in
 * no other way. For the main thread, while no worker runs. */
#ifndef SF_CODELETS_ENVIRONMENT_H
#define SF_CODELETS_ENVIRONMENT_H

#include <stdbool.h>

/* `name` must outlive the setting. The second leaves a value that the user has set. */
void sf_environment_set(const char *name, const char *value);
void sf_environment_default(const char *name, const char *value);

/* Keeps hwloc from loading graphics and GPU drivers, which is slow, to describe the machine. */
void sf_environment_spare_hwloc(void);

/* Whether a setting has ever failed, for lack of memory. */
bool sf_environment_failed(void);

/* Restoring undoes all that was set since the mark was taken. */
int sf_environment_mark(void);
void sf_environment_restore(int mark);

#endif
