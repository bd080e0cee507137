#include "tasks/usage.h"

#include "base/clock.h"
#include "base/ranks.h"
#include "codelets/isa.h"

#include <math.h>
#include <string.h>

enum {
    CHARTED_RANKS = 16 /* the trace itself has all */
};

/* Also sets table_index[row], since rows that never ran are left out. */
static void fill_table(const sf_crew *crew, sf_run_statistics *statistics, int *table_index)
{
    double sums[SF_ROWS][SF_WORKER_KINDS + 1] = {{0}}; /* tasks by kind, then seconds */
    for (const sf_worker *worker = crew->workers; worker < crew->workers + crew->worker_count;
         worker++) {
        for (int row = 0; row < SF_ROWS; row++) {
            sums[row][worker->device] += (double)worker->tasks[row];
            sums[row][SF_WORKER_KINDS] += worker->seconds[row];
        }
    }
    sf_ranks_reduce(sums[0], SF_ROWS * (SF_WORKER_KINDS + 1), SF_RANKS_SUM);
    for (int row = 0; row < SF_ROWS; row++) {
        sf_codelet_statistics line = {.name = sf_row_name(row),
                                      .seconds = sums[row][SF_WORKER_KINDS]};
        bool ran = line.seconds > 0;
        for (int kind = 0; kind < SF_WORKER_KINDS; kind++) {
            line.tasks[kind] = (int64_t)sums[row][kind];
            ran |= line.tasks[kind] > 0;
        }
        table_index[row] = statistics->codelet_count;
        if (ran)
            statistics->codelets[statistics->codelet_count++] = line;
    }
}

/* Ranks take their times from the moment of this call, which they reach together. */
static sf_status gather_intervals(const sf_crew *crew, const int *table_index, sf_arena *arena,
                                  sf_run_statistics *statistics, sf_error *error)
{
    enum {
        WORDS = 5
    };
    uint64_t own = 0;
    for (int id = 0; id < crew->worker_count && sf_rank() < CHARTED_RANKS; id++)
        own += crew->workers[id].interval_count;
    uint64_t before = own, total = own;
    sf_ranks_sum_before(&before, 1);
    sf_ranks_reduce_counts(&total, 1, SF_RANKS_SUM);
    const double now = sf_seconds();
    double(*words)[WORDS] = sf_arena_alloc(arena, total, sizeof *words);
    sf_task_interval *intervals = sf_arena_alloc(arena, total, sizeof *intervals);
    SF_TRY_ALL(words && intervals ? SF_OK : SF_OUT_OF_MEMORY(error), error);
    for (int id = 0; own > 0 && id < crew->worker_count; id++) {
        for (size_t k = 0; k < crew->workers[id].interval_count; k++) {
            const sf_task_interval *task = &crew->workers[id].intervals[k];
            const double packed[WORDS] = {sf_rank(), id, table_index[task->codelet],
                                          task->start - now, task->end - now};
            memcpy(words[before++], packed, sizeof packed);
        }
    }
    sf_ranks_reduce(words[0], (int)total * WORDS, SF_RANKS_SUM);
    for (uint64_t k = 0; k < total; k++)
        intervals[k] = (sf_task_interval){(int)words[k][0], (int)words[k][1], (int)words[k][2],
                                          words[k][3], words[k][4]};
    statistics->intervals = intervals;
    statistics->interval_count = total;
    return SF_OK;
}

sf_status sf_simulation_statistics(const sf_simulation *simulation, sf_arena *arena,
                                   sf_run_statistics *statistics, sf_error *error)
{
    const sf_marcher *marcher = &simulation->marcher;
    const sf_runtime *runtime = sf_runtime_current();
    const sf_crew *crew = &marcher->domain.crew;
    const sf_isa *isa;
    SF_TRY_ALL(sf_isa_current(&isa, error), error);

    /* Busy time is per worker, so that ranks with different numbers of them compare. */
    const double late_busy = sf_ledger_late_busy(&marcher->ledger) / crew->worker_count;
    enum {
        LATE_BUSY = SF_WORKER_KINDS,
        BUSY,
        AVAILABLE,
        BYTES,
        SUMS
    };
    double sums[SUMS] = {
        runtime->workers[SF_CPU],       runtime->workers[SF_OPENCL],
        runtime->workers[SF_CUDA],      late_busy,
        marcher->ledger.booked,         simulation->loop_seconds * crew->worker_count,
        (double)simulation->bytes_moved};
    double maxima[] = {late_busy, simulation->loop_seconds};
    sf_ranks_reduce(sums, SUMS, SF_RANKS_SUM);
    sf_ranks_reduce(maxima, 2, SF_RANKS_MAX);
    *statistics = (sf_run_statistics){
        .loop_seconds = maxima[1],
        .idle_share = sums[AVAILABLE] > 0 ? fmax(0, 1 - sums[BUSY] / sums[AVAILABLE]) : 0,
        .imbalance = sums[LATE_BUSY] > 0 ? maxima[0] * sf_rank_count() / sums[LATE_BUSY] : 1,
        .migrations = marcher->balancer.migrations,
        .ranks = sf_rank_count(),
        .blocks = marcher->domain.blocks,
        .workers = {(int)sums[SF_CPU], (int)sums[SF_OPENCL], (int)sums[SF_CUDA]},
        .scheduler = runtime->scheduler,
        .instruction_set = isa->name,
        .bytes_moved = (int64_t)sums[BYTES]};
    int table_index[SF_ROWS];
    fill_table(crew, statistics, table_index);
    return gather_intervals(crew, table_index, arena, statistics, error);
}
