/* The list of snapshots and their times, in ParaView's file-series format. VTK's reader gives a
 * time only to a file that holds several. Not collective. */
#ifndef SF_IO_SERIES_H
#define SF_IO_SERIES_H

#include "base/buffer.h"

#include <stdint.h>

/* `entries` starts empty and is the caller's to free. Lists the snapshots that are in the folder.
 */
sf_status sf_series_resume(const char *folder, sf_buffer *entries, sf_error *error);

/* Adds one, and writes the list. */
sf_status sf_series_extend(const char *folder, int64_t number, double time, sf_buffer *entries,
                           sf_error *error);

#endif
