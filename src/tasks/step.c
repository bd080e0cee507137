#include "tasks/step.h"

#include "codelets/codelets.h"
#include "tasks/exchange.h"
#include "tasks/prescribe.h"

/* SSP-RK2 and SSP-RK3. A stage makes  start + weight (state - start + dt du/dt),  from the state at
 * `time` into the step. */
static const struct stage {
    double time, weight;
} stages_of[][SF_MAX_STAGES] = {
    [SF_SSPRK2] = {{0, 1}, {1, 1.0 / 2}},
    [SF_SSPRK3] = {{0, 1}, {1, 1.0 / 4}, {0.5, 2.0 / 3}},
};

/* A job that works on the solution in place. */
static sf_job job_in_place(const sf_domain *domain, sf_part *part, int slot)
{
    sf_job job = sf_job_on(part);
    job.array[SF_START] = job.array[SF_STATE] = job.array[SF_NEXT] = &part->state[0];
    job.array[SF_TRACE] = &part->outbound.copy[SF_STATES][sf_sending_parity(domain, SF_STATES)];
    job.array[SF_FLOW_RESULTS] = &part->report[slot].flow;
    job.report = &part->report[slot];
    return job;
}

static sf_job job_in_step(const sf_domain *domain, sf_part *part, int slot)
{
    sf_job job = job_in_place(domain, part, slot);
    job.in_step = true;
    return job;
}

static void receive_from(const sf_domain *domain, sf_channel channel, sf_job *job)
{
    job->inbound = channel;
    job->parity = sf_receiving_parity(domain, channel);
}

/* A job that receives the neighbours' states, and the boundary values at `time`. */
static sf_job job_on_stage(sf_domain *domain, sf_part *part, int slot, int stage, double time)
{
    sf_job job = job_in_step(domain, part, slot);
    job.array[SF_STATE] = &part->state[stage];
    receive_from(domain, SF_STATES, &job);
    const sf_array *values = job.array[SF_PRESCRIBED] =
        part->boundary_varies ? &part->prescribed[slot][stage] : &part->prescribed[0][0];
    double *host = part->boundary_varies ? sf_crew_acquire(&domain->crew, values, STARPU_W) : NULL;
    if (host) {
        sf_error error;
        sf_crew_note(&domain->crew, sf_prescribe(part, time, host, &error), &error);
        sf_crew_release(&domain->crew, values);
    }
    return job;
}

/* A block whose chemistry would keep the other workers waiting is done in pieces. */
static void submit_chemistry(sf_domain *domain, const sf_ledger *ledger, sf_job *job,
                             const sf_codelet *last)
{
    sf_report *report = job->report;
    const int groups = job->count;
    report->pieces = sf_ledger_plan_chemistry(ledger, domain, job);
    job->array[SF_ODE_RESULTS] = &report->chemistry[0];
    if (report->pieces > 1)
        SF_SUBMIT(&domain->crew, job, &sf_claim);
    for (int piece = 0; report->pieces > 1 && piece < report->pieces; piece++) {
        sf_job part = *job;
        part.first = piece * groups / report->pieces;
        part.count = (piece + 1) * groups / report->pieces - part.first;
        part.array[SF_ODE_RESULTS] = &report->chemistry[piece];
        part.shares_block = true;
        SF_SUBMIT(&domain->crew, &part, &sf_chemistry);
    }
    SF_SUBMIT(&domain->crew, job, report->pieces > 1 ? NULL : &sf_chemistry, &sf_temperature, last);
}

static void submit_gradients(sf_domain *domain, int slot, int stage, double time)
{
    SF_FOR_PARTS (part, domain) {
        sf_job job = job_on_stage(domain, part, slot, stage, time);
        job.array[SF_TRACE] = &part->outbound.copy[SF_FLUXES][sf_sending_parity(domain, SF_FLUXES)];
        SF_SUBMIT(&domain->crew, &job, &sf_receive_states, &sf_gradient, &sf_send_fluxes);
    }
    sf_exchange(domain, SF_FLUXES);
}

