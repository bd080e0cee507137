#include "tasks/verdict.h"

#include "base/ranks.h"
#include "kernels/chemistry_layout.h"
#include "kernels/flow_layout.h"

#include <math.h>
#include <string.h>

/* The maxima of a flow report, and then these. */
enum {
    PAUSE = SF_FLOW_LIMITED,
    BROKEN,
    MAXIMA
};

/* The chemistry comes before all stages. */
#define CHEMISTRY_FAILURE (SF_FAILURE_STRIDE * (SF_MAX_STAGES + 1))

static void collect_chemistry(sf_crew *crew, sf_report *report, double *failure, sf_counts *counts,
                              sf_verdict *verdict)
{
    for (int piece = 0; piece < report->pieces; piece++) {
        double *results = sf_crew_open_report(crew, &report->chemistry[piece]);
        if (!results)
            continue;
        if (results[SF_ODE_FAILURE] > 0)
            *failure = CHEMISTRY_FAILURE + results[SF_ODE_FAILURE] - 1;
        for (int degree = 0; degree <= SF_MAX_ODE_DEGREE; degree++)
            counts->of[SF_COUNT_SUBSTEPS + degree] += results[SF_ODE_SUBSTEPS + degree];
        verdict->repairs += (int64_t)results[SF_ODE_REPAIRS];
        memset(results, 0, SF_ODE_REPORT_SIZE * sizeof *results);
        sf_crew_close_report(crew, &report->chemistry[piece]);
    }
}

static void collect_part(sf_domain *domain, sf_ledger *ledger, sf_part *part, int slot,
                         double *maxima, sf_verdict *verdict)
{
    sf_report *report = &part->report[slot];
    double *flow = sf_crew_open_report(&domain->crew, &report->flow);
    if (!flow)
        return;
    const int nodes = part->block.reference->nodes;
    const double size = (double)part->block.elements * nodes;
    sf_counts counts = {{[SF_COUNT_FLOW_NODES] = size,
                         [SF_COUNT_LIMITED_NODES] = flow[SF_FLOW_LIMITED] * nodes,
                         [SF_COUNT_ODE_NODES] = report->pieces ? size : 0}};
    collect_chemistry(&domain->crew, report, &flow[SF_FLOW_FAILURE], &counts, verdict);
    verdict->limited += (int64_t)flow[SF_FLOW_LIMITED];
    if (flow[SF_FLOW_FAILURE] > maxima[SF_FLOW_FAILURE]) {
        const int place = (int)fmod(flow[SF_FLOW_FAILURE], SF_FAILURE_STRIDE);
        verdict->faulty_part = part;
        verdict->faulty_element = (int)fmin(floor((double)place / nodes), part->block.elements - 1);
        verdict->faulty_node = place % nodes;
    }
    for (int k = 0; k < SF_FLOW_LIMITED; k++)
        maxima[k] = flow[k] > maxima[k] ? flow[k] : maxima[k];
    sf_clear_flow_report(flow);
    sf_crew_close_report(&domain->crew, &report->flow);

    if (ledger)
        sf_ledger_book(ledger, part, &counts, report);
    report->flow_nanoseconds = report->chemistry_nanoseconds = report->occupied_nanoseconds = 0;
    report->pieces = 0;
}

sf_status sf_collect(sf_domain *domain, sf_ledger *ledger, int slot, bool pause,
                     sf_verdict *verdict, sf_error *error)
{
    double maxima[MAXIMA];
    sf_clear_flow_report(maxima);
    *verdict = (sf_verdict){0};
    sf_crew_await_reports(&domain->crew, slot);
    /* On devices the last block tends to finish last, so this order spares most wake-ups. */
    for (int k = domain->count - 1; k >= 0; k--)
        collect_part(domain, ledger, domain->parts[k], slot, maxima, verdict);
    if (ledger)
        sf_ledger_close_step(ledger, domain);

    const sf_status status = (sf_status)domain->crew.status;
    const double own_failure = maxima[SF_FLOW_FAILURE];
    maxima[PAUSE] = pause;
    maxima[BROKEN] = status != SF_OK;
    sf_ranks_reduce(maxima, MAXIMA, SF_RANKS_MAX);
    if (maxima[BROKEN] > 0) {
        if (status != SF_OK)
            *error = domain->crew.error;
        return sf_ranks_agree(status, error);
    }

    const double failure = maxima[SF_FLOW_FAILURE];
    verdict->fault = failure >= CHEMISTRY_FAILURE ? SF_CHEMISTRY_FAULT
                     : failure > 0                ? SF_FLOW_FAULT
                                                  : SF_NO_FAULT;
    if (own_failure < failure)
        verdict->faulty_part = NULL;
    verdict->limit = domain->set->problem->scheme.cfl /
                     (maxima[SF_FLOW_CONVECTIVE_RATE] + maxima[SF_FLOW_DIFFUSIVE_RATE]);
    verdict->min_temperature = -maxima[SF_FLOW_MINUS_TEMPERATURE];
    verdict->min_pressure = -maxima[SF_FLOW_MINUS_PRESSURE];
    verdict->min_concentration = -maxima[SF_FLOW_MINUS_CONCENTRATION];
    verdict->pause = maxima[PAUSE] > 0;
    return SF_OK;
}
