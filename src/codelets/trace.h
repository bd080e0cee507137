/* FxT traces of a run. Recording starts with StarPU; starpu_fxt_stop_profiling ends it early. */
#ifndef SF_CODELETS_TRACE_H
#define SF_CODELETS_TRACE_H

#include "base/error.h"

/* Before StarPU starts. With a null folder it turns tracing off, which an FxT build needs told. */
sf_status sf_trace_prepare(const char *folder, sf_error *error);

/* Collective, after StarPU has stopped. Turns the ranks' traces into paje.trace, sorted by time,
 * tasks.rec and dag.dot, in that folder. */
sf_status sf_trace_convert(sf_error *error);

#endif
