#include "chem/kinetics_source.h"

#include "chem/kinetics_writer.h"

#include <stdlib.h>

/* The time to compile a function grows faster than its length. */
#define MOST_IN_ONE_CHUNK 64
#define CHUNK_REACTIONS 24
#define MOST_WITH_INLINED_LAWS 400

#define RATE_ARGUMENTS "const struct conditions *RESTRICT at, const real *RESTRICT C"
#define RATES_SIGNATURE "(" RATE_ARGUMENTS ", real *RESTRICT rate)\n{\n"
#define DERIVATIVES_SIGNATURE                                                                      \
    "(" RATE_ARGUMENTS ", struct rate_derivatives *RESTRICT of, GLOBAL real *RESTRICT J)\n{\n"

static int by_target(const void *left, const void *right)
{
    const sf_term *a = left, *b = right;
    if (a->sum != b->sum)
        return (int)a->sum - (int)b->sum;
    return a->index != b->index ? a->index - b->index : a->sequence - b->sequence;
}

/* One statement for each number that the chunk adds to. The first chunk finds zeros. */
static void write_sums(const sf_kinetics_writer *writer, bool derivatives, bool first_chunk,
                       sf_buffer *text)
{
    static const char *const opening[SF_SUMS] = {"of->rate[", "of->by_log_T[", "of->by_total[",
                                                 "ROW(J, "};
    const sf_term *terms = writer->terms;
    for (int i = 0; i < writer->term_count && (derivatives || terms[i].sum == SF_SUM_RATE);) {
        const sf_term *first = &terms[i];
        sf_buffer_printf(text, "%s%d%c %s= ", derivatives ? opening[first->sum] : "rate[",
                         first->index, first->sum == SF_SUM_JACOBIAN ? ')' : ']',
                         first_chunk ? "" : "+");
        for (;
             i < writer->term_count && terms[i].sum == first->sum && terms[i].index == first->index;
             i++) {
            const double weight = terms[i].weight;
            sf_buffer_printf(text, weight < 0 ? " - " : &terms[i] == first ? "" : " + ");
            if (weight != 1 && weight != -1)
                sf_buffer_printf(text, "%s * ", SF_LITERAL(weight < 0 ? -weight : weight));
            sf_buffer_printf(text, "%s", terms[i].variable);
        }
        sf_buffer_printf(text, ";\n");
    }
}

/* Moves a chunk's exponents to the table, and writes their evaluation into both versions. */
static void write_exponentials(sf_kinetics_writer *writer, sf_double_list *list, const char *name,
                               const char *argument, sf_kinetics_source *source)
{
    sf_buffer *const texts[] = {&source->rates, &source->jacobian};
    for (int i = 0; i < 2 && list->count; i++)
        sf_buffer_printf(
            texts[i], "real %s[%d];\nexponentials(%d, %d, at->%s, at->inverse_T, %s);\n", name,
            list->count / 2, writer->exponents.count / 2, list->count / 2, argument, name);
    for (int i = 0; i < list->count; i++)
        sf_list_add(writer, &writer->exponents, list->values[i]);
    *list = (sf_double_list){0};
}

/* A small mechanism's only chunk sets every number, so that none has to be cleared first. */
static bool writes_all(const sf_kinetics_writer *writer)
{
    const int reactions = writer->mechanism->reaction_count;
    return writer->pattern.dense && reactions > 0 && reactions <= MOST_IN_ONE_CHUNK;
}

static void add_zeros(sf_kinetics_writer *writer)
{
    const int listed = writer->term_count;
    for (sf_sum sum = 0; sum < SF_SUMS; sum++) {
        const int size =
            sum == SF_SUM_JACOBIAN ? writer->pattern.entries : writer->pattern.unknowns;
        for (int index = 0; index < size; index++) {
            bool found = false;
            for (int i = 0; i < listed && !found; i++)
                found = writer->terms[i].sum == sum && writer->terms[i].index == index;
            if (!found)
                sf_term_add(writer, (sf_term){sum, index, 0, 1, "splat(0)"});
        }
    }
}

