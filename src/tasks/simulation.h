/* A problem on the machine: runtime, kernels, blocks and time loop. Every call is collective, and
 * gives the same status on all ranks. */
#ifndef SF_TASKS_SIMULATION_H
#define SF_TASKS_SIMULATION_H

#include "codelets/runtime.h"
#include "tasks/block_size.h"
#include "tasks/march.h"

#define SF_FUSION_NAMES "steps|stages|none"

/* The most that one task may do. */
typedef enum {
    SF_FUSE_STEPS, /* many steps, if the mesh is one block on a CPU */
    SF_FUSE_STAGES,
    SF_FUSE_NONE
} sf_fusion;

typedef struct {
    sf_runtime_options runtime;
    int block_elements; /* 0 to choose */
    sf_fusion fusion;
    sf_balance_policy balance;
    const char *cost_log;            /* a CSV file to write; may be null */
    int64_t trace_from, trace_steps; /* the steps to trace, if the runtime traces */
} sf_simulation_options;

typedef struct {
    sf_simulation_options options;
    bool launched;
    sf_resources resources;
    sf_kernel_set set;
    sf_marcher marcher;
    bool fuses_steps;
    double loop_seconds;
    int64_t bytes_moved;            /* between host and devices, in the time loop */
    sf_solution standing, finished; /* while it is open */
    const sf_array **acquired;
    int acquired_count;
    sf_arena opened;
} sf_simulation;

/* Starts the runtime. Only a lone rank needs to give the problem. `simulation` starts as {0}; call
 * sf_simulation_free even after a failure. */
sf_status sf_simulation_launch(const sf_problem *problem, const sf_simulation_options *options,
                               sf_simulation *simulation, sf_error *error);

/* Cuts the problem's mesh for this machine. Not collective. */
sf_status sf_simulation_cut(const sf_simulation *simulation, const sf_problem *problem,
                            sf_error *error);

/* Cuts the mesh, unless it is a prepared one, and compiles the kernels. */
sf_status sf_simulation_prepare(const sf_problem *problem, sf_simulation *simulation,
                                sf_error *error);

/* Builds the blocks. The caller then fills in `standing`, and may use OpenMP to. */
sf_status sf_simulation_allocate(sf_simulation *simulation, sf_error *error);

/* Takes over the fields, timeline and totals of `standing`. */
sf_status sf_simulation_start(sf_simulation *simulation, sf_error *error);

/* Starts the cost log, if the options name one. Its folder must exist. */
sf_status sf_simulation_log_costs(sf_simulation *simulation, sf_error *error);

sf_status sf_simulation_advance(sf_simulation *simulation, const sf_goal *goal, sf_error *error);

/* Sets `standing`, the solution as the time loop has it, and `finished`, in which no chemistry is
 * owed. They can be read until sf_simulation_close, which follows even after a failure. */
sf_status sf_simulation_open(sf_simulation *simulation, sf_error *error);
void sf_simulation_close(sf_simulation *simulation);

/* Fails only if the trace or the cost log cannot be written; `error` may then differ by rank. */
sf_status sf_simulation_free(sf_simulation *simulation, sf_error *error);

#endif
