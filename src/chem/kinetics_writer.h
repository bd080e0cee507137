/* What the files that write kinetics source share.
 *
 * Reactions are written in chunks, each a function in two versions: the rates alone, and the rates
 * with their derivatives. Variables end in the reaction's place in its chunk. */
#ifndef SF_CHEM_KINETICS_WRITER_H
#define SF_CHEM_KINETICS_WRITER_H

#include "chem/pattern.h"
#include "chem/source.h"
#include "chem/thermo.h"

typedef struct {
    int count;
    double *values;
} sf_double_list;

/* The arrays that a chunk adds to. */
typedef enum {
    SF_SUM_RATE,
    SF_SUM_BY_LOG_T,
    SF_SUM_BY_TOTAL,
    SF_SUM_JACOBIAN,
    SF_SUMS
} sf_sum;

typedef struct {
    sf_sum sum;
    int index, sequence;
    double weight;
    char variable[32];
} sf_term;

typedef struct {
    const sf_mechanism *mechanism;
    sf_thermo thermo;
    sf_pattern pattern;
    sf_arena arena;
    bool out_of_memory; /* remembered, as a buffer does */

    /* Tables of kernels/rate_laws.h. */
    int *in_equilibrium, *plog_start, plog_starts;
    sf_double_list exponents, plog_terms, plog_log_pressures, chebyshev;
    bool uses_pressure;

    /* The chunk being written. Its factors are T^a e^(-b/T), and its decays e^(a T). */
    sf_buffer rates, derivatives;
    sf_double_list factors, decays;
    sf_term *terms;
    int term_count;
} sf_kinetics_writer;

void sf_list_add(sf_kinetics_writer *writer, sf_double_list *list, double value);
void sf_term_add(sf_kinetics_writer *writer, sf_term term);

/* Text for both versions of the chunk, or for that with derivatives. */
void sf_write_both(sf_kinetics_writer *writer, const char *format, ...) SF_PRINTF(2);
#define sf_write_derivative(writer, ...) sf_buffer_printf(&(writer)->derivatives, __VA_ARGS__)

/* A number, as an argument for %s. */
#define SF_LITERAL(value) (sf_literal(value).text)

/* Defines k<place> and, with derivatives, kt<place>: its derivative by ln T. If it returns true,
 * km<place> is that by the colliders. For Arrhenius laws kt is that of ln k. */
bool sf_write_coefficient(sf_kinetics_writer *writer, const sf_reaction *reaction, int place);

/* Defines the rate of progress and its derivatives, and lists the terms that they make. A reaction
 * with the net change of `*host`, or its opposite, joins that one; else it becomes the host. */
typedef struct {
    sf_net_change net;
    int place;
} sf_host_reaction;

void sf_write_reaction(sf_kinetics_writer *writer, const sf_reaction *reaction, int place,
                       sf_host_reaction *host);

#endif
