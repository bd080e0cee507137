#include "tasks/ledger.h"

#include "codelets/runtime.h"

#include <math.h>

/* Seconds of work below which a piece of chemistry does not repay its task. */
#define LEAST_PIECE 200e-6

enum {
    BORDER_PRIORITY = 2 * SF_STEP_PRIORITY /* ahead of the step before, too */
};

static const char *device_name(sf_device_kind kind)
{
    const sf_runtime *runtime = sf_runtime_current();
    return kind == SF_CPU ? runtime->machine.cpu_name : runtime->devices.devices[0].name;
}

sf_status sf_ledger_create(const sf_domain *domain, sf_ledger *ledger, sf_error *error)
{
    const sf_runtime *runtime = sf_runtime_current();
    for (int kind = 0; kind < SF_ALL_DEVICES; kind++) {
        ledger->prices[kind] = sf_prices_guess(domain->set->problem);
        if (runtime->workers[kind] > 0) {
            sf_prices_load(domain->set, device_name(kind), &ledger->prices[kind]);
            ledger->main_device = kind;
        }
    }
    ledger->busy_stride = 1;
    ledger->accounts = calloc((size_t)domain->blocks, sizeof *ledger->accounts);
    return ledger->accounts ? SF_OK : SF_OUT_OF_MEMORY(error);
}

void sf_ledger_free(const sf_domain *domain, sf_ledger *ledger)
{
    for (int kind = 0; ledger->accounts && kind < SF_ALL_DEVICES; kind++) {
        const sf_prices *prices = &ledger->prices[kind];
        if (prices->observations[SF_FLOW_COST] + prices->observations[SF_CHEMISTRY_COST] > 0)
            sf_prices_save(domain->set, device_name(kind), prices);
    }
    free(ledger->accounts);
    ledger->accounts = NULL;
}

static double block_cost(const sf_ledger *ledger, int block)
{
    const sf_prices *prices = &ledger->prices[ledger->main_device];
    const sf_counts *counts = &ledger->accounts[block].latest;
    return sf_cost(prices, counts, SF_FLOW_COST) + sf_cost(prices, counts, SF_CHEMISTRY_COST);
}

void sf_ledger_book(sf_ledger *ledger, sf_part *part, const sf_counts *counts,
                    const sf_report *report)
{
    const double flow = 1e-9 * (double)report->flow_nanoseconds;
    const double chemistry = 1e-9 * (double)report->chemistry_nanoseconds;
    sf_block_account *account = &ledger->accounts[part->block.id];
    account->latest = *counts;
    for (int k = 0; k < SF_COUNTS; k++)
        account->summed.of[k] += counts->of[k];
    account->seconds += flow + chemistry;
    ledger->booked += flow + chemistry;
    ledger->busy += fmax(flow + chemistry, 1e-9 * (double)report->occupied_nanoseconds);
    if (part->block.link_count == 0)
        return; /* nothing to schedule around, and its times may be samples */

    sf_prices_observe(&ledger->prices[ledger->main_device], counts, SF_FLOW_COST, flow);
    sf_prices_observe(&ledger->prices[report->chemistry_device], counts, SF_CHEMISTRY_COST,
                      chemistry);
    /* Costly blocks are the critical path. Other ranks wait for those on the border. */
    const int level = (int)log2(1 + 1e5 * block_cost(ledger, part->block.id));
    part->priority = level + (part->borders_rank ? BORDER_PRIORITY : 0);
}

void sf_ledger_close_step(sf_ledger *ledger, const sf_domain *domain)
{
    ledger->window_steps++;
    ledger->step_cost = 0;
    SF_FOR_PARTS (part, domain)
        ledger->step_cost += block_cost(ledger, part->block.id);

    if (++ledger->steps == ledger->busy_stride * SF_BUSY_SAMPLES) {
        for (size_t k = 0; k < SF_BUSY_SAMPLES / 2; k++)
            ledger->busy_at[k] = ledger->busy_at[2 * k];
        ledger->busy_stride *= 2;
    }
    if (ledger->steps % ledger->busy_stride == 0)
        ledger->busy_at[ledger->steps / ledger->busy_stride] = ledger->busy;
}

double sf_ledger_late_busy(const sf_ledger *ledger)
{
    return ledger->busy - ledger->busy_at[ledger->steps / 2 / ledger->busy_stride];
}

int sf_ledger_plan_chemistry(const sf_ledger *ledger, const sf_domain *domain, sf_job *job)
{
    sf_counts counts = ledger->accounts[job->part->block.id].latest;
    counts.of[SF_COUNT_ODE_NODES] =
        (double)job->part->block.elements * job->part->block.reference->nodes;
    for (int kind = 0; kind < SF_ALL_DEVICES; kind++)
        job->expected[kind] = sf_cost(&ledger->prices[kind], &counts, SF_CHEMISTRY_COST);

    /* No piece should take more than a third of a worker's fair share of the step. */
    const double longest = fmax(ledger->step_cost / (3 * domain->crew.worker_count), LEAST_PIECE);
    const double most = fmin(domain->options.most_pieces, job->count);
    return (int)fmax(1, fmin(ceil(job->expected[SF_CPU] / longest - 0.5), most));
}
