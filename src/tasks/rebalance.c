#include "tasks/rebalance.h"

#include "base/number.h"
#include "base/ranks.h"
#include "tasks/balance.h"
#include "tasks/exchange.h"

#include <errno.h>
#include <math.h>
#include <string.h>

/* Of the latest window in a rank's speed. A core's speed flickers, and blocks should not follow. */
#define LEAST_SPEED_WEIGHT 0.15

static double block_nodes(const sf_kernel_set *set, int block)
{
    const sf_mesh *mesh = set->problem->mesh;
    return (double)sf_mesh_block_elements(mesh, block) *
           set->shape[sf_mesh_block_shape(mesh, block)].reference.nodes;
}

sf_status sf_first_division(const sf_kernel_set *set, int *cut, sf_error *error)
{
    const int blocks = sf_mesh_describe(set->problem->mesh)->blocks, ranks = sf_rank_count();
    double *cost = malloc((size_t)(blocks + ranks) * sizeof *cost);
    const sf_status status = sf_ranks_agree(cost ? SF_OK : SF_OUT_OF_MEMORY(error), error);
    if (status == SF_OK) {
        const double workers = starpu_worker_get_count();
        sf_ranks_gather(&workers, sizeof workers, cost + blocks);
        for (int block = 0; block < blocks; block++)
            cost[block] = block_nodes(set, block);
        sf_balance_divide(
            &(sf_load){.blocks = blocks, .ranks = ranks, .cost = cost, .speed = cost + blocks},
            cut);
    }
    free(cost);
    return status;
}

sf_status sf_balancer_create(const sf_domain *domain, sf_balancer *balancer, sf_error *error)
{
    balancer->window = sf_balance_window(INFINITY, domain->blocks);
    balancer->own_speed = domain->crew.worker_count;
    SF_NEW(&balancer->arena, balancer->proposed, sf_rank_count() + 1, error);
    SF_NEW(&balancer->arena, balancer->shared, 2 * domain->blocks + sf_rank_count(), error);
    SF_NEW(&balancer->arena, balancer->move, domain->blocks, error);
    for (int block = 0; block < domain->blocks; block++)
        balancer->move[block] =
            balancer->element_seconds * sf_mesh_block_elements(domain->set->problem->mesh, block);
    return SF_OK;
}

sf_status sf_balancer_log(sf_balancer *balancer, const char *path, sf_error *error)
{
    balancer->logged = true;
    if (sf_rank() > 0)
        return SF_OK;
    balancer->log = fopen(path, "w");
    if (!balancer->log)
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    fputs("step,block,rank,elements,nodes,predicted,measured\n", balancer->log);
    return SF_OK;
}

void sf_balancer_free(sf_balancer *balancer)
{
    sf_arena_free(&balancer->arena);
}

static void start_window(const sf_domain *domain, sf_ledger *ledger)
{
    ledger->window_steps = 0;
    ledger->busy_before_window = ledger->busy;
    SF_FOR_PARTS (part, domain) {
        sf_block_account *account = &ledger->accounts[part->block.id];
        *account = (sf_block_account){.latest = account->latest};
    }
}

/* A rank knows the price only of the work that it does, so it counts by how much of that it did. */
static sf_prices mean_prices(const sf_domain *domain, const sf_ledger *ledger)
{
    sf_prices prices = ledger->prices[ledger->main_device];
    double sums[2][SF_COUNTS];
    for (int k = 0; k < SF_COUNTS; k++) {
        double count = 1;
        SF_FOR_PARTS (part, domain)
            count += ledger->accounts[part->block.id].summed.of[k];
        sums[0][k] = count;
        sums[1][k] = count * prices.seconds[k];
    }
    sf_ranks_reduce(&sums[0][0], 2 * SF_COUNTS, SF_RANKS_SUM);
    for (int k = 0; k < SF_COUNTS; k++)
        prices.seconds[k] = sums[1][k] / sums[0][k];
    return prices;
}

/* Costs are in seconds at the ranks' mean prices, and a rank's speed is what it was measured to get
 * done of them. Returns with the costs per step of all blocks, and the speeds of all ranks. */
