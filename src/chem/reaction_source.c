/* Writes a reaction's rate of progress by the law of mass action, with its derivatives. */
#include "base/append.h"
#include "chem/kinetics_writer.h"
#include "kernels/chemistry_layout.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#define MOST_MULTIPLIED 4 /* higher powers go through the exponential */

void sf_list_add(sf_kinetics_writer *writer, sf_double_list *list, double value)
{
    double *values =
        sf_room_for_one(&writer->arena, list->values, (size_t)list->count, sizeof *values);
    writer->out_of_memory |= !values;
    if (values) {
        list->values = values;
        values[list->count++] = value;
    }
}

void sf_term_add(sf_kinetics_writer *writer, sf_term term)
{
    sf_term *terms =
        sf_room_for_one(&writer->arena, writer->terms, (size_t)writer->term_count, sizeof term);
    writer->out_of_memory |= !terms;
    if (terms) {
        writer->terms = terms;
        terms[writer->term_count++] = term;
    }
}

void sf_write_both(sf_kinetics_writer *writer, const char *format, ...)
{
    char text[1024]; /* callers write a bounded number of numbers at a time */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    sf_buffer_printf(&writer->rates, "%s", text);
    sf_buffer_printf(&writer->derivatives, "%s", text);
}

/* Adds a variable to the rows of all species that the reaction changes. A column is a species. */
static void add_terms(sf_kinetics_writer *writer, const sf_net_change *net, sf_sum sum, int column,
                      double weight, const char *name, int place)
{
    for (int i = 0; i < net->count && weight != 0; i++) {
        sf_term term = {sum, writer->pattern.unknown[net->items[i].species], writer->term_count,
                        weight * net->items[i].value, ""};
        if (sum == SF_SUM_JACOBIAN)
            term.index =
                sf_pattern_entry(&writer->pattern, term.index, writer->pattern.unknown[column]);
        snprintf(term.variable, sizeof term.variable, "%s%d", name, place);
        sf_term_add(writer, term);
    }
}

static bool is_multiplied(double power)
{
    return power >= 1 && power <= MOST_MULTIPLIED && power == floor(power);
}

/* Writes " * C^power" for a side's species, with the derivative in place of item `derived`. */
static void write_powers(sf_buffer *text, const sf_species_values *side, char letter, int place,
                         int derived)
{
    for (int i = 0; i < side->count; i++) {
        const sf_species_value own = side->items[i];
        if (!is_multiplied(own.value)) {
            sf_buffer_printf(text, " * %cpower%d_%d.%s", letter, place, i,
                             i == derived ? "slope" : "value");
            continue;
        }
        if (i == derived && own.value > 1)
            sf_buffer_printf(text, " * %s", SF_LITERAL(own.value));
        for (int k = i == derived; k < (int)own.value; k++)
            sf_buffer_printf(text, " * C[%d]", own.species);
    }
}

/* Defines <letter><place>, the side's product of powers times `scale`, and the Jacobian's terms
 * of k times that. */
static void write_side(sf_kinetics_writer *writer, const sf_net_change *net,
                       const sf_species_values *side, bool reverse, int place)
{
    const char letter = reverse ? 'r' : 'f';
    for (int i = 0; i < side->count; i++)
        if (!is_multiplied(side->items[i].value))
            sf_write_both(writer,
                          "const struct graded %cpower%d_%d = "
                          "concentration_power(C[%d], %s, at->trace);\n",
                          letter, place, i, side->items[i].species,
                          SF_LITERAL(side->items[i].value));
    if (reverse)
        sf_write_both(writer, "const real r%d = K%d", place, place);
    else
        sf_write_both(writer, "const real f%d = splat(1)", place);
    write_powers(&writer->rates, side, letter, place, -1);
    write_powers(&writer->derivatives, side, letter, place, -1);
    sf_write_both(writer, ";\n");
    for (int i = 0; i < side->count; i++) {
        if (writer->pattern.unknown[side->items[i].species] < 0)
            continue;
        char name[16];
        snprintf(name, sizeof name, "d%c%d_", letter, i);
        sf_write_derivative(writer, "const real %s%d = k%d", name, place, place);
        if (reverse)
            sf_write_derivative(writer, " * K%d", place);
        write_powers(&writer->derivatives, side, letter, place, i);
        sf_write_derivative(writer, ";\n");
        add_terms(writer, net, SF_SUM_JACOBIAN, side->items[i].species, reverse ? -1 : 1, name,
                  place);
    }
}

/* A species' e^(g/RT), or its inverse. */
typedef struct {
    int count;
    sf_species_value items[2 * SF_MAX_SIDE_SPECIES * MOST_MULTIPLIED];
} gibbs_factors;

/* Products and reactants take turns, which keeps the partial products moderate. */
static gibbs_factors interleave(sf_net_change net)
{
    gibbs_factors list = {0};
    for (int sign = 1, idle = 0; idle < 2; sign = -sign) {
        int i = 0;
        while (i < net.count && net.items[i].value * sign <= 0)
            i++;
        idle = i < net.count ? 0 : idle + 1;
        if (i < net.count) {
            list.items[list.count++] = (sf_species_value){net.items[i].species, sign};
            net.items[i].value -= sign;
        }
    }
    return list;
}

