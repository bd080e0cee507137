/* The files of an output folder, and who may replace them. Not collective. */
#ifndef SF_IO_FOLDER_H
#define SF_IO_FOLDER_H

#include "io/checkpoint_format.h"

#define SF_HISTORY_NAME "history.csv"
#define SF_SERIES_NAME "solution.vtkhdf.series"
#define SF_SUMMARY_NAME "summary.json"
#define SF_REPORT_NAME "report.html"

sf_path sf_snapshot_path(const char *folder, int64_t number);

/* The numbers of the snapshots that are there, rising. */
sf_status sf_folder_snapshots(const char *folder, sf_arena *arena, int64_t **numbers, int *count,
                              sf_error *error);

typedef struct {
    int lock;       /* a descriptor to close when the run ends, or -1 */
    bool continued; /* the folder holds the results of the run that is being restarted */
} sf_folder_claim;

/* Makes the folder and keeps other runs out of it. Results of the run of `restart`, which may be
 * null, are kept up to its checkpoint; any others are an error, or removed if `force` is set.
 * Files that starflame does not write are left alone. */
sf_status sf_folder_take(const char *folder, const sf_output_progress *restart, bool force,
                         sf_folder_claim *claim, sf_error *error);

/* Removes the snapshots from number `first` on, and what is made from them: their list, the summary
 * and the report. */
sf_status sf_folder_rewind(const char *folder, int64_t first, sf_error *error);

#endif
