/* Puts PLOG tables in order. Their logarithm is interpolated, so each must keep one sign. */
#include "base/append.h"
#include "base/log.h"
#include "base/number.h"
#include "chem/draft.h"

#include <math.h>
#include <stdlib.h>

/* A sum of fits may go negative outside the range it was made for, but not in all of it. */
static const double probes[] = {300, 500, 1000, 1500, 2000, 2500};

enum {
    PROBE_COUNT = sizeof probes / sizeof *probes
};

typedef struct {
    int probes; /* how many give a negative rate */
    double temperature, pressure;
} negative_level;

/* Ties are ordered too, so that the sums do not depend on the sorting algorithm. */
static int by_pressure(const void *first, const void *second)
{
    const sf_plog_entry *a = first, *b = second;
    const double differences[] = {a->pressure - b->pressure, b->rate.factor - a->rate.factor,
                                  a->rate.exponent - b->rate.exponent,
                                  a->rate.activation_temperature - b->rate.activation_temperature};
    for (int i = 0; i < 4; i++)
        if (differences[i] != 0)
            return differences[i] < 0 ? -1 : 1;
    return 0;
}

static void sort_table(sf_reaction *r)
{
    qsort(r->plog, (size_t)r->plog_count, sizeof *r->plog, by_pressure);
}

/* The first entry at a higher pressure, or the count. */
static int next_level(const sf_reaction *r, int first)
{
    int end = first + 1;
    while (end < r->plog_count && r->plog[end].pressure == r->plog[first].pressure)
        end++;
    return end;
}

static negative_level probe_level(const sf_reaction *r, int first)
{
    negative_level level = {.pressure = r->plog[first].pressure};
    const int end = next_level(r, first);
    for (int t = 0; t < PROBE_COUNT; t++) {
        double sum = 0;
        for (int i = first; i < end; i++) {
            const sf_arrhenius k = r->plog[i].rate;
            sum +=
                k.factor * exp(k.exponent * log(probes[t]) - k.activation_temperature / probes[t]);
        }
        if (sum < 0) {
            level.probes++;
            level.temperature = probes[t];
        }
    }
    return level;
}

/* A table without a positive term has none, since its magnitude is interpolated. */
static negative_level worst_level(const sf_reaction *r)
{
    negative_level worst = {0};
    bool any_positive = false;
    for (int i = 0; i < r->plog_count; i++)
        any_positive |= r->plog[i].rate.factor > 0;
    for (int first = 0; any_positive && first < r->plog_count; first = next_level(r, first)) {
        const negative_level level = probe_level(r, first);
        if (level.probes > worst.probes)
            worst = level;
    }
    return worst;
}

static bool same_values(const sf_species_values *a, const sf_species_values *b)
{
    for (int i = 0; i < a->count; i++) {
        const double *other = sf_value_of(b, a->items[i].species);
        if (!other || *other != a->items[i].value)
            return false;
    }
    return a->count == b->count;
}

/* Whether two tables hold terms of one rate constant, at the same pressures. */
static bool can_join(const sf_reaction *a, const sf_reaction *b)
{
    int i = 0, j = 0;
    while (i < a->plog_count && j < b->plog_count && a->plog[i].pressure == b->plog[j].pressure) {
        i = next_level(a, i);
        j = next_level(b, j);
    }
    return i == a->plog_count && j == b->plog_count && a->reversible == b->reversible &&
           same_values(&a->reactants, &b->reactants) && same_values(&a->products, &b->products) &&
           same_values(&a->orders, &b->orders);
}

/* Authors split a sum of fits over duplicates, and then only the sum need be positive. Moves the
 * entries of all such duplicates into one table. */
static sf_status join_duplicates(sf_draft *draft, sf_reaction *r)
{
    const sf_mechanism *m = draft->mechanism;
    sf_plog_entry *joined = NULL;
    int count = 0;
    for (sf_reaction *other = m->reactions; other < m->reactions + m->reaction_count; other++) {
        if (other != r && !can_join(r, other))
            continue;
        for (int i = 0; i < other->plog_count; i++)
            SF_APPEND(draft->arena, joined, count, draft->error, other->plog[i]);
        if (other != r)
            other->plog_count = 0;
    }
    if (!joined || count == r->plog_count)
        return SF_OK;
    sf_warn("%s:%ld: the rate of '%s' changes sign with pressure, so it is added to its duplicates "
            "before it is interpolated",
            r->file, r->line, r->equation);
    r->plog = joined;
    r->plog_count = count;
    sort_table(r);
    return SF_OK;
}

static sf_status check_sign(sf_draft *draft, const sf_reaction *r)
{
    const negative_level worst = worst_level(r);
    if (worst.probes == PROBE_COUNT)
        return SF_DRAFT_FAIL(draft, *r,
                             "the rate of '%s' is negative at %s Pa but has positive terms, so its "
                             "logarithm cannot be interpolated",
                             r->equation, sf_number_rounded(worst.pressure, 6).text);
    if (worst.probes)
        sf_warn("%s:%ld: the rate of '%s' is negative at %s Pa and %s K", r->file, r->line,
                r->equation, sf_number_rounded(worst.pressure, 6).text,
                sf_number(worst.temperature).text);
    return SF_OK;
}

sf_status sf_draft_settle_plogs(sf_draft *draft)
{
    sf_mechanism *m = draft->mechanism;
    const int count = m->reaction_count;
    for (int i = 0; i < count; i++)
        if (m->reactions[i].plog_count)
            sort_table(&m->reactions[i]);
    for (int i = 0; i < count; i++)
        if (worst_level(&m->reactions[i]).probes == PROBE_COUNT) {
            SF_TRY(join_duplicates(draft, &m->reactions[i]));
            if (worst_level(&m->reactions[i]).probes == PROBE_COUNT)
                break; /* refused below */
        }
    m->reaction_count = 0;
    for (int i = 0; i < count; i++) {
        const sf_reaction *r = &m->reactions[i];
        SF_TRY(check_sign(draft, r));
        if (r->type != SF_REACTION_PLOG || r->plog_count)
            m->reactions[m->reaction_count++] = *r;
    }
    return SF_OK;
}