static bool stays_in_range(const sf_thermo *thermo, const gibbs_factors *list)
{
    static const double temperatures[] = {SF_COLDEST_RATES, 1e3, 1e4, 1e5};
    for (size_t t = 0; t < sizeof temperatures / sizeof *temperatures; t++) {
        const double temperature = temperatures[t];
        double sum = 0;
        for (int i = 0; i < list->count; i++) {
            const sf_caloric own = sf_species_caloric(thermo, list->items[i].species, temperature);
            const double gibbs = 1 + (own.energy / temperature - own.entropy) / SF_GAS_CONSTANT;
            sum += list->items[i].value * gibbs;
            if (fabs(gibbs) > SF_LARGEST_EXPONENT ||
                (i + 1 < list->count ? fabs(sum) : sum) > SF_LARGEST_EXPONENT)
                return false;
        }
    }
    return true;
}

static void write_net_sum(sf_buffer *text, const sf_net_change *net, const char *array)
{
    for (int i = 0; i < net->count; i++)
        sf_buffer_printf(text, "%s%s * at->%s[%d]", i ? " + " : "", SF_LITERAL(net->items[i].value),
                         array, net->items[i].species);
}

/* Defines K<place> = 1/Kc: a product of the species' exponentials unless that could overflow. */
static void write_equilibrium(sf_kinetics_writer *writer, const sf_net_change *net, int place)
{
    bool whole = true;
    for (int i = 0; i < net->count; i++) {
        writer->in_equilibrium[net->items[i].species] = 1;
        whole = whole && is_multiplied(fabs(net->items[i].value));
    }
    const gibbs_factors list = whole ? interleave(*net) : (gibbs_factors){0};
    sf_write_both(writer, "const real K%d = ", place);
    if (whole && stays_in_range(&writer->thermo, &list)) {
        for (int i = 0; i < list.count; i++)
            sf_write_both(writer, "%sat->%s[%d]", i ? " * " : "",
                          list.items[i].value > 0 ? "raised" : "lowered", list.items[i].species);
    } else {
        sf_write_both(writer, "bounded_exponential(");
        write_net_sum(&writer->rates, net, "gibbs");
        write_net_sum(&writer->derivatives, net, "gibbs");
        sf_write_both(writer, ")");
    }
    sf_write_both(writer, ";\n");
}

/* 1 if two net changes are the same, -1 if they are opposite, else 0. */
static int alignment(const sf_net_change *a, const sf_net_change *b)
{
    int same = 0, opposite = 0;
    for (int i = 0; i < a->count; i++)
        for (int j = 0; j < b->count; j++)
            if (a->items[i].species == b->items[j].species) {
                same += a->items[i].value == b->items[j].value;
                opposite += a->items[i].value == -b->items[j].value;
            }
    return a->count == b->count ? (same == a->count) - (opposite == a->count) : 0;
}

static void write_collider_terms(sf_kinetics_writer *writer, const sf_reaction *reaction,
                                 const sf_net_change *net, int place)
{
    const bool by_pressure =
        reaction->type == SF_REACTION_PLOG || reaction->type == SF_REACTION_CHEBYSHEV;
    const double usual = by_pressure ? 1 : reaction->default_efficiency;
    const int before = writer->term_count;
    add_terms(writer, net, SF_SUM_BY_TOTAL, 0, usual, "m", place);
    for (int i = 0; i < reaction->efficiencies.count; i++) {
        const sf_species_value own = reaction->efficiencies.items[i];
        if (writer->pattern.unknown[own.species] >= 0)
            add_terms(writer, net, SF_SUM_JACOBIAN, own.species, own.value - usual, "m", place);
    }
    if (writer->term_count > before)
        sf_write_derivative(writer, "const real m%d = km%d * n%d;\n", place, place, place);
}

void sf_write_reaction(sf_kinetics_writer *writer, const sf_reaction *reaction, int place,
                       sf_host_reaction *host)
{
    const sf_net_change net = sf_net_change_of(reaction);
    if (net.count == 0)
        return;
    const bool collides = sf_write_coefficient(writer, reaction, place);
    write_side(writer, &net, &reaction->orders, false, place);
    if (reaction->reversible) {
        write_equilibrium(writer, &net, place);
        write_side(writer, &net, &reaction->products, true, place);
        sf_write_both(writer, "const real n%d = f%d - r%d;\n", place, place, place);
    } else {
        sf_write_both(writer, "const real n%d = f%d;\n", place, place);
    }
    sf_write_both(writer, "real q%d = k%d * n%d;\n", place, place, place);

    const bool arrhenius = !collides || reaction->type == SF_REACTION_THIRD_BODY;
    sf_write_derivative(writer, "real t%d = kt%d * %c%d", place, place, arrhenius ? 'q' : 'n',
                        place);
    if (reaction->reversible) {
        sf_write_derivative(writer, " - k%d * r%d * (", place, place);
        write_net_sum(&writer->derivatives, &net, "gibbs_slope");
        sf_write_derivative(writer, ")");
    }
    sf_write_derivative(writer, ";\n");
    if (collides)
        write_collider_terms(writer, reaction, &net, place);

    /* An explicit reverse rate cancels before it is spread over the species, so that its
     * round-off makes no atoms. */
    const int sign = alignment(&net, &host->net);
    if (sign) {
        sf_write_both(writer, "q%d %c= q%d;\n", host->place, sign > 0 ? '+' : '-', place);
        sf_write_derivative(writer, "t%d %c= t%d;\n", host->place, sign > 0 ? '+' : '-', place);
    } else {
        *host = (sf_host_reaction){net, place};
        add_terms(writer, &net, SF_SUM_RATE, 0, 1, "q", place);
        add_terms(writer, &net, SF_SUM_BY_LOG_T, 0, 1, "t", place);
    }
}
