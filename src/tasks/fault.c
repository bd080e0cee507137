#include "tasks/fault.h"

#include "base/buffer.h"
#include "base/number.h"
#include "base/ranks.h"

#include <math.h>

typedef struct {
    double temperature, pressure, velocity[3];
    double *concentration;
} node_state;

static void read_node(const sf_part *part, const double *state, int element, int node,
                      node_state *gas)
{
    const sf_kernel_set *set = part->set;
    const int species = set->thermo.species_count;
    const double *first = state + sf_block_index(&part->block, set->state_fields, element, 0, node);
    const size_t stride = (size_t)part->block.reference->nodes * SF_LANES;
    for (int s = 0; s < species; s++)
        gas->concentration[s] = first[s * stride];
    gas->temperature = first[SF_FIELD_TEMPERATURE(species, set->dimension) * stride];
    gas->pressure = sf_mixture_pressure(&set->thermo, gas->concentration, gas->temperature);
    for (int k = 0; k < set->dimension; k++)
        gas->velocity[k] = first[(SF_FIELD_MOMENTUM(species) + k) * stride] /
                           sf_mixture_density(&set->thermo, gas->concentration);
}

static void put_vector(sf_buffer *text, const double *vector, int dimension)
{
    for (int k = 0; k < dimension; k++)
        sf_buffer_printf(text, "%s%s", k ? ", " : "(", sf_number_rounded(vector[k], 6).text);
    sf_buffer_printf(text, ")");
}

static void put_composition(sf_buffer *text, const sf_mechanism *mechanism, const node_state *gas)
{
    const double moles = gas->pressure / (SF_GAS_CONSTANT * gas->temperature);
    sf_buffer_printf(text, "\n  mole fractions, where 1e-3 or more:");
    for (int s = 0; s < mechanism->species_count; s++)
        if (fabs(gas->concentration[s]) >= 1e-3 * moles)
            sf_buffer_printf(text, " %s %s", mechanism->species[s].name,
                             sf_number_rounded(gas->concentration[s] / moles, 3).text);
}

static void put_place(sf_buffer *text, const sf_part *part, const sf_verdict *verdict,
                      const node_state *gas)
{
    double x[3];
    sf_block_position(&part->block, verdict->faulty_element,
                      &part->block.reference->position[(size_t)3 * verdict->faulty_node], x);
    sf_buffer_printf(text, "\n  at x = ");
    put_vector(text, x, part->set->dimension);
    sf_buffer_printf(
        text,
        " m, in element %lld (counted from 0)\n  last good state: T = %s K, p = %s Pa, velocity = ",
        (long long)part->block.element_id[verdict->faulty_element],
        sf_number_rounded(gas->temperature, 6).text, sf_number_rounded(gas->pressure, 6).text);
    put_vector(text, gas->velocity, part->set->dimension);
    sf_buffer_printf(text, " m/s");
}

/* With DGODE's own step and degree, so that the reactor takes the very same path. */
static void put_replay(sf_buffer *text, sf_domain *domain, const sf_verdict *verdict,
                       const node_state *gas, double step)
{
    const sf_problem *problem = domain->set->problem;
    const sf_part *part = verdict->faulty_part;
    const double *record = sf_crew_acquire(&domain->crew, &part->record, STARPU_R);
    if (!record)
        return;
    sf_buffer_printf(text, "\n  the chemistry failed there; to replay it:\n  starflame reactor %s",
                     problem->mechanism_arguments);
    sf_buffer_printf(text, " --end %s --rtol %s --atol %s --max-degree %d --replay %s",
                     sf_number(step).text, sf_number(problem->ode_rtol).text,
                     sf_number(problem->ode_atol).text, problem->ode_max_degree,
                     sf_number(gas->temperature).text);
    for (int field = SF_RECORD_ODE_STEP; field <= SF_RECORD_ODE_DEGREE; field++)
        sf_buffer_printf(
            text, ",%s",
            sf_number(record[sf_block_index(&part->block, SF_RECORD_FIELDS, verdict->faulty_element,
                                            field, verdict->faulty_node)])
                .text);
    for (int s = 0; s < problem->mechanism->species_count; s++)
        sf_buffer_printf(text, ",%s", sf_number(gas->concentration[s]).text);
    sf_crew_release(&domain->crew, &part->record);
}

static void put_node(sf_buffer *text, sf_domain *domain, const sf_verdict *verdict,
                     double chemistry_step)
{
    const sf_part *part = verdict->faulty_part;
    const sf_problem *problem = domain->set->problem;
    node_state gas = {.concentration =
                          calloc((size_t)problem->mechanism->species_count, sizeof(double))};
    const double *state =
        gas.concentration ? sf_crew_acquire(&domain->crew, &part->state[0], STARPU_R) : NULL;
    if (state) {
        read_node(part, state, verdict->faulty_element, verdict->faulty_node, &gas);
        sf_crew_release(&domain->crew, &part->state[0]);
        put_place(text, part, verdict, &gas);
        put_composition(text, problem->mechanism, &gas);
        if (verdict->fault == SF_CHEMISTRY_FAULT)
            put_replay(text, domain, verdict, &gas, chemistry_step);
    }
    free(gas.concentration);
}

sf_status sf_describe_fault(sf_domain *domain, const sf_verdict *verdict,
                            const sf_timeline *timeline, double chemistry_step, const char *reason,
                            sf_error *error)
{
    const sf_scheme *scheme = &domain->set->problem->scheme;
    sf_buffer text = {0};
    sf_buffer_printf(&text, "the run cannot go on at t = %s s, after step %lld: %s",
                     sf_number_rounded(timeline->time, 9).text, (long long)timeline->step,
                     verdict->fault == SF_NO_FAULT ? "the stable step size has collapsed" : reason);
    if (verdict->faulty_part)
        put_node(&text, domain, verdict, chemistry_step);
    if (verdict->fault != SF_CHEMISTRY_FAULT && scheme->limiter == SF_LIMITER_NONE)
        sf_buffer_printf(&text, "\n  the limiter is off; try scheme.limiter: entropy");
    sf_error_write(error, NULL, 0, "%s", text.failed ? reason : text.text);
    sf_buffer_free(&text);

    /* The rank that has the node speaks for all. */
    const bool speaks = verdict->faulty_part || verdict->fault == SF_NO_FAULT;
    sf_ranks_first_failure(speaks ? SF_ERR_NUMERICAL : SF_OK, error);
    return SF_ERR_NUMERICAL;
}
