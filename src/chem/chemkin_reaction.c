/* The lines of a REACTIONS section. */
#include "chem/chemkin_reaction.h"

#include "base/append.h"
#include "base/log.h"
#include "base/text.h"

#include <string.h>

enum {
    MAX_NUMBERS = 2 + SF_MAX_CHEBYSHEV_ORDER * SF_MAX_CHEBYSHEV_ORDER /* between two slashes */
};

typedef struct {
    sf_draft *draft;
    const sf_chemkin_line *line;
    sf_chemkin_units units; /* of the section */
    sf_chemkin_reaction *written;
} reader;

#define FAIL(r, ...) SF_DRAFT_FAIL((r)->draft, *(r)->line, __VA_ARGS__)

/* Chemkin looks at the first letters alone. */
static sf_status read_units(reader *r, const char *text, sf_chemkin_units *units)
{
    static const struct {
        const char *start;
        sf_chemkin_units units;
    } known[] = {{"CAL", {.activation = 1e3 * SF_CALORIE / SF_GAS_CONSTANT}},
                 {"KCAL", {.activation = 1e6 * SF_CALORIE / SF_GAS_CONSTANT}},
                 {"JOUL", {.activation = 1e3 / SF_GAS_CONSTANT}},
                 {"KJOU", {.activation = 1e6 / SF_GAS_CONSTANT}},
                 {"KELV", {.activation = 1}},
                 {"EVOL", {.activation = SF_ELECTRON_CHARGE / SF_BOLTZMANN}},
                 {"MOLEC", {.volume = 1e-6 * SF_AVOGADRO}},
                 {"MOL", {.volume = 1e-3}}};
    for (text += strspn(text, " \t/"); *text; text += strspn(text, " \t/")) {
        const sf_chemkin_word word = sf_chemkin_next_word(&text);
        if (sf_equal_ignoring_case(word.text, "END"))
            break;
        size_t i = 0;
        while (!sf_starts_ignoring_case(word.text, known[i].start))
            if (++i == sizeof known / sizeof *known)
                return FAIL(r,
                            "unknown unit '%s'; Chemkin has CAL/MOLE, KCAL/MOLE, JOULES/MOLE, "
                            "KJOULES/MOLE, KELVINS, EVOLTS, MOLES and MOLECULES",
                            word.text);
        if (known[i].units.volume > 0) {
            units->volume = known[i].units.volume;
            continue;
        }
        units->activation = known[i].units.activation;
        /* The MOLE of CAL/MOLE says nothing of the rate constants. */
        if (sf_starts_ignoring_case(text, "/MOL") && !sf_starts_ignoring_case(text, "/MOLEC"))
            text += 1 + strcspn(text + 1, " \t/");
    }
    return SF_OK;
}

/* The count, or -1 if there is anything else or there are too many. A comma between digits is no
 * separator, since it could be a decimal one. */
static int scan_numbers(const char *text, double *numbers, int most)
{
    int count = 0;
    for (text += strspn(text, " \t"); *text; text += strspn(text, " \t,")) {
        const size_t length = count < most ? sf_fortran_scan(text, &numbers[count++]) : 0;
        text += length;
        if (!length || (*text && !sf_is_blank(*text) && (*text != ',' || sf_is_digit(text[1]))))
            return -1;
    }
    return count;
}

static sf_status read_numbers(reader *r, const char *keyword, const char *text, int least, int most,
                              double *numbers, int *count)
{
    *count = scan_numbers(text, numbers, most);
    if (*count >= least)
        return SF_OK;
    if (least == most)
        return FAIL(r, "%s takes %d number%s, not '%s'", keyword, least, least > 1 ? "s" : "",
                    text);
    return FAIL(r, "%s takes %d to %d numbers, not '%s'", keyword, least, most, text);
}

static sf_status read_species_value(reader *r, const char *name, const char *text,
                                    sf_species_values *list)
{
    int species = 0, count = 0;
    double value = 0;
    SF_TRY(sf_species_require(r->draft->mechanism, name, r->line->file, r->line->line, &species,
                              r->draft->error));
    SF_TRY(read_numbers(r, name, text, 1, 1, &value, &count));
    const double *earlier = sf_value_of(list, species);
    if (earlier && *earlier != value)
        sf_warn("%s:%ld: '%s' is given two values; the last is used", r->line->file, r->line->line,
                name);
    return sf_draft_set_value(r->draft, list, species, value);
}

