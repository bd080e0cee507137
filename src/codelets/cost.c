#include "codelets/cost.h"

#include "base/hash.h"
#include "codelets/cache.h"
#include "codelets/part.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FORMAT_VERSION = 1,
    SETTLED = 50 /* observations, after which prices follow at a steady rate */
};

sf_prices sf_prices_guess(const sf_problem *problem)
{
    const int dimension = sf_mesh_describe(problem->mesh)->dimension;
    const double species = problem->mechanism->species_count;
    double stage = 1e-9 * (3 + dimension * (4 + 0.5 * species) + species);
    stage *= (problem->viscous ? 3 : 1) * (problem->scheme.over_integrated ? 1 + dimension : 1);
    const char *fixed = getenv("STARFLAME_FIXED_PRICES");
    sf_prices prices = {
        .fixed = fixed && *fixed && strcmp(fixed, "0") != 0,
        .seconds = {[SF_COUNT_FLOW_NODES] = stage * sf_stage_count(&problem->scheme),
                    [SF_COUNT_LIMITED_NODES] = stage,
                    [SF_COUNT_ODE_NODES] = 2e-9 * species}};
    for (int degree = 0; degree <= SF_MAX_ODE_DEGREE; degree++)
        prices.seconds[SF_COUNT_SUBSTEPS + degree] =
            1e-9 * (degree + 1) * species * (4.5 + species);
    return prices;
}

static int first_count(sf_cost_kind kind)
{
    return kind == SF_FLOW_COST ? 0 : SF_COUNT_ODE_NODES;
}

static int end_count(sf_cost_kind kind)
{
    return kind == SF_FLOW_COST ? SF_COUNT_ODE_NODES : SF_COUNTS;
}

double sf_cost(const sf_prices *prices, const sf_counts *counts, sf_cost_kind kind)
{
    double cost = 0;
    for (int k = first_count(kind); k < end_count(kind); k++)
        cost += prices->seconds[k] * counts->of[k];
    return cost;
}

/* Each price takes its share of the relative error, which keeps it positive. The error is bounded
 * because a worker that loses its core reports a time that means nothing. */
void sf_prices_observe(sf_prices *prices, const sf_counts *counts, sf_cost_kind kind,
                       double seconds)
{
    const double predicted = sf_cost(prices, counts, kind);
    if (prices->fixed || !(seconds > 0 && predicted > 0))
        return;
    int *seen = &prices->observations[kind];
    const double rate = *seen < SETTLED ? 0.5 : 0.05;
    const double excess = fmin(seconds / predicted, 2) - 1;
    *seen += *seen < SETTLED;
    for (int k = first_count(kind); k < end_count(kind); k++)
        prices->seconds[k] *= 1 + rate * excess * prices->seconds[k] * counts->of[k] / predicted;
}

static bool locate(const sf_kernel_set *set, const char *device, sf_cache_path *path)
{
    uint64_t key = sf_hash(set->problem->mechanism->hash, device, strlen(device));
    for (int shape = 0; shape < SF_SHAPES; shape++)
        key = sf_hash(key, &set->shape[shape].hash, sizeof key);
    char name[64];
    sf_error ignored;
    snprintf(name, sizeof name, "%016" PRIx64 ".prices%d", key, FORMAT_VERSION);
    return sf_cache_locate(name, path, &ignored) == SF_OK;
}

void sf_prices_load(const sf_kernel_set *set, const char *device, sf_prices *prices)
{
    sf_cache_path path;
    sf_buffer content = {0};
    sf_prices stored = {0};
    if (!prices->fixed && locate(set, device, &path) && sf_cache_read_file(path.text, &content) &&
        content.length == sizeof stored.seconds)
        memcpy(stored.seconds, content.text, sizeof stored.seconds);
    sf_buffer_free(&content);
    for (int k = 0; k < SF_COUNTS; k++)
        if (!(stored.seconds[k] > 1e-15 && stored.seconds[k] < 1))
            return;
    *prices = stored;
}

void sf_prices_save(const sf_kernel_set *set, const char *device, const sf_prices *prices)
{
    sf_cache_path path;
    char draft[PATH_MAX + 32];
    if (!locate(set, device, &path))
        return;
    snprintf(draft, sizeof draft, "%s.%ld", path.text, (long)getpid());
    if (!sf_cache_write_file(draft, prices->seconds, sizeof prices->seconds) ||
        rename(draft, path.text) != 0)
        unlink(draft);
}
