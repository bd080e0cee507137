/* A case file, read and checked (docs/case-file.md). */
#ifndef SF_IO_CASE_H
#define SF_IO_CASE_H

#include "chem/thermo.h"
#include "codelets/solution.h"
#include "io/monitors.h"

/* What stands in for sf_mesh_create. */
typedef sf_status sf_mesh_hook(void *context, const sf_mesh_options *options, sf_mesh **mesh,
                               sf_error *error);

/* Only `path` is required. Nothing here has to outlive the call. */
typedef struct {
    const char *path;            /* a case file, or a folder that holds case.yaml */
    const char *text;            /* UTF-8 to read in place of the file, which then only names it */
    const char *variant;         /* one of the file's `variants`, or several with commas between */
    const char *const *settings; /* "scheme.degree=2"; applied in order, after the variant */
    int setting_count;
    sf_mesh_hook *create_mesh;
    void *mesh_context;
} sf_case_options;

/* In seconds. At least one of `end` and `steps` is set. */
typedef struct {
    double end;        /* infinite if not set */
    int64_t steps;     /* INT64_MAX if not set; may be 0 */
    double wall_limit; /* infinite if not set */
} sf_case_time;

/* Intervals in seconds; those that the case does not set are infinite. */
typedef struct {
    double every, history_every, checkpoint_every; /* of simulated time */
    double checkpoint_wall;                        /* of wall time; 30 minutes unless set */
    sf_monitors monitors;
} sf_case_output;

typedef struct {
    const char *path;      /* of the case file */
    const char *name;      /* the file's stem, or the folder's name if the file is case.yaml */
    const char *title;     /* the name, unless the case has a title */
    const char *text;      /* YAML, with the variant and the settings applied */
    const char *mesh_path; /* null for a box */
    sf_problem problem;    /* its mesh is not cut yet */
    sf_case_time time;
    sf_case_output output;

    sf_mechanism *mechanism;
    sf_thermo thermo;
    struct sf_initial *initial;
    sf_arena arena;
} sf_case;

/* Not collective. After a failure *loaded is null. */
sf_status sf_case_load(const sf_case_options *options, sf_case **loaded, sf_error *error);

/* Frees the mechanism and the mesh too. Accepts null. */
void sf_case_free(sf_case *setup);

/* Sets the concentrations, momentum, energy and temperature of a block's state, in every lane.
 * Fails as bad input where the case gives no state, or an impossible one. Thread-safe. */
sf_status sf_case_initial(const sf_case *setup, sf_block_fields *fields, sf_error *error);

#endif
