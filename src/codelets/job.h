/* A job is a list of codelets to run on one block, with the arrays that they work on.
 *
 * It becomes one StarPU task, in which a CPU takes the block through the codelets a few groups at
 * a time, so that the data stay in its cache; or else a task for each codelet. The kernels, and so
 * the results, are the same either way. */
#ifndef SF_CODELETS_JOB_H
#define SF_CODELETS_JOB_H

#include "codelets/part.h"

/* What an array is to a job. */
typedef enum {
    SF_START, /* the state at the start of the step */
    SF_STATE, /* the state that a stage reads */
    SF_NEXT,  /* the state that it makes */
    SF_RECORD,
    SF_OLD_RECORD,
    SF_GEOMETRY,
    SF_CONNECTIVITY,
    SF_DIFFUSION,
    SF_SIDE_FLUX,
    SF_HEAT_RELEASE,
    SF_PRESCRIBED,
    SF_TRACE,
    SF_FLOW_RESULTS,
    SF_ODE_RESULTS,
    SF_RESIDUAL, /* the worker's own, if the job has no array for it */
    SF_SCRATCH,  /* always the worker's own */
    SF_ROLES
} sf_role;

#define SF_ROLE(role) (1u << (role))

enum {
    SF_MAX_CHAIN = 6
};

typedef struct sf_codelet sf_codelet;

typedef struct {
    sf_part *part;
    const sf_codelet *codelets[SF_MAX_CHAIN + 1]; /* a null one ends them */
    const sf_array *array[SF_ROLES];
    sf_report *report;  /* where its time is booked; may be null */
    int first, count;   /* the groups */
    sf_channel inbound; /* which of the neighbours' traces it receives, */
    int parity;         /* and which copy */
    double step, weight;
    int stage, stages_left;
    bool in_step;      /* only its block's later jobs, and the neighbours', use what it writes */
    bool for_output;   /* it is no part of a step, and is not counted or timed */
    bool shares_block; /* other jobs write other groups of these arrays meanwhile; hosts only */
    double expected[SF_ALL_DEVICES]; /* s, on each kind of device; for the chemistry */
} sf_job;

/* A job at work: StarPU's vector interfaces in the memory of the worker. */
typedef struct {
    const sf_job *job;
    void *vector[SF_ROLES];
    void *const *inbound; /* [link] */
    int first, count;     /* the groups to do now */
    sf_error *error;
} sf_task;

/* Rows of the table of times. */
typedef enum {
    SF_TEMPERATURE_ROW,
    SF_VOLUME_ROW,
    SF_FACE_ROW,
    SF_GRADIENT_ROW,
    SF_UPDATE_ROW,
    SF_CHEMISTRY_ROW,
    SF_HALO_ROW,
    SF_COPY_ROW,
    SF_FUSED_ROW, /* a device runs a task's kernels back to back, and is timed as a whole */
    SF_ROWS
} sf_table_row;

/* One operation on a block, for every kind of device. */
struct sf_codelet {
    const char *name;
    sf_table_row row;
    unsigned color;         /* 0xRRGGBB, in traces */
    unsigned reads, writes; /* sets of SF_ROLE; roles that a job leaves unset are passed as null */
    bool receives;          /* it reads the neighbours' traces */
    bool by_groups;         /* it may be run on a few groups at a time */
    sf_status (*run)(const sf_task *task);
};

/* A job on all of a block, with the arrays that have only one possible role. */
sf_job sf_job_on(sf_part *part);

/* How the flow kernels spread `groups` groups over a GPU. */
sf_teams sf_flow_teams(const sf_shape_kernels *kernels, int groups);

/* Launches a kernel on the task's groups, with the arrays of these roles; SF_ROLES ends them. */
sf_status sf_task_launch(const sf_task *task, const sf_kernel *kernel, struct sf_launch launch,
                         sf_teams teams, const sf_role *roles);

#define SF_FLOW_LAUNCH(task, kernel, launch, ...)                                                  \
    sf_task_launch(task, (task)->job->part->kernels->kernel, launch,                               \
                   sf_flow_teams((task)->job->part->kernels, (task)->count),                       \
                   (const sf_role[]){__VA_ARGS__, SF_ROLES})

#endif