static sf_status read_plog(reader *r, const char *text)
{
    sf_reaction *reaction = &r->written->reaction;
    double n[4];
    int count = 0;
    SF_TRY(read_numbers(r, "PLOG", text, 4, 4, n, &count));
    SF_APPEND(r->draft->arena, reaction->plog, reaction->plog_count, r->draft->error,
              (sf_plog_entry){n[0] * SF_ONE_ATMOSPHERE, {n[1], n[2], n[3]}});
    return SF_OK;
}

static sf_status read_chebyshev(reader *r, const char *text)
{
    double numbers[MAX_NUMBERS];
    int count = 0;
    SF_TRY(read_numbers(r, "CHEB", text, 1, MAX_NUMBERS, numbers, &count));
    for (int i = 0; i < count; i++)
        SF_APPEND(r->draft->arena, r->written->chebyshev, r->written->chebyshev_count,
                  r->draft->error, numbers[i]);
    return SF_OK;
}

static sf_status refuse_unsupported(reader *r, const char *word)
{
    static const char *const unsupported[][2] = {{"LT", "Landau-Teller rates"},
                                                 {"RLT", "Landau-Teller rates"},
                                                 {"JAN", "Janev's fits"},
                                                 {"FIT1", "power-series rates"},
                                                 {"TDEP", "rates at a species' own temperature"},
                                                 {"EXCI", "excitation losses"},
                                                 {"MOME", "momentum-transfer rates"},
                                                 {"XSMI", "collision cross-sections"},
                                                 {"HV", "radiation wavelengths"},
                                                 {"USRPROG", "user-programmed rates"},
                                                 {"STICK", "surface reactions"},
                                                 {"COV", "surface reactions"},
                                                 {"LOWMX", "mixture fall-off rules"},
                                                 {"LOWSP", "mixture fall-off rules"}};
    for (size_t i = 0; i < sizeof unsupported / sizeof *unsupported; i++)
        if (sf_equal_ignoring_case(word, unsupported[i][0]))
            return FAIL(r, "%s (%s) are not supported", unsupported[i][1], unsupported[i][0]);
    return SF_OK;
}

/* A keyword or a third body, with the text between its slashes. */
static sf_status read_item(reader *r, const char *word, const char *text)
{
    static const struct {
        const char *name;
        int least, most;
    } keywords[SF_CHEMKIN_KEYWORDS] = {{"LOW", 3, 3},  {"HIGH", 3, 3}, {"REV", 3, 3},
                                       {"TROE", 3, 4}, {"SRI", 3, 5},  {"TCHEB", 2, 2},
                                       {"PCHEB", 2, 2}};
    sf_chemkin_reaction *w = r->written;
    for (int k = 0; k < SF_CHEMKIN_KEYWORDS; k++)
        if (sf_equal_ignoring_case(word, keywords[k].name))
            return w->counts[k] ? FAIL(r, "%s is given twice", keywords[k].name)
                                : read_numbers(r, word, text, keywords[k].least, keywords[k].most,
                                               w->numbers[k], &w->counts[k]);
    if (sf_equal_ignoring_case(word, "PLOG"))
        return read_plog(r, text);
    if (sf_equal_ignoring_case(word, "CHEB"))
        return read_chebyshev(r, text);
    const bool is_forward = sf_equal_ignoring_case(word, "FORD");
    if (is_forward || sf_equal_ignoring_case(word, "RORD")) {
        const sf_chemkin_word name = sf_chemkin_next_word(&text);
        return read_species_value(r, name.text, text,
                                  is_forward ? &w->reaction.orders : &w->reverse_orders);
    }
    if (sf_species_find(r->draft->mechanism, word) < 0)
        SF_TRY(refuse_unsupported(r, word));
    return read_species_value(r, word, text, &w->reaction.efficiencies);
}

