/* All the kernels of one problem, compiled for the devices in use. */
#ifndef SF_CODELETS_KERNEL_SET_H
#define SF_CODELETS_KERNEL_SET_H

#include "chem/thermo.h"
#include "codelets/launch.h"
#include "codelets/problem.h"

typedef struct {
    sf_reference reference;
    const sf_kernel *volume, *face, *update, *temperature, *pack, *unpack, *copy;
    const sf_kernel *gradient; /* with viscous terms */
    int work_rows;             /* of one team's scratch */
    uint64_t hash;             /* of the specialisation, which names its performance models */
} sf_shape_kernels;

enum {
    SF_MAX_MODULES = 2 * SF_SHAPES + 1
};

typedef struct {
    const sf_problem *problem;
    int dimension, state_fields, variables;
    sf_thermo thermo;
    sf_shape_kernels shape[SF_SHAPES];                       /* those of the mesh */
    const sf_kernel *order_nodes, *chemistry, *heat_release; /* with reactions */
    size_t chemistry_workspace; /* bytes, for a CPU or for SF_LANES threads of a GPU */
    sf_module *modules[SF_MAX_MODULES];
} sf_kernel_set;

/* Not collective. `set` starts as {0}; free it even after a failure. */
sf_status sf_kernel_set_build(const sf_problem *problem, sf_kernel_set *set, sf_error *error);
void sf_kernel_set_free(sf_kernel_set *set);

#endif
