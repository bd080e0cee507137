/* The chemistry kernels of a block, whatever its elements. codelets/gas_program.h describes their
 * arguments.
 *
 * A negative concentration takes no part in the reactions, and is added back afterwards. */
#ifndef SF_KERNELS_CHEMISTRY_H
#define SF_KERNELS_CHEMISTRY_H

#include "kernels/block_nodes.h"
#include "kernels/chemistry_order.h"
#include "kernels/dgode.h"

struct chemistry_job {
    struct tally tally;
    real screened[SF_SPECIES + 1]; /* the latest nodes whose rates were looked at, and T */
    mask screened_frozen;
    struct ode_settings settings;
    const struct sf_launch *launch;
    GLOBAL double *state, *record, *report;
    GLOBAL real *work;
    GLOBAL const int *order;
};

#define RECORD_FIELD(job, place, field)                                                            \
    FIELD((job)->record, (job)->launch, place, SF_RECORD_FIELDS, field)

INLINE real element_numbers(struct node_place place)
{
    return lane_numbers() + (double)place.tile * SF_VECTOR;
}

/* Where the nodes are frozen, from their rates alone. Gas that no wave has reached is the same to
 * the bit from one node to the next, and so is the answer. */
INLINE mask screen_nodes(struct chemistry_job *job, const real *node)
{
    const int remembers = SF_VECTOR > 1;
    mask differs = no_lanes();
    UNROLL_SPECIES
    for (int row = 0; remembers && row <= NODE_TEMPERATURE; row++) {
        differs = differs | (node[row] != job->screened[row]);
        job->screened[row] = node[row];
    }
    if (!remembers || any(differs)) {
        real rate[SF_UNKNOWNS], negligible[SF_UNKNOWNS];
        const real trace = set_negligible(node, job->settings.atol, negligible);
        production_rates(node, node[NODE_TEMPERATURE], trace, rate);
        job->screened_frozen = is_frozen(node, rate, negligible, splat(job->settings.dt));
    }
    return job->screened_frozen;
}

/* Nodes that cannot be advanced fail at once. Those that were frozen are likely to be so still. */
INLINE void load_nodes(struct chemistry_job *job, struct node_place place, real *node)
{
    const struct ode_settings *settings = &job->settings;
    const real T = load_gas(job->launch, job->state, place, 0, node);
    const real total = total_concentration(node);
    const mask valid = (T > 0.0) & (total > 0.0) & is_finite(T * total);
    const real step = RECORD_FIELD(job, place, SF_RECORD_ODE_STEP);
    const real degree = RECORD_FIELD(job, place, SF_RECORD_ODE_DEGREE);
    const double elements = job->launch->integer[SF_CHEMISTRY_ELEMENTS];
    node[NODE_TEMPERATURE] = T;
    node[NODE_REMAINING] = select(valid, splat(settings->dt), splat(-1));
    node[NODE_STEP] = select(step > 0.0, step, splat(settings->dt));
    node[NODE_DEGREE] = nearest_whole(clamp_to(degree, splat(0), splat(settings->max_degree)));
    node[NODE_OPENING_STEP] = splat(-1);
    node[NODE_OPENING_DEGREE] = node[NODE_ATTEMPTS] = node[NODE_REJECTIONS] = splat(0);
    node[NODE_COUNTS] = select(element_numbers(place) < elements, splat(1), splat(0));

    const mask resting = valid & mask_not(step > 0.0);
    if (any(resting))
        freeze(resting & screen_nodes(job, node), node, &job->tally);
}

/* Writes the lanes that have arrived, and reports those that have failed. */
INLINE void store_nodes(const struct chemistry_job *job, struct node_place place, const real *node)
{
    const struct sf_launch *launch = job->launch;
    const mask arrived = node[NODE_REMAINING] == 0.0;
    const mask failed = (node[NODE_REMAINING] < 0.0) & (node[NODE_COUNTS] > 0.0);
    if (any(failed)) {
        const real number = element_numbers(place) * (double)launch->integer[SF_CHEMISTRY_NODES];
        shared_max(&job->report[SF_ODE_FAILURE],
                   select(failed, number + (place.node + 1.0), splat(0)));
    }
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++) {
        GLOBAL real *C = &STATE_FIELD(job->state, launch, place, i);
        *C = select(arrived, node[i] + minimum(*C, splat(0)), *C);
    }
    GLOBAL real *T = &STATE_FIELD(job->state, launch, place, temperature_field(launch));
    GLOBAL real *step = &RECORD_FIELD(job, place, SF_RECORD_ODE_STEP);
    GLOBAL real *degree = &RECORD_FIELD(job, place, SF_RECORD_ODE_DEGREE);
    *T = select(arrived, node[NODE_TEMPERATURE], *T);
    *step = select(arrived, node[NODE_OPENING_STEP], *step);
    *degree = select(arrived, node[NODE_OPENING_DEGREE], *degree);
}