/* Strang splitting, with the two half-steps of chemistry between flow steps merged into one. */
void sf_submit_step(sf_domain *domain, const sf_ledger *ledger, const sf_step *step, int slot)
{
    const sf_problem *problem = domain->set->problem;
    if (problem->reactions) {
        SF_FOR_PARTS (part, domain) {
            sf_job job = job_in_step(domain, part, slot);
            job.step = step->chemistry;
            submit_chemistry(domain, ledger, &job, &sf_send_states);
        }
        sf_exchange(domain, SF_STATES);
    }

    const int stages = sf_stage_count(&problem->scheme);
    for (int k = 0; k < stages; k++) {
        const struct stage *stage = &stages_of[problem->scheme.stepper][k];
        const double time = step->start + stage->time * step->size;
        const bool sends = k + 1 < stages || !problem->reactions;
        if (problem->viscous)
            submit_gradients(domain, slot, k, time);
        SF_FOR_PARTS (part, domain) {
            sf_job job = problem->viscous ? job_in_step(domain, part, slot)
                                          : job_on_stage(domain, part, slot, k, time);
            receive_from(domain, problem->viscous ? SF_FLUXES : SF_STATES, &job);
            job.array[SF_STATE] = &part->state[k];
            job.array[SF_NEXT] = &part->state[(k + 1) % stages];
            job.step = step->size;
            job.weight = stage->weight;
            job.stage = k;
            job.stages_left = stages - 1 - k;
            SF_SUBMIT(&domain->crew, &job,
                      problem->viscous ? &sf_receive_fluxes : &sf_receive_states, &sf_volume,
                      &sf_face, &sf_update, &sf_temperature, sends ? &sf_send_states : NULL);
        }
        if (sends)
            sf_exchange(domain, SF_STATES);
    }
}

void sf_submit_traces(sf_domain *domain)
{
    SF_FOR_PARTS (part, domain) {
        const sf_job job = job_in_place(domain, part, 0);
        SF_SUBMIT(&domain->crew, &job, &sf_send_states);
    }
    sf_exchange(domain, SF_STATES);
}

void sf_submit_survey(sf_domain *domain, double time)
{
    const sf_problem *problem = domain->set->problem;
    SF_FOR_PARTS (part, domain) {
        const sf_job job = job_in_place(domain, part, 0);
        SF_SUBMIT(&domain->crew, &job, &sf_temperature, &sf_send_states);
    }
    sf_exchange(domain, SF_STATES);
    if (problem->viscous)
        submit_gradients(domain, 0, 0, time);
}

static void submit_copies(sf_domain *domain, int kept, bool back, bool for_output)
{
    SF_FOR_PARTS (part, domain) {
        sf_job job = sf_job_on(part);
        job.for_output = for_output;
        job.array[back ? SF_NEXT : SF_STATE] = &part->state[0];
        job.array[back ? SF_RECORD : SF_OLD_RECORD] = &part->record;
        job.array[back ? SF_STATE : SF_NEXT] = &part->kept[kept].state;
        job.array[back ? SF_OLD_RECORD : SF_RECORD] = &part->kept[kept].record;
        SF_SUBMIT(&domain->crew, &job, &sf_copy);
    }
}

void sf_submit_keep(sf_domain *domain, int kept)
{
    submit_copies(domain, kept, false, false);
}

void sf_submit_restore(sf_domain *domain, int kept)
{
    submit_copies(domain, kept, true, false);
    sf_submit_traces(domain);
}

void sf_submit_finish(sf_domain *domain, const sf_ledger *ledger, double owed, int kept)
{
    submit_copies(domain, kept, false, true);
    SF_FOR_PARTS (part, domain) {
        sf_job job = job_in_place(domain, part, 0);
        job.array[SF_STATE] = job.array[SF_NEXT] = &part->kept[kept].state;
        job.array[SF_RECORD] = &part->kept[kept].record;
        job.step = owed;
        job.for_output = true;
        if (owed > 0)
            submit_chemistry(domain, ledger, &job, &sf_heat_release);
        else
            SF_SUBMIT(&domain->crew, &job, &sf_heat_release);
    }
}