static void finish_function(sf_kinetics_writer *writer, sf_buffer *body, bool derivatives,
                            int chunk, sf_buffer *text)
{
    sf_buffer_printf(text, "%s", body->text ? body->text : "");
    write_sums(writer, derivatives, chunk == 0, text);
    sf_buffer_printf(text, "}\n\n");
    writer->out_of_memory |= body->failed;
    sf_buffer_free(body);
}

static void write_chunk(sf_kinetics_writer *writer, int chunk, int first, int count,
                        sf_kinetics_source *source)
{
    sf_host_reaction host = {0};
    writer->terms = NULL;
    writer->term_count = 0;
    for (int place = 0; place < count; place++)
        sf_write_reaction(writer, &writer->mechanism->reactions[first + place], place, &host);
    if (writes_all(writer))
        add_zeros(writer);
    if (writer->term_count)
        qsort(writer->terms, (size_t)writer->term_count, sizeof *writer->terms, by_target);
    sf_buffer_printf(&source->rates, "RATES_CHUNK void rates_%d" RATES_SIGNATURE, chunk);
    sf_buffer_printf(&source->jacobian, "CHUNK void derivatives_%d" DERIVATIVES_SIGNATURE, chunk);
    write_exponentials(writer, &writer->factors, "factor", "log_T", source);
    write_exponentials(writer, &writer->decays, "decay", "T", source);
    finish_function(writer, &writer->rates, false, chunk, &source->rates);
    finish_function(writer, &writer->derivatives, true, chunk, &source->jacobian);
}

/* Returns the number of chunks. */
static int write_reactions(sf_kinetics_writer *writer, sf_kinetics_source *source)
{
    const int reactions = writer->mechanism->reaction_count;
    const int size = reactions <= MOST_IN_ONE_CHUNK ? MOST_IN_ONE_CHUNK : CHUNK_REACTIONS;
    const int chunks = (reactions + size - 1) / size;
    for (int chunk = 0; chunk < chunks; chunk++) {
        const int first = chunk * size;
        write_chunk(writer, chunk, first, reactions - first < size ? reactions - first : size,
                    source);
    }
    sf_buffer_printf(&source->rates, "INLINE void all_rates" RATES_SIGNATURE);
    sf_buffer_printf(&source->jacobian, "INLINE void all_derivatives" DERIVATIVES_SIGNATURE);
    for (int chunk = 0; chunk < chunks; chunk++) {
        sf_buffer_printf(&source->rates, "rates_%d(at, C, rate);\n", chunk);
        sf_buffer_printf(&source->jacobian, "derivatives_%d(at, C, of, J);\n", chunk);
    }
    sf_buffer_printf(&source->rates, "}\n");
    sf_buffer_printf(&source->jacobian, "}\n");
    return chunks;
}

static void write_law_tables(sf_kinetics_writer *writer, int chunks, sf_buffer *text)
{
    const sf_pattern *pattern = &writer->pattern;
    sf_buffer_printf(text,
                     "#define SF_UNKNOWNS %d\n#define SF_DENSE %d\n#define SF_REACTION_CHUNKS %d\n"
                     "#define SF_INLINE_LAWS %d\n#define SF_USES_PRESSURE %d\n",
                     pattern->unknowns, pattern->dense, chunks,
                     writer->mechanism->reaction_count <= MOST_WITH_INLINED_LAWS,
                     writer->uses_pressure);
    sf_buffer_printf(text, "#define SF_WRITES_ALL %d\n", writes_all(writer));
    sf_source_integers(text, "unknown_species", pattern->species, pattern->unknowns);
    sf_source_integers(text, "in_equilibrium", writer->in_equilibrium,
                       writer->mechanism->species_count);
    sf_source_doubles(text, "factor_exponent", writer->exponents.values,
                      writer->exponents.count / 2, 2);
    writer->plog_start[writer->plog_starts] = writer->plog_terms.count / 4;
    sf_source_integers(text, "plog_start", writer->plog_start, writer->plog_starts + 1);
    sf_source_doubles(text, "plog_log_pressure", writer->plog_log_pressures.values,
                      writer->plog_log_pressures.count, 0);
    sf_source_doubles(text, "plog_term", writer->plog_terms.values, writer->plog_terms.count / 4,
                      4);
    sf_source_doubles(text, "chebyshev_table", writer->chebyshev.values, writer->chebyshev.count,
                      0);
}

