/* The source of a mechanism's kernels, and how to launch them.
 *
 * They work on any element at any degree. launch.number, launch.integer and the report are laid out
 * in kernels/chemistry_layout.h. The `chemistry` program has, for launch.first and launch.count:
 *
 *   sf_order_nodes(launch, record, order, workspace)
 *     Writes an int for each node: the order in which a GPU's sf_chemistry takes them. A CPU sorts
 *     them as it goes, and reads no `order`.
 *   sf_chemistry(launch, state, record, report, workspace, order)
 *     Advances the concentrations by dt at constant volume and energy. The state's temperature must
 *     be converged on entry; it comes back as a good guess. Adapts the record's step and degree. A
 *     node that fails keeps its state and record, so that it can be replayed.
 *   sf_heat_release(launch, state, heat)
 *     Writes one field: the enthalpy of formation that is used up, in W/m3.
 *
 * On a GPU, each of the teams' threads takes one node at a time, so a launch is full with
 * teams.count * teams.size = launch.count * nodes. */
#ifndef SF_CODELETS_GAS_PROGRAM_H
#define SF_CODELETS_GAS_PROGRAM_H

#include "chem/kinetics_source.h"
#include "codelets/program.h"
#include "kernels/chemistry_layout.h"

/* It points into itself, so do not copy it. */
typedef struct {
    sf_program chemistry;  /* kernels/chemistry.h */
    sf_program properties; /* kernels/gas.h, which needs no Jacobian */
    int species;

    sf_buffer thermo, radau;
    sf_kinetics_source kinetics;
    sf_named_text texts[6];
} sf_gas_program;

/* Free the program even after a failure. */
sf_status sf_gas_program_create(const sf_mechanism *mechanism, bool smooth, sf_gas_program *program,
                                sf_error *error);
void sf_gas_program_free(sf_gas_program *program);

/* Doubles of workspace, aligned to 64 bytes, for a CPU; a GPU needs teams.count * teams.size times
 * as many. */
size_t sf_chemistry_workspace(const sf_gas_program *program, int max_degree);

/* The work behind a report, in sub-steps of degree 0. */
double sf_chemistry_work(const double report[SF_ODE_REPORT_SIZE]);

#endif
