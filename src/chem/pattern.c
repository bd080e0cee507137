#include "chem/pattern.h"

#include <string.h>

/* Up to here an unrolled dense elimination beats the loops of a sparse one. */
#define MOST_DENSE_UNKNOWNS 12
#define BORDER 2
#define STORE_COST 3L /* of a product that is added in memory, over one added in a register */

/* Who depends on whom, by species. */
typedef struct {
    int size;
    bool *coupled; /* [row][column] */
    bool *open;    /* reacts, and is not yet eliminated */
    int *in_row, *in_column;
} graph;

sf_net_change sf_net_change_of(const sf_reaction *reaction)
{
    sf_net_change net = {0};
    for (int i = 0; i < reaction->reactants.count; i++) {
        net.items[net.count] = reaction->reactants.items[i];
        net.items[net.count++].value *= -1;
    }
    for (int i = 0; i < reaction->products.count; i++) {
        const sf_species_value made = reaction->products.items[i];
        int at = 0;
        while (at < net.count && net.items[at].species != made.species)
            at++;
        if (at == net.count)
            net.items[net.count++] = made;
        else if ((net.items[at].value += made.value) == 0)
            net.items[at] = net.items[--net.count];
    }
    return net;
}

static bool *coupling(const graph *g, int row, int column)
{
    return &g->coupled[(size_t)row * (size_t)g->size + (size_t)column];
}

static void couple(graph *g, int row, int column)
{
    if (!g->open[column] || *coupling(g, row, column))
        return;
    *coupling(g, row, column) = true;
    g->in_row[row]++;
    g->in_column[column]++;
}

static void couple_reaction(graph *g, const sf_reaction *reaction)
{
    const sf_net_change net = sf_net_change_of(reaction);
    for (int i = 0; i < net.count; i++) {
        const int row = net.items[i].species;
        for (int j = 0; j < reaction->orders.count; j++)
            couple(g, row, reaction->orders.items[j].species);
        for (int j = 0; reaction->reversible && j < reaction->products.count; j++)
            couple(g, row, reaction->products.items[j].species);
        for (int j = 0; j < reaction->efficiencies.count; j++)
            couple(g, row, reaction->efficiencies.items[j].species);
    }
}

/* Eliminates the species that can cause the least fill (Markowitz's rule), and returns it. */
static int eliminate_one(graph *g)
{
    int pivot = -1;
    long least = 0;
    for (int i = 0; i < g->size; i++) {
        const long cost = (long)(g->in_row[i] - 1) * (g->in_column[i] - 1);
        if (g->open[i] && (pivot < 0 || cost < least)) {
            pivot = i;
            least = cost;
        }
    }
    g->open[pivot] = false;
    for (int i = 0; i < g->size; i++) {
        g->in_column[i] -= *coupling(g, pivot, i);
        if (!g->open[i] || !*coupling(g, i, pivot))
            continue;
        g->in_row[i]--;
        for (int j = 0; j < g->size; j++)
            if (*coupling(g, pivot, j))
                couple(g, i, j);
    }
    return pivot;
}

static bool is_stored(const graph *g, const sf_pattern *pattern, int row, int column)
{
    return pattern->dense || row >= pattern->unknowns || column >= pattern->unknowns ||
           *coupling(g, pattern->species[row], pattern->species[column]);
}

static int upper_length(const sf_pattern *pattern, int row)
{
    return pattern->row_start[row + 1] - pattern->row_start[row] - pattern->diagonal[row] - 1;
}

/* A row of a panel meets every entry above it, but at a lower price. */
static int count_panels(const sf_pattern *pattern)
{
    long saved = 0, most = 0, above = 0;
    int panels = 0;
    for (int row = 0; row < pattern->order; row++)
        above += upper_length(pattern, row);
    for (int row = pattern->order - 1; row >= 0; row--) {
        above -= upper_length(pattern, row);
        saved -= above + STORE_COST * pattern->order;
        for (int place = 0; place < pattern->diagonal[row]; place++)
            saved += STORE_COST *
                     upper_length(pattern, pattern->column[pattern->row_start[row] + place]);
        if ((pattern->order - row) % SF_PANEL_ROWS == 0 && saved > most) {
            most = saved;
            panels = (pattern->order - row) / SF_PANEL_ROWS;
        }
    }
    return panels;
}

static sf_status list_columns(const graph *g, sf_arena *arena, sf_pattern *pattern, sf_error *error)
{
    SF_NEW(arena, pattern->upper_start, pattern->order, error);
    SF_NEW(arena, pattern->upper_row, pattern->entries, error);
    SF_NEW(arena, pattern->upper_entry, pattern->entries, error);
    for (int column = 0; column < pattern->order; column++) {
        pattern->upper_start[column] = pattern->uppers;
        for (int row = 0; row < column; row++)
            if (is_stored(g, pattern, row, column)) {
                pattern->upper_row[pattern->uppers] = row;
                pattern->upper_entry[pattern->uppers++] = sf_pattern_entry(pattern, row, column);
            }
        pattern->upper_row[pattern->uppers++] = pattern->order;
    }
    return SF_OK;
}

static sf_status lay_out(const graph *g, sf_arena *arena, sf_pattern *pattern, sf_error *error)
{
    pattern->dense = pattern->unknowns <= MOST_DENSE_UNKNOWNS;
    const int order = pattern->order = pattern->unknowns + (pattern->dense ? 0 : BORDER);
    SF_NEW(arena, pattern->row_start, order + 1, error);
    SF_NEW(arena, pattern->diagonal, order, error);
    SF_NEW(arena, pattern->column, order * order, error);
    for (int row = 0; row < order; row++) {
        for (int column = 0; column < order; column++) {
            if (column == row)
                pattern->diagonal[row] = pattern->entries - pattern->row_start[row];
            if (is_stored(g, pattern, row, column))
                pattern->column[pattern->entries++] = column;
        }
        pattern->row_start[row + 1] = pattern->entries;
    }
    pattern->panels = count_panels(pattern);
    return list_columns(g, arena, pattern, error);
}

sf_status sf_pattern_create(const sf_mechanism *mechanism, sf_arena *arena, sf_pattern *pattern,
                            sf_error *error)
{
    const int size = mechanism->species_count;
    graph g = {.size = size};
    *pattern = (sf_pattern){0};
    SF_NEW(arena, g.coupled, size * size, error);
    SF_NEW(arena, g.open, size, error);
    SF_NEW(arena, g.in_row, size, error);
    SF_NEW(arena, g.in_column, size, error);
    SF_NEW(arena, pattern->species, size, error);
    SF_NEW(arena, pattern->unknown, size, error);
    for (int r = 0; r < mechanism->reaction_count; r++) {
        const sf_net_change net = sf_net_change_of(&mechanism->reactions[r]);
        for (int i = 0; i < net.count; i++)
            g.open[net.items[i].species] = true;
    }
    if (!memchr(g.open, true, (size_t)size))
        g.open[0] = true;
    for (int i = 0; i < size; i++) {
        pattern->unknown[i] = -1;
        pattern->unknowns += g.open[i];
        couple(&g, i, i);
    }
    for (int r = 0; r < mechanism->reaction_count; r++)
        couple_reaction(&g, &mechanism->reactions[r]);
    for (int u = 0; u < pattern->unknowns; u++) {
        pattern->species[u] = eliminate_one(&g);
        pattern->unknown[pattern->species[u]] = u;
    }
    return lay_out(&g, arena, pattern, error);
}

int sf_pattern_entry(const sf_pattern *pattern, int row, int column)
{
    int low = pattern->row_start[row], high = pattern->row_start[row + 1] - 1;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (pattern->column[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