static void share_costs(sf_balancer *balancer, const sf_domain *domain, const sf_ledger *ledger)
{
    const int ranks = sf_rank_count(), count = 2 * domain->blocks + ranks;
    double *predicted = balancer->shared, *measured = predicted + domain->blocks;
    const sf_prices prices = mean_prices(domain, ledger);

    memset(balancer->shared, 0, (size_t)count * sizeof *balancer->shared);
    const double seconds = (ledger->busy - ledger->busy_before_window) / ledger->window_steps;
    double work = 0;
    SF_FOR_PARTS (part, domain) {
        const int block = part->block.id;
        const sf_block_account *account = &ledger->accounts[block];
        work += predicted[block] = (sf_cost(&prices, &account->summed, SF_FLOW_COST) +
                                    sf_cost(&prices, &account->summed, SF_CHEMISTRY_COST)) /
                                   ledger->window_steps;
        measured[block] = account->seconds / ledger->window_steps;
    }
    /* The first window's time goes into touching memory and waiting for ranks that start late. */
    if (!prices.fixed && balancer->reviewed_steps > 0 && seconds > 0 && work > 0) {
        const double found = domain->crew.worker_count * work / seconds;
        const double weight = fmax(1.0 / ++balancer->speed_samples, LEAST_SPEED_WEIGHT);
        balancer->own_speed *= pow(found / balancer->own_speed, weight);
    }
    measured[domain->blocks + sf_rank()] = balancer->own_speed;
    sf_ranks_reduce(balancer->shared, count, SF_RANKS_SUM);
}

static void log_window(const sf_balancer *balancer, const sf_domain *domain, int64_t step)
{
    for (int block = 0; block < domain->blocks; block++)
        fprintf(balancer->log, "%lld,%d,%d,%d,%.0f,%s,%s\n", (long long)step, block,
                sf_owner(domain->cut, block),
                sf_mesh_block_elements(domain->set->problem->mesh, block),
                block_nodes(domain->set, block), sf_number_rounded(balancer->shared[block], 5).text,
                sf_number_rounded(balancer->shared[domain->blocks + block], 5).text);
}

/* Spreads each rank's predicted total over its blocks as their measured times are spread. That
 * keeps the unit in which speeds are known. */
static void weigh_by_time(const sf_domain *domain, double *cost, const double *measured)
{
    for (int rank = 0; rank < sf_rank_count(); rank++) {
        double work = 0, seconds = 0;
        for (int block = domain->cut[rank]; block < domain->cut[rank + 1]; block++) {
            work += cost[block];
            seconds += measured[block];
        }
        for (int block = domain->cut[rank]; seconds > 0 && block < domain->cut[rank + 1]; block++)
            cost[block] = measured[block] * work / seconds;
    }
}

void sf_balancer_review(sf_balancer *balancer, const sf_domain *domain, sf_ledger *ledger,
                        int64_t step)
{
    const bool balances = balancer->policy != SF_BALANCE_NONE && sf_rank_count() > 1;
    if (!(balances || balancer->logged) || ledger->window_steps < balancer->window ||
        balancer->wants_move)
        return;
    share_costs(balancer, domain, ledger);
    balancer->reviewed_steps += ledger->window_steps;
    start_window(domain, ledger);
    if (balancer->log)
        log_window(balancer, domain, step);

    double *cost = balancer->shared, *measured = cost + domain->blocks;
    if (balancer->policy == SF_BALANCE_TIME)
        weigh_by_time(domain, cost, measured);
    const sf_load load = {.blocks = domain->blocks,
                          .ranks = sf_rank_count(),
                          .cost = cost,
                          .speed = measured + domain->blocks,
                          .move = balancer->move};

    /* Rank 0 decides, lest round-off in another rank's library split the vote. */
    int decision[] = {balances && sf_balance_propose(&load, domain->cut, balancer->proposed),
                      sf_balance_window(sf_balance_makespan(&load, domain->cut), load.blocks)};
    sf_ranks_broadcast(decision, sizeof decision);
    balancer->wants_move = decision[0];
    /* Windows grow by stages, since little is known of the ranks' speeds at first. */
    balancer->window = (int)fmin(decision[1], (double)balancer->reviewed_steps);
    if (balancer->wants_move)
        sf_ranks_broadcast(balancer->proposed, (load.ranks + 1) * (int)sizeof(int));
}

sf_status sf_balancer_migrate(sf_balancer *balancer, sf_domain *domain, sf_ledger *ledger,
                              sf_error *error)
{
    for (int block = 0; block < domain->blocks; block++)
        balancer->migrations += sf_owner(domain->cut, block) != sf_owner(balancer->proposed, block);
    balancer->wants_move = false;
    SF_TRY(sf_domain_migrate(domain, balancer->proposed, error));
    start_window(domain, ledger);
    return SF_OK;
}
