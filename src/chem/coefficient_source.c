/* Writes the forward rate coefficient of each type of reaction. */
#include "chem/kinetics_writer.h"
#include "kernels/chemistry_layout.h"

#include <math.h>
#include <stdio.h>

/* A term of Fcent is dropped, or taken as constant, if it is so to round-off up to here, in K. */
#define HOTTEST 1e6

typedef struct {
    char text[128];
} expression;

/* The place of a pair of exponents in a chunk's list; equal pairs are evaluated once. */
static int find_or_add(sf_kinetics_writer *writer, sf_double_list *list, double a, double b)
{
    for (int i = 0; i + 1 < list->count; i += 2)
        if (list->values[i] == a && list->values[i + 1] == b)
            return i / 2;
    sf_list_add(writer, list, a);
    sf_list_add(writer, list, b);
    return list->count / 2 - 1;
}

static expression arrhenius_value(sf_kinetics_writer *writer, sf_arrhenius law)
{
    expression e;
    if (law.exponent == 0 && law.activation_temperature == 0)
        snprintf(e.text, sizeof e.text, "splat(%s)", SF_LITERAL(law.factor));
    else
        snprintf(e.text, sizeof e.text, "%s * factor[%d]", SF_LITERAL(law.factor),
                 find_or_add(writer, &writer->factors, law.exponent, law.activation_temperature));
    return e;
}

/* d ln k / d ln T */
static expression arrhenius_slope(sf_arrhenius law)
{
    expression e;
    if (law.activation_temperature == 0)
        snprintf(e.text, sizeof e.text, "splat(%s)", SF_LITERAL(law.exponent));
    else
        snprintf(e.text, sizeof e.text, "(%s + %s * at->inverse_T)", SF_LITERAL(law.exponent),
                 SF_LITERAL(law.activation_temperature));
    return e;
}

static void write_colliders(sf_kinetics_writer *writer, const sf_reaction *reaction, int place)
{
    const double usual = reaction->default_efficiency;
    sf_write_both(writer, "const real M%d = %s * at->total", place, SF_LITERAL(usual));
    for (int i = 0; i < reaction->efficiencies.count; i++) {
        const sf_species_value own = reaction->efficiencies.items[i];
        if (own.value != usual)
            sf_write_both(writer, " + %s * C[%d]", SF_LITERAL(own.value - usual), own.species);
    }
    sf_write_both(writer, ";\n");
}

/* A sum of terms in T, with its derivative by ln T. */
typedef struct {
    double constant;
    sf_buffer value, slope;
} centre;

static void add_decay(sf_kinetics_writer *writer, centre *sum, double weight, double temperature)
{
    if (weight == 0 || (temperature >= 0 && temperature < SF_COLDEST_RATES / SF_LARGEST_EXPONENT))
        return;
    if (fabs(temperature) > HOTTEST * 1e16) {
        sum->constant += weight;
        return;
    }
    const int index = find_or_add(writer, &writer->decays, -1 / temperature, 0);
    sf_buffer_printf(&sum->value, " + %s * decay[%d]", SF_LITERAL(weight), index);
    sf_buffer_printf(&sum->slope, " + %s * at->T * decay[%d]", SF_LITERAL(-weight / temperature),
                     index);
}

static void add_arrhenius(sf_kinetics_writer *writer, centre *sum, sf_arrhenius law)
{
    if (law.factor == 0 || law.activation_temperature > HOTTEST * SF_LARGEST_EXPONENT)
        return;
    const expression value = arrhenius_value(writer, law);
    sf_buffer_printf(&sum->value, " + %s", value.text);
    sf_buffer_printf(&sum->slope, " + %s * %s", value.text, arrhenius_slope(law).text);
}

/* Writes the logarithm of Fcent, or of SRI's base, as an argument. */
static void write_centre(sf_kinetics_writer *writer, const sf_reaction *reaction)
{
    const double *p = reaction->broadening_parameters;
    centre sum = {0};
    if (reaction->broadening == SF_BROADENING_TROE) {
        add_decay(writer, &sum, 1 - p[0], p[1]);
        add_decay(writer, &sum, p[0], p[2]);
        add_arrhenius(writer, &sum, (sf_arrhenius){p[3] != 0, 0, p[3]});
    } else if (reaction->broadening == SF_BROADENING_SRI) {
        add_arrhenius(writer, &sum, (sf_arrhenius){p[0], 0, p[1]});
        add_decay(writer, &sum, 1, p[2]);
    } else if (reaction->broadening == SF_BROADENING_TSANG) {
        sum.constant = p[0];
        add_arrhenius(writer, &sum, (sf_arrhenius){p[1], 1, 0});
    }
    if (sum.value.text && sum.slope.text)
        sf_write_both(writer, "graded_logarithm(%s%s, %s)", SF_LITERAL(sum.constant),
                      sum.value.text, sum.slope.text + sizeof " +");
    else
        sf_write_both(writer, "graded_as(splat(%s), splat(0))",
                      SF_LITERAL(log(fmax(sum.constant, 1e-300))));
    writer->out_of_memory |= sum.value.failed || sum.slope.failed;
    sf_buffer_free(&sum.value);
    sf_buffer_free(&sum.slope);
}

