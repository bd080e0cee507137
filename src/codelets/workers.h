/* How StarPU's worker threads behave: where they run, and what they do when idle. */
#ifndef SF_CODELETS_WORKERS_H
#define SF_CODELETS_WORKERS_H

#include "codelets/runtime.h"

/* Just before StarPU starts: what its threads inherit from the calling one. */
void sf_workers_prepare(const sf_runtime *runtime);

/* Just after: binds the workers and makes idle ones give way. */
void sf_workers_settle(const sf_runtime *runtime);

/* Once StarPU has stopped, or failed to start: gives the calling thread its affinity back. */
void sf_workers_leave(void);

/* When the calling CPU worker last found nothing to do, by sf_seconds. */
double sf_workers_last_idle(void);

#endif