#if SF_VECTOR == 1

/* Threads that come to differ in degree run the same loops, for fewer or more turns. */
INLINE void advance_nodes(struct chemistry_job *job)
{
    FOR_NODES (item, *job->launch) {
        const struct node_place place = ordered_place(job->launch, job->order, item);
        real node[NODE_ROWS];
        load_nodes(job, place, node);
        while (node[NODE_REMAINING] > 0.0)
            attempt_substep(&job->settings, (int)node[NODE_DEGREE], node, job->work, &job->tally);
        store_nodes(job, place, node);
    }
}

#else
#include "kernels/chemistry_queue.h"
#endif

KERNEL sf_chemistry(struct sf_launch launch, GLOBAL double *state, GLOBAL double *record,
                    GLOBAL double *report, GLOBAL double *workspace, GLOBAL const int *order)
{
    const double dt = launch.number[SF_CHEMISTRY_DT], horizon = launch.number[SF_CHEMISTRY_HORIZON];
    if (!(dt > 0))
        return;
    struct chemistry_job job;
    job.settings.dt = dt;
    job.settings.rtol = launch.number[SF_CHEMISTRY_RTOL];
    job.settings.atol = launch.number[SF_CHEMISTRY_ATOL];
    job.settings.horizon = horizon > dt ? horizon : dt;
    job.settings.max_degree = launch.integer[SF_CHEMISTRY_MAX_DEGREE];
    job.settings.isobaric = launch.integer[SF_CHEMISTRY_FLAGS] & SF_CHEMISTRY_ISOBARIC;
    job.settings.exact_temperature =
        launch.integer[SF_CHEMISTRY_FLAGS] & SF_CHEMISTRY_EXACT_TEMPERATURE;
    job.launch = &launch;
    job.state = state;
    job.record = record;
    job.report = report;
    job.order = order;
    const long rows =
        SF_ODE_WORK_ROWS(SF_ENTRIES, SF_UNKNOWNS, SF_SPECIES, job.settings.max_degree);
    const long thread = TEAM_INDEX * TEAM_SIZE + MEMBER_INDEX;
    job.work = (GLOBAL real *)(workspace + thread * rows * SF_LANES + FIRST_SLICE);
    for (int what = 0; what < SF_ODE_REPORT_SIZE; what++)
        job.tally.count[what] = splat(0);
    for (int row = 0; row <= NODE_TEMPERATURE; row++)
        job.screened[row] = splat(0);
    job.screened_frozen = no_lanes();

    advance_nodes(&job);
    for (int what = SF_ODE_FAILURE + 1; what < SF_ODE_REPORT_SIZE; what++)
        shared_add(&report[what], job.tally.count[what]);
}

KERNEL sf_heat_release(struct sf_launch launch, GLOBAL const double *state, GLOBAL double *heat)
{
    FOR_NODES (item, launch) {
        const struct node_place place = place_of(&launch, item);
        real C[SF_SPECIES], rate[SF_UNKNOWNS], released = splat(0);
        const real T = load_gas(&launch, state, place, 0, C);
        production_rates(C, T, splat(NO_TRACE), rate);
        FOR_UNKNOWNS (u)
            released -= formation_enthalpy[unknown_species[u]] * rate[u];
        FIELD(heat, &launch, place, 1, 0) = released;
    }
}

#if SF_VECTOR > 1
/* For the host: field i * SF_SPECIES + j gets d(rate i)/d(C j), where both species react. */
KERNEL sf_jacobian(struct sf_launch launch, const double *state, double *jacobian,
                   double *workspace)
{
    real *J = (real *)workspace;
    FOR_NODES (item, launch) {
        const struct node_place place = place_of(&launch, item);
        real C[SF_SPECIES], row[SF_UNKNOWNS];
        struct linearisation about;
        const real T = load_gas(&launch, state, place, 0, C);
        linearise(C, T, splat(NO_TRACE), 0, &about, J);
        for (int u = 0; u < SF_UNKNOWNS; u++) {
            for (int v = 0; v < SF_UNKNOWNS; v++)
                row[v] = about.of.by_total[u] + about.of.by_log_T[u] * about.warming[v];
            for (int k = 0; k < SPECIES_END(u); k++)
                row[COLUMN(u, k)] = ROW(J, ENTRY(u, k)) + (1.0 - SF_DENSE) * row[COLUMN(u, k)];
            for (int v = 0; v < SF_UNKNOWNS; v++)
                FIELD(jacobian, &launch, place, SF_SPECIES * SF_SPECIES,
                      unknown_species[u] * SF_SPECIES + unknown_species[v]) = row[v];
        }
    }
}
#endif

#endif
