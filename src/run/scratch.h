/* A private folder inside the output folder, for what a run must write before it knows that the
 * output folder is its own: the mesh that rank 0 prepares, and StarPU's trace. For rank 0. */
#ifndef SF_RUN_SCRATCH_H
#define SF_RUN_SCRATCH_H

#include "io/files.h"

#include <stdbool.h>

typedef struct {
    sf_path path; /* empty until it is made */
    bool made_folder;
} sf_scratch;

/* `scratch` starts as {0}. Repeating the call does nothing. */
sf_status sf_scratch_make(const char *folder, sf_scratch *scratch, sf_error *error);

/* For the run that holds `folder`: removes the scratch folders that killed runs have left. */
void sf_scratch_sweep(const char *folder, const sf_scratch *own);

/* Moves the files of the scratch folder's subfolder `name` to the one of that name in `folder`. */
sf_status sf_scratch_publish(const sf_scratch *scratch, const char *name, const char *folder,
                             sf_error *error);

/* Also removes `folder`, if sf_scratch_make made it and it is empty. */
void sf_scratch_remove(const char *folder, const sf_scratch *scratch);

#endif
