/* The division of blocks among ranks, against a search of all divisions. */
#include "tasks/balance.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

enum {
    MOST_BLOCKS = 12,
    MOST_RANKS = 5,
    TRIALS = 3000
};

static double uniform(void)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (double)(state >> 11) * 0x1p-53;
}

typedef struct {
    double cost[MOST_BLOCKS], move[MOST_BLOCKS], speed[MOST_RANKS];
} numbers;

/* Costs and speeds span three decades, and some blocks are free. */
static sf_load random_load(numbers *values)
{
    for (int block = 0; block < MOST_BLOCKS; block++) {
        values->cost[block] = uniform() < 0.1 ? 0 : pow(1000, uniform());
        values->move[block] = uniform();
    }
    const double spread = uniform() < 0.5 ? 1 : 1000;
    for (int rank = 0; rank < MOST_RANKS; rank++)
        values->speed[rank] = pow(spread, uniform());
    return (sf_load){.blocks = 1 + (int)(MOST_BLOCKS * uniform()),
                     .ranks = 1 + (int)(MOST_RANKS * uniform()),
                     .cost = values->cost,
                     .speed = values->speed,
                     .move = values->move};
}

/* The least makespan of the ranks from `rank` on, with the blocks from `first` on. */
static double search(const sf_load *load, int rank, int first) /* NOLINT(misc-no-recursion) */
{
    if (rank == load->ranks)
        return first == load->blocks ? 0 : INFINITY;
    double best = search(load, rank + 1, first), own = 0;
    for (int block = first; block < load->blocks; block++) {
        own += load->cost[block] / load->speed[rank];
        best = fmin(best, fmax(own, search(load, rank + 1, block + 1)));
    }
    return best;
}

static void no_division_is_better(void **state)
{
    (void)state;
    for (int trial = 0; trial < TRIALS; trial++) {
        numbers values;
        const sf_load load = random_load(&values);
        int cut[MOST_RANKS + 1] = {0}, again[MOST_RANKS + 1];
        sf_balance_divide(&load, cut);
        assert_int_equal(cut[0], 0);
        assert_int_equal(cut[load.ranks], load.blocks);
        for (int rank = 0; rank < load.ranks; rank++)
            assert_true(cut[rank] <= cut[rank + 1]);
        const double best = search(&load, 0, 0), found = sf_balance_makespan(&load, cut);
        assert_true(found >= best * (1 - 1e-12) && found <= best * (1 + 2e-4));
        assert_false(sf_balance_propose(&load, cut, again));
    }
}

static int owner(const int *cut, int block)
{
    int rank = 0;
    while (block >= cut[rank + 1])
        rank++;
    return rank;
}

static void a_move_is_charged_to_both_ranks(void **state)
{
    (void)state;
    for (int trial = 0; trial < TRIALS; trial++) {
        numbers values;
        const sf_load load = random_load(&values);
        int from[MOST_RANKS + 1] = {0}, to[MOST_RANKS + 1] = {0};
        for (int rank = 1; rank <= load.ranks; rank++)
            from[rank] = load.blocks * rank / load.ranks;
        sf_balance_divide(&load, to);
        double spent[MOST_RANKS] = {0}, longest = 0;
        for (int block = 0; block < load.blocks; block++) {
            const int giver = owner(from, block), taker = owner(to, block);
            if (giver != taker)
                longest = fmax(longest, fmax(spent[giver] += load.move[block],
                                             spent[taker] += load.move[block]));
        }
        const double expected = sf_balance_makespan(&load, from) + longest;
        assert_true(fabs(sf_balance_move_time(&load, from, to) - expected) < 1e-9);
    }
}

static void slack_is_spread_over_the_ranks(void **state)
{
    (void)state;
    const sf_load load = {.blocks = 9,
                          .ranks = 4,
                          .cost = (const double[]){1, 1, 1, 1, 1, 1, 1, 1, 1},
                          .speed = (const double[]){1, 1, 1, 1}};
    int cut[5];
    sf_balance_divide(&load, cut);
    for (int rank = 0; rank < load.ranks; rank++)
        assert_in_range(cut[rank + 1] - cut[rank], 2, 3);
}

static void a_move_must_repay_itself(void **state)
{
    (void)state;
    const int halves[] = {0, 2, 4};
    int proposed[3];
    sf_load load = {.blocks = 4,
                    .ranks = 2,
                    .cost = (const double[]){3, 1, 1, 1},
                    .speed = (const double[]){1, 1},
                    .move = (const double[]){10, 10, 10, 10}};
    assert_true(sf_balance_propose(&load, halves, proposed));
    assert_int_equal(proposed[1], 1);
    load.move = (const double[]){1e4, 1e4, 1e4, 1e4};
    assert_false(sf_balance_propose(&load, halves, proposed));

    /* Even a free move is not made for a gain within the noise. */
    load.move = NULL;
    load.cost = (const double[]){3, 0.02, 1, 1};
    assert_false(sf_balance_propose(&load, halves, proposed));
}

static void reviews_of_many_blocks_are_rarer(void **state)
{
    (void)state;
    assert_int_equal(sf_balance_window(0.03, 64), 3);
    assert_int_equal(sf_balance_window(0.03, 200000), 33);
    assert_int_equal(sf_balance_window(10, 200000), 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_division_is_better),
                                       cmocka_unit_test(a_move_is_charged_to_both_ranks),
                                       cmocka_unit_test(slack_is_spread_over_the_ranks),
                                       cmocka_unit_test(a_move_must_repay_itself),
                                       cmocka_unit_test(reviews_of_many_blocks_are_rarer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
