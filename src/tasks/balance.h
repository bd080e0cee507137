/* Which rank should own which blocks. Ranks own runs of consecutive blocks, which are compact, so
 * a division is a list of cuts: rank r owns blocks cut[r] to cut[r + 1] - 1. No MPI here. */
#ifndef SF_TASKS_BALANCE_H
#define SF_TASKS_BALANCE_H

#include <stdbool.h>

typedef struct {
    int blocks, ranks;
    const double *cost;  /* [block] work in one step, in any unit */
    const double *speed; /* [rank] that unit per second; positive */
    const double *move;  /* [block] seconds that a move takes from both ranks; may be null */
} sf_load;

/* Seconds that the slowest rank needs for a step. */
double sf_balance_makespan(const sf_load *load, const int *cut);

/* Sets cut[ranks + 1] to a division of least makespan, as even as that allows. */
void sf_balance_divide(const sf_load *load, int *cut);

/* Seconds that the busiest rank spends on going from one division to another. That includes a
 * step, since those in flight must end first. */
double sf_balance_move_time(const sf_load *load, const int *from, const int *to);

/* Sets `proposed`, and returns whether moving to it from `cut` repays the move. */
bool sf_balance_propose(const sf_load *load, const int *cut, int *proposed);

/* The steps until the next proposal, when one takes this many seconds. */
int sf_balance_window(double step_seconds, int blocks);

#endif