/* Where the three numbers that end a reaction's line begin, or null. */
static char *find_arrhenius(char *text, double numbers[3])
{
    enum {
        MOST_WORDS = 6 /* each may have a blank in its exponent */
    };
    char *at = text + strlen(text), *found = NULL;
    for (int word = 0; word < MOST_WORDS && at > text; word++) {
        while (at > text && sf_is_blank(at[-1]))
            at--;
        while (at > text && !sf_is_blank(at[-1]))
            at--;
        double read[3];
        if (scan_numbers(at, read, 3) == 3) {
            found = at;
            memcpy(numbers, read, sizeof read);
        }
    }
    return found;
}

static sf_status read_auxiliary(reader *r)
{
    const char *rest = r->line->text;
    double numbers[3];
    if (!strchr(rest, '/') && find_arrhenius(r->line->text, numbers))
        return FAIL(r, "'%s' has rate coefficients but no equation with =, => or <=>",
                    sf_trim(r->line->text));
    if (!r->written)
        return FAIL(r, "'%s' comes before any reaction", sf_trim(r->line->text));
    while (*(rest += strspn(rest, " \t,"))) {
        const sf_chemkin_word word = sf_chemkin_next_word(&rest);
        const char *inside = NULL;
        SF_TRY(sf_chemkin_slashed(r->draft, r->line, &rest, &inside));
        if (inside && sf_starts_ignoring_case("UNITS", word.text) && strlen(word.text) >= 4) {
            SF_TRY(read_units(r, inside, &r->written->units));
            /* The slash of CAL/MOLE is not the closing one. */
            if (sf_starts_ignoring_case(rest, "MOL")) {
                rest--;
                SF_TRY(sf_chemkin_slashed(r->draft, r->line, &rest, &inside));
                SF_TRY(read_units(r, inside + strcspn(inside, " \t"), &r->written->units));
            }
        } else if (inside) {
            SF_TRY(read_item(r, word.text, inside));
        } else if (sf_starts_ignoring_case(word.text, "DUP")) {
            r->written->reaction.duplicate = true;
        } else if (!sf_equal_ignoring_case(word.text, "END")) {
            SF_TRY(refuse_unsupported(r, word.text));
            return FAIL(r, "unknown keyword '%s', or its /values/ are missing", word.text);
        }
    }
    return SF_OK;
}

static sf_status start_reaction(reader *r, char *text, sf_chemkin_reaction *written)
{
    *written = (sf_chemkin_reaction){.reaction = {.file = r->line->file, .line = r->line->line},
                                     .units = r->units};
    char *numbers = find_arrhenius(text, written->arrhenius);
    if (!numbers)
        return FAIL(r, "'%s' must end in three numbers: A, b and E", sf_trim(text));
    *numbers = '\0';
    written->reaction.equation = sf_trim(text);
    r->written = written;
    return sf_chemkin_equation(r->draft, &written->reaction, &written->collider);
}

/* Joins the lines that & continues, in place: they follow each other in the file's text. */
static char *join_lines(const sf_chemkin_section *section, int *index)
{
    char *text = section->lines[*index].text, *last = text + strlen(text) - 1;
    while (*last == '&' && *index + 1 < section->count) {
        const char *next = section->lines[++*index].text;
        const size_t length = strlen(next);
        *last = ' ';
        memmove(last + 1, next, length + 1);
        last += length;
    }
    return text;
}

sf_status sf_chemkin_reactions(sf_draft *draft, const sf_chemkin_section *section)
{
    reader r = {.draft = draft, .line = &section->header};
    sf_chemkin_reaction written;
    SF_TRY(read_units(&r, "CAL/MOLE MOLES", &r.units));
    SF_TRY(read_units(&r, section->header.text, &r.units));
    for (int i = 0; i < section->count; i++) {
        r.line = &section->lines[i];
        char *text = join_lines(section, &i);
        /* Names have no slash, but may have an equals sign. */
        if (!strchr(text, '=') || (r.written && text[strlen(text) - 1] == '/')) {
            SF_TRY(read_auxiliary(&r));
            continue;
        }
        if (r.written)
            SF_TRY(sf_chemkin_add_reaction(draft, &written));
        SF_TRY(start_reaction(&r, text, &written));
    }
    return r.written ? sf_chemkin_add_reaction(draft, &written) : SF_OK;
}
