#include "tasks/balance.h"

#include <math.h>

/* A smaller gain is within the noise of the costs, and chasing it would move blocks to and fro. */
#define LEAST_GAIN 0.01

/* A window lasts this long, within these bounds in steps. The front moves less than an element in
 * ten steps, so a division stays good for many windows: a move has the horizon to repay itself. */
#define WINDOW_SECONDS 0.1
#define WINDOW_SECONDS_PER_BLOCK 5e-6 /* a hundred times what a block adds to a review */
enum {
    SHORTEST_WINDOW = 2,
    LONGEST_WINDOW = 64,
    HORIZON_STEPS = 300
};

static double sum_between(const double *values, int first, int end)
{
    double sum = 0;
    for (int k = first; k < end; k++)
        sum += values[k];
    return sum;
}

double sf_balance_makespan(const sf_load *load, const int *cut)
{
    double longest = 0;
    for (int rank = 0; rank < load->ranks; rank++)
        longest =
            fmax(longest, sum_between(load->cost, cut[rank], cut[rank + 1]) / load->speed[rank]);
    return longest;
}

/* Fills the ranks from the last, each up to `limit` seconds, which gives the lowest possible cuts.
 * Returns whether all blocks found a place. */
static bool fill_backwards(const sf_load *load, double limit, int *cut)
{
    int block = load->blocks;
    cut[load->ranks] = block;
    for (int rank = load->ranks - 1; rank >= 0; rank--) {
        double room = limit * load->speed[rank];
        while (block > 0 && load->cost[block - 1] <= room)
            room -= load->cost[--block];
        cut[rank] = block;
    }
    return block == 0;
}

/* Raises each of the lowest cuts toward its rank's fair share, as far as `limit` allows. Without
 * this all slack would gather in the first rank, and every change of cost would move every cut. */
static void even_out(const sf_load *load, double limit, double fair_time, int *cut)
{
    double placed = 0, fair = 0;
    for (int rank = 0; rank + 1 < load->ranks; rank++) {
        fair += fair_time * load->speed[rank];
        int end = cut[rank + 1] > cut[rank] ? cut[rank + 1] : cut[rank];
        double own = sum_between(load->cost, cut[rank], end);
        while (end < load->blocks && placed + own + 0.5 * load->cost[end] <= fair &&
               own + load->cost[end] <= limit * load->speed[rank])
            own += load->cost[end++];
        placed += own;
        cut[rank + 1] = end;
    }
}

void sf_balance_divide(const sf_load *load, int *cut)
{
    const double total = sum_between(load->cost, 0, load->blocks);
    const double fair_time = total / sum_between(load->speed, 0, load->ranks);
    double low = fair_time, high = 2 * total / load->speed[0];
    while (high - low > 1e-4 * high) {
        const double middle = 0.5 * (low + high);
        if (fill_backwards(load, middle, cut))
            high = middle;
        else
            low = middle;
    }
    fill_backwards(load, high, cut);
    even_out(load, high, fair_time, cut);
}

double sf_balance_move_time(const sf_load *load, const int *from, const int *to)
{
    double longest = 0;
    for (int rank = 0; load->move && rank < load->ranks; rank++) {
        const int first = from[rank] > to[rank] ? from[rank] : to[rank];
        const int end = from[rank + 1] < to[rank + 1] ? from[rank + 1] : to[rank + 1];
        const double moved = sum_between(load->move, from[rank], from[rank + 1]) +
                             sum_between(load->move, to[rank], to[rank + 1]) -
                             2 * sum_between(load->move, first, end);
        longest = fmax(longest, moved);
    }
    return sf_balance_makespan(load, from) + longest;
}

bool sf_balance_propose(const sf_load *load, const int *cut, int *proposed)
{
    sf_balance_divide(load, proposed);
    const double now = sf_balance_makespan(load, cut);
    const double gain = now - sf_balance_makespan(load, proposed);
    return gain > LEAST_GAIN * now &&
           gain * HORIZON_STEPS > sf_balance_move_time(load, cut, proposed);
}

int sf_balance_window(double step_seconds, int blocks)
{
    const double seconds = fmax(WINDOW_SECONDS, blocks * WINDOW_SECONDS_PER_BLOCK);
    return (int)fmax(SHORTEST_WINDOW, fmin(seconds / step_seconds, LONGEST_WINDOW));
}
