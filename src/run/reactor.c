#include "run/reactor.h"

#include "chem/stiffness.h"

#include <math.h>
#include <string.h>

#define FIRST_STEP 1e-9 /* s */
#define FROZEN_GROWTH 10
#define BISECTIONS 40

typedef struct {
    const sf_reactor_run *run;
    size_t bytes; /* of a composition */
    sf_reactor_row before;
    double *trial, *jacobian;
    int independent;
} history;

static sf_status report_row(const history *h, sf_reactor_row *row, sf_error *error)
{
    const sf_reactor_run *run = h->run;
    row->stiffness = NAN;
    if (run->stiffness) {
        SF_TRY(sf_gas_jacobian(run->gas, 1, &row->temperature, row->concentration, h->jacobian,
                               error));
        SF_TRY(sf_stiffness_ratio(h->jacobian, run->mechanism->species_count, h->independent,
                                  &row->stiffness, error));
    }
    return run->report_row(run->context, row, error);
}

/* Repeats the last step with other lengths, so that the delay is as accurate as the steps are. */
static sf_status find_crossing(const history *h, double step, double temperature, double *time,
                               sf_error *error)
{
    double low = 0, high = step;
    for (int i = 0; i < BISECTIONS; i++) {
        sf_reactor_row trial = h->before;
        memcpy(h->trial, h->before.concentration, h->bytes);
        const double middle = (low + high) / 2;
        const sf_gas_states states = {1, &trial.temperature, h->trial, &trial.memory, 0, NULL};
        SF_TRY(sf_gas_advance(h->run->gas, &h->run->settings, middle, states, error));
        *(trial.temperature < temperature ? &low : &high) = middle;
    }
    *time = h->before.time + (low + high) / 2;
    return SF_OK;
}

static sf_status advance(history *h, double step, sf_reactor_row *row, sf_reactor_outcome *outcome,
                         sf_error *error)
{
    const sf_reactor_run *run = h->run;
    if (run->start_degree >= 0)
        row->memory = (sf_reactor_memory){step, run->start_degree};
    double *kept = h->before.concentration;
    h->before = *row;
    h->before.concentration = memcpy(kept, row->concentration, h->bytes);

    double report[SF_ODE_REPORT_SIZE] = {0};
    const double horizon = run->step > 0 ? 0 : run->end - row->time;
    const sf_gas_states states = {
        1, &row->temperature, row->concentration, &row->memory, horizon, report};
    SF_TRY(sf_gas_advance(run->gas, &run->settings, step, states, error));
    row->degree = 0;
    for (int degree = 0; degree <= SF_MAX_ODE_DEGREE; degree++)
        if (report[SF_ODE_SUBSTEPS + degree] > 0)
            row->degree = degree;
    for (int what = 0; what < SF_ODE_REPORT_SIZE; what++)
        outcome->report[what] += report[what];
    return SF_OK;
}

static sf_status integrate(history *h, sf_reactor_row *row, sf_reactor_outcome *outcome,
                           sf_error *error)
{
    const sf_reactor_run *run = h->run;
    const double ignited = row->temperature + SF_IGNITION_RISE;
    double step = run->step > 0 ? run->step : FIRST_STEP;
    SF_TRY(report_row(h, row, error));
    for (long calls = 1; row->time < run->end; calls++) {
        const double left = run->end - row->time;
        const bool last = left <= step * (1 + 1e-6);
        step = last ? left : step;
        SF_TRY(advance(h, step, row, outcome, error));
        if (isnan(outcome->ignition_delay) && row->temperature >= ignited)
            SF_TRY(find_crossing(h, step, ignited, &outcome->ignition_delay, error));
        if (run->step > 0) {
            row->time = (double)calls * step;
        } else {
            row->time += step;
            step = row->memory.step > 0 ? row->memory.step : FROZEN_GROWTH * step;
            step = fmax(step, 1e-13 * row->time); /* or the clock would not show it */
        }
        row->time = last ? run->end : row->time;
        SF_TRY(report_row(h, row, error));
    }
    return SF_OK;
}

static sf_status prepare(history *h, sf_arena *arena, sf_error *error)
{
    const sf_mechanism *mechanism = h->run->mechanism;
    const int species = mechanism->species_count;
    h->bytes = (size_t)species * sizeof(double);
    SF_NEW(arena, h->before.concentration, species, error);
    SF_NEW(arena, h->trial, species, error);
    if (!h->run->stiffness)
        return SF_OK;
    SF_NEW(arena, h->jacobian, species * species, error);
    return sf_independent_reactions(mechanism, &h->independent, error);
}

sf_status sf_reactor_integrate(const sf_reactor_run *run, sf_reactor_row *row,
                               sf_reactor_outcome *outcome, sf_error *error)
{
    *outcome = (sf_reactor_outcome){.ignition_delay = NAN};
    sf_arena arena = {0};
    history h = {.run = run};
    sf_status status = prepare(&h, &arena, error);
    if (status == SF_OK)
        status = integrate(&h, row, outcome, error);
    sf_arena_free(&arena);
    return status;
}