static void write_falloff(sf_kinetics_writer *writer, const sf_reaction *reaction, int place)
{
    sf_arrhenius low = reaction->low;
    const sf_arrhenius high = reaction->high;
    const sf_arrhenius ratio = {high.factor == 0 ? 0 : low.factor / high.factor,
                                low.exponent - high.exponent,
                                low.activation_temperature - high.activation_temperature};
    const char *blending = reaction->broadening == SF_BROADENING_LINDEMANN ? "LINDEMANN" : "TROE";
    if (high.factor == 0)
        low.factor = 0;
    if (reaction->broadening == SF_BROADENING_SRI) {
        blending = "SRI";
        low.factor *= reaction->broadening_parameters[3];
        low.exponent += reaction->broadening_parameters[4];
    }
    write_colliders(writer, reaction, place);
    sf_write_both(writer, "const struct coefficient law%d = falloff(%s, %d, graded_as(%s, %s),\n",
                  place, blending, reaction->type == SF_REACTION_ACTIVATED,
                  arrhenius_value(writer, low).text, arrhenius_slope(low).text);
    sf_write_both(writer, "graded_as(%s, %s), ", arrhenius_value(writer, ratio).text,
                  arrhenius_slope(ratio).text);
    write_centre(writer, reaction);
    sf_write_both(writer, ", M%d, at->trace);\n", place);
}

static void write_plog(sf_kinetics_writer *writer, const sf_reaction *reaction, int place)
{
    const int first = writer->plog_log_pressures.count;
    /* One of a duplicate pair can be negative throughout. Its magnitude is interpolated. */
    double sign = -1;
    for (int i = 0; i < reaction->plog_count; i++)
        if (reaction->plog[i].rate.factor > 0)
            sign = 1;
    for (int i = 0; i < reaction->plog_count; i++) {
        const sf_plog_entry *entry = &reaction->plog[i];
        const double factor = sign * entry->rate.factor;
        if (i == 0 || entry->pressure != entry[-1].pressure) {
            writer->plog_start[writer->plog_starts++] = writer->plog_terms.count / 4;
            sf_list_add(writer, &writer->plog_log_pressures, log(entry->pressure));
        }
        sf_list_add(writer, &writer->plog_terms, (factor > 0) - (factor < 0));
        sf_list_add(writer, &writer->plog_terms, factor == 0 ? 0 : log(fabs(factor)));
        sf_list_add(writer, &writer->plog_terms, entry->rate.exponent);
        sf_list_add(writer, &writer->plog_terms, entry->rate.activation_temperature);
    }
    sf_write_both(writer, "const struct coefficient law%d = plog(at, %d, %d, %s);\n", place, first,
                  writer->plog_log_pressures.count - 1, SF_LITERAL(sign));
}

/* The slope and the offset that take low to -1 and high to 1. */
static void add_map(sf_kinetics_writer *writer, double low, double high)
{
    sf_list_add(writer, &writer->chebyshev, 2 / (high - low));
    sf_list_add(writer, &writer->chebyshev, -(high + low) / (high - low));
}

static void write_chebyshev(sf_kinetics_writer *writer, const sf_chebyshev *fit, int place)
{
    sf_write_both(writer, "const struct coefficient law%d = chebyshev(at, %d, %d, %d);\n", place,
                  writer->chebyshev.count, fit->temperature_count, fit->pressure_count);
    add_map(writer, 1 / fit->min_temperature, 1 / fit->max_temperature);
    add_map(writer, log(fit->min_pressure), log(fit->max_pressure));
    for (int i = 0; i < fit->temperature_count * fit->pressure_count; i++)
        sf_list_add(writer, &writer->chebyshev, M_LN10 * fit->coefficients[i]);
}

bool sf_write_coefficient(sf_kinetics_writer *writer, const sf_reaction *reaction, int place)
{
    if (reaction->type == SF_REACTION_ELEMENTARY || reaction->type == SF_REACTION_THIRD_BODY) {
        const bool collides = reaction->type == SF_REACTION_THIRD_BODY;
        sf_write_both(writer, "const real k%s%d = %s;\n", collides ? "m" : "", place,
                      arrhenius_value(writer, reaction->rate).text);
        if (collides) {
            write_colliders(writer, reaction, place);
            sf_write_both(writer, "const real k%d = km%d * M%d;\n", place, place, place);
        }
        sf_write_derivative(writer, "const real kt%d = %s;\n", place,
                            arrhenius_slope(reaction->rate).text);
        return collides;
    }
    if (reaction->type == SF_REACTION_PLOG)
        write_plog(writer, reaction, place);
    else if (reaction->type == SF_REACTION_CHEBYSHEV)
        write_chebyshev(writer, &reaction->chebyshev, place);
    else
        write_falloff(writer, reaction, place);
    writer->uses_pressure |=
        reaction->type == SF_REACTION_PLOG || reaction->type == SF_REACTION_CHEBYSHEV;
    sf_write_both(writer, "const real k%d = law%d.value;\n", place, place);
    sf_write_derivative(writer, "const real kt%d = law%d.by_log_T, km%d = law%d.by_colliders;\n",
                        place, place, place, place);
    return true;
}
