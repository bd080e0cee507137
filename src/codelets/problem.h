/* The equations and the scheme: all that the kernels and the time loop need to know of a case. */
#ifndef SF_CODELETS_PROBLEM_H
#define SF_CODELETS_PROBLEM_H

#include "chem/mechanism.h"
#include "kernels/layout.h"
#include "mesh/mesh.h"

typedef enum {
    SF_SSPRK2,
    SF_SSPRK3
} sf_stepper;

typedef enum {
    SF_LIMITER_NONE,
    SF_LIMITER_POSITIVITY,
    SF_LIMITER_ENTROPY
} sf_limiter;

typedef enum {
    SF_THERMO_EXACT,
    SF_THERMO_FROZEN_MEAN_CP,
    SF_THERMO_FROZEN_CP
} sf_thermo_mode;

typedef struct {
    int degree;
    sf_stepper stepper;
    double cfl;
    bool over_integrated;
    sf_limiter limiter;
    bool artificial_viscosity;
    sf_thermo_mode thermo;
    bool smooth_thermo_fit;
} sf_scheme;

/* A state as users give it, in SI units. */
typedef struct {
    double temperature, pressure, velocity[3];
    double *mole_fraction; /* [species], summing to 1; the caller's memory */
} sf_primitive;

/* Sets what a boundary prescribes at a place and time: all of `value` for inflow and
 * characteristic boundaries, the pressure for an outlet, velocity and temperature for walls.
 * Thread-safe. */
typedef sf_status sf_boundary_function(const void *context, int boundary, const double x[3],
                                       const double outward[3], double time, sf_primitive *value,
                                       sf_error *error);

typedef struct {
    const sf_mechanism *mechanism;
    const char *mechanism_arguments; /* that name it to `starflame reactor`, quoted for a shell */
    sf_mesh *mesh;
    bool reactions, viscous;
    sf_scheme scheme;
    double ode_rtol, ode_atol; /* atol is in mass fraction */
    int ode_max_degree;
    double max_step; /* s; infinite if the case sets none */

    const sf_boundary_kind *boundary_kinds; /* [boundary of the mesh] */
    const bool *boundary_varies;            /* the same: whether its values depend on time */
    sf_boundary_function *boundary_value;
    const void *boundary_context;
} sf_problem;

static inline sf_element_id sf_node_count(const sf_problem *problem)
{
    const sf_mesh_info *mesh = sf_mesh_describe(problem->mesh);
    sf_element_id nodes = 0;
    for (int shape = 0; shape < SF_SHAPES; shape++)
        nodes += mesh->shape_elements[shape] * sf_shape_nodes(shape, problem->scheme.degree);
    return nodes;
}

#endif