/* The matrix, and the atoms of the unknowns, for the elements that any of them has. */
static sf_status write_solver_tables(sf_kinetics_writer *writer, sf_buffer *text, sf_error *error)
{
    const sf_pattern *pattern = &writer->pattern;
    const sf_mechanism *mechanism = writer->mechanism;
    int used[SF_MAX_ELEMENTS] = {0}, count = 0;
    for (int e = 0; e < mechanism->element_count; e++) {
        bool occurs = false;
        for (int u = 0; u < pattern->unknowns; u++)
            occurs = occurs || mechanism->species[pattern->species[u]].atoms[e] != 0;
        if (occurs)
            used[count++] = e;
    }
    const int columns = count ? count : 1;
    double *atoms, *inverse_mass;
    SF_NEW(&writer->arena, atoms, pattern->unknowns * columns, error);
    SF_NEW(&writer->arena, inverse_mass, pattern->unknowns, error);
    for (int u = 0; u < pattern->unknowns; u++) {
        const sf_species *species = &mechanism->species[pattern->species[u]];
        inverse_mass[u] = 1 / species->molar_mass;
        for (int e = 0; e < count; e++)
            atoms[u * columns + e] = species->atoms[used[e]];
    }
    sf_buffer_printf(text, "#define SF_ELEMENTS %d\n#define SF_ENTRIES %d\n", columns,
                     pattern->entries);
    sf_source_doubles(text, "unknown_atoms", atoms, pattern->unknowns, columns);
    sf_source_doubles(text, "unknown_inverse_mass", inverse_mass, pattern->unknowns, 0);
    if (!pattern->dense) {
        sf_source_integers(text, "row_start", pattern->row_start, pattern->order + 1);
        sf_source_integers(text, "diagonal_place", pattern->diagonal, pattern->order);
        sf_source_integers(text, "entry_column", pattern->column, pattern->entries);
        sf_buffer_printf(text, "#define SF_PANEL_ROWS %d\n#define SF_PANELS %d\n", SF_PANEL_ROWS,
                         pattern->panels);
        sf_source_integers(text, "upper_start", pattern->upper_start, pattern->order);
        sf_source_integers(text, "upper_row", pattern->upper_row, pattern->uppers);
        sf_source_integers(text, "upper_entry", pattern->upper_entry, pattern->uppers);
    }
    return SF_OK;
}

static sf_status write_all(sf_kinetics_writer *writer, bool smooth, sf_kinetics_source *source,
                           sf_error *error)
{
    const sf_mechanism *mechanism = writer->mechanism;
    SF_TRY(sf_thermo_create(mechanism, smooth, &writer->thermo, error));
    SF_TRY(sf_pattern_create(mechanism, &writer->arena, &writer->pattern, error));
    size_t plog_entries = 0;
    for (int r = 0; r < mechanism->reaction_count; r++)
        plog_entries += (size_t)mechanism->reactions[r].plog_count;
    SF_NEW(&writer->arena, writer->plog_start, plog_entries + 1, error);
    SF_NEW(&writer->arena, writer->in_equilibrium, mechanism->species_count, error);

    write_law_tables(writer, write_reactions(writer, source), &source->tables);
    SF_TRY(write_solver_tables(writer, &source->jacobian, error));
    source->unknowns = writer->pattern.unknowns;
    source->entries = writer->pattern.entries;
    if (writer->out_of_memory)
        return SF_OUT_OF_MEMORY(error);
    SF_TRY(sf_buffer_check(&source->tables, error));
    SF_TRY(sf_buffer_check(&source->rates, error));
    return sf_buffer_check(&source->jacobian, error);
}

sf_status sf_kinetics_source_create(const sf_mechanism *mechanism, bool smooth,
                                    sf_kinetics_source *source, sf_error *error)
{
    *source = (sf_kinetics_source){0};
    sf_kinetics_writer writer = {.mechanism = mechanism};
    const sf_status status = write_all(&writer, smooth, source, error);
    sf_thermo_free(&writer.thermo);
    sf_arena_free(&writer.arena);
    return status;
}

void sf_kinetics_source_free(sf_kinetics_source *source)
{
    sf_buffer_free(&source->tables);
    sf_buffer_free(&source->rates);
    sf_buffer_free(&source->jacobian);
}
