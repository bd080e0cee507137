/* A block with all the arrays that its tasks work on. */
#ifndef SF_CODELETS_PART_H
#define SF_CODELETS_PART_H

#include "codelets/array.h"
#include "codelets/kernel_set.h"
#include "codelets/solution.h"

#include <stdatomic.h>

enum {
    SF_MAX_STAGES = 3,
    SF_MAX_PIECES = 8 /* that a block's chemistry is split into */
};

/* What blocks exchange: states at face nodes, and viscous fluxes at face points. */
typedef enum {
    SF_STATES,
    SF_FLUXES,
    SF_CHANNELS
} sf_channel;

/* What a block sends. It writes one copy while its neighbours may still read the other. */
typedef struct {
    sf_array copy[SF_CHANNELS][2];
    sf_arena arena;
} sf_traces;

/* What one step tells the host about a block. */
typedef struct {
    sf_array flow;
    sf_array chemistry[SF_MAX_PIECES];
    int pieces;
    atomic_llong flow_nanoseconds, chemistry_nanoseconds;
    atomic_int chemistry_device;
    /* Wall time in which workers had its tasks to run, with all that StarPU, MPI and other
     * programs took from them meanwhile. Zero on a rank with devices, and for fused steps. */
    atomic_llong occupied_nanoseconds;
} sf_report;

/* A state and record that the time loop can go back to. */
typedef struct {
    sf_array state, record;
} sf_kept;

typedef struct sf_part {
    sf_block block;
    const sf_kernel_set *set;
    const sf_shape_kernels *kernels;

    sf_array state[SF_MAX_STAGES]; /* with ghosts; state[0] holds the solution between steps */
    sf_array record, geometry, connectivity;
    int sent_offset[SF_CHANNELS];  /* of the points to send, in `connectivity` */
    sf_array residual;             /* unless a stage is one task */
    sf_array diffusion, side_flux; /* with viscous terms */
    sf_array heat_release;         /* with reactions */
    sf_kept kept[2];
    sf_report report[SF_STEP_LAG];

    /* Boundary values, laid out as a trace. If they vary, each stage in flight has its own. */
    bool boundary_varies;
    sf_array prescribed[SF_STEP_LAG][SF_MAX_STAGES];

    sf_traces outbound;
    sf_traces **inbound; /* [link]; set by the owner of the part */
    bool borders_rank;   /* another rank waits for its trace */
    int priority;        /* of its tasks; higher goes first */
    int worker;          /* under the static schedule */
    sf_arena arena;
} sf_part;

typedef struct {
    bool separate_tasks; /* each codelet is a task of its own */
    int most_pieces;
} sf_part_options;

int sf_stage_count(const sf_scheme *scheme);

/* Thread-safe. `part` starts as {0}; free it even after a failure. */
sf_status sf_part_create(const sf_kernel_set *set, int block, const sf_part_options *options,
                         sf_part *part, sf_error *error);
void sf_part_free(sf_part *part);

/* Zeroes an entry's maxima, in the host's copy. */
void sf_clear_flow_report(double *report);

sf_status sf_traces_create(const sf_kernel_set *set, int chunks, sf_traces *traces,
                           sf_error *error);
void sf_traces_free(sf_traces *traces);

/* The bytes that an element takes, ghosts and traces aside. */
size_t sf_part_element_bytes(const sf_kernel_set *set, sf_shape shape);

#endif
