/* Chemkin's thermodynamic data, in fixed columns: NASA-7 entries, and NASA-9 ones as CEA has them.
 * Only the entries in use are judged, since databases hold many a damaged one. */
#include "base/text.h"
#include "chem/chemkin.h"

#include <math.h>
#include <string.h>

typedef struct {
    sf_draft *draft;
    sf_species *species;
    const sf_chemkin_line *lines; /* from the entry's first to the section's end */
    int count;
    bool declared_only;
    double defaults[3]; /* low, middle and high temperature; 0 if there are none */
} reader;

#define FAIL(r, index, ...) SF_DRAFT_FAIL((r)->draft, (r)->lines[index], __VA_ARGS__)

/* Columns count characters from 1, not bytes. */
static const char *from_column(const char *text, int column)
{
    for (; *text && column > 1; column--)
        do
            text++;
        while ((*text & 0xc0) == 0x80);
    return text;
}

/* At most 32 columns, without the blanks around them. */
static sf_chemkin_word field(const sf_chemkin_line *line, int column, int width)
{
    const char *start = from_column(line->text, column), *end = from_column(start, width + 1);
    while (start < end && sf_is_blank(*start))
        start++;
    while (start < end && sf_is_blank(end[-1]))
        end--;
    sf_chemkin_word word = {""};
    memcpy(word.text, start, (size_t)(end - start));
    return word;
}

static bool is_letter(char c)
{
    return sf_upper(c) >= 'A' && sf_upper(c) <= 'Z';
}

static bool starts_with_coefficient(const sf_chemkin_line *line)
{
    double value = 0;
    const char *text = line->text + strspn(line->text, " \t");
    return sf_fortran_scan(text, &value) >= 8;
}

static bool is_continued(const sf_chemkin_line *line)
{
    return line->text[strlen(line->text) - 1] == '&';
}

/* Its third line lists the powers of T. */
static bool is_nasa9(const sf_chemkin_line *lines, int count)
{
    return count > 2 && !strcmp(field(&lines[2], 24, 5).text, "-2.0") &&
           !starts_with_coefficient(&lines[1]);
}

/* The species whose entry starts at that line, or null. */
static const char *name_at(const sf_chemkin_section *section, int index, sf_chemkin_word *word)
{
    const sf_chemkin_line *lines = section->lines + index;
    const int count = section->count - index;
    const char *text = lines->text;
    const size_t indent = strspn(text, " \t");
    double number = 0;
    *word = sf_chemkin_next_word(&text);
    if (starts_with_coefficient(lines) || sf_fortran_parse(word->text, &number))
        return NULL;
    if (is_nasa9(lines, count))
        return word->text;
    /* A long name touches the first element. */
    word->text[indent < 24 ? from_column(word->text, 25 - (int)indent) - word->text : 0] = '\0';
    const bool is_long = *from_column(lines->text, 46);
    const bool leads = count > 1 && starts_with_coefficient(&lines[1]);
    return is_long && (leads || is_continued(lines) || *from_column(lines->text, 80) == '1') &&
                   *word->text
               ? word->text
               : NULL;
}

static sf_status read_number(reader *r, int index, int column, int width, double *value)
{
    const sf_chemkin_word word = field(&r->lines[index], column, width);
    if (!sf_fortran_parse(word.text, value))
        return FAIL(r, index,
                    "the thermo entry of '%s' needs a number in columns %d to %d, not '%s'",
                    r->species->name, column, column + width - 1, word.text);
    return SF_OK;
}

static sf_status add_atoms(reader *r, int index, const char *symbol, double count)
{
    const sf_place at = {r->lines[index].file, r->lines[index].line};
    return sf_draft_add_atoms(r->draft, at, r->species, symbol, count, r->declared_only);
}

/* A symbol in two columns and a count in the rest. Unused ones are blank, or padded with zeros. */
static sf_status read_atoms(reader *r, int index, int column, int width)
{
    const sf_chemkin_word symbol = field(&r->lines[index], column, 2);
    const sf_chemkin_word written = field(&r->lines[index], column + 2, width - 2);
    double count = 0;
    const bool is_number = !*written.text || sf_fortran_parse(written.text, &count);
    const bool is_early_phase = column == 40 && !*symbol.text && sf_upper(*written.text) == 'G';
    if ((is_number && count == 0) || is_early_phase)
        return SF_OK;
    if (!is_number || !*symbol.text || sf_is_digit(*symbol.text))
        return FAIL(r, index,
                    "cannot read the composition of '%s': columns %d to %d hold '%s', where an "
                    "element takes 2 columns and its count %d",
                    r->species->name, column, column + width - 1,
                    field(&r->lines[index], column, width).text, width - 2);
    return add_atoms(r, index, symbol.text, count);
}

/* Pairs of a symbol and a count, as large molecules need. Sets `rest` to what follows them. */
static sf_status read_free_atoms(reader *r, int index, const char **rest)
{
    for (;;) {
        const char *text = *rest + strspn(*rest, " \t");
        const size_t letters = is_letter(text[0]) ? 1 + is_letter(text[1]) : 0;
        const char *number = text + letters + strspn(text + letters, " \t");
        double count = 0;
        const size_t length = letters ? sf_fortran_scan(number, &count) : 0;
        if (!length)
            return SF_OK;
        char symbol[3] = "";
        memcpy(symbol, text, letters);
        const int known = sf_draft_find_element(r->draft, symbol);
        if (known >= 0)
            r->species->atoms[known] = 0;
        SF_TRY(add_atoms(r, index, symbol, count));
        *rest = number + length;
    }
}

/* Gives the index of the first line of coefficients. */
static sf_status read_nasa7_composition(reader *r, int *first)
{
    for (*first = 1; *first < r->count && is_continued(&r->lines[*first - 1]); ++*first) {
        const char *rest = r->lines[*first].text;
        SF_TRY(read_free_atoms(r, *first, &rest));
        if (rest[strspn(rest, " \t&")])
            return FAIL(r, *first, "cannot read the composition of '%s' at '%.40s'",
                        r->species->name, rest);
    }
    if (*first > 1)
        return SF_OK;
    for (int column = 25; column < 45; column += 5)
        SF_TRY(read_atoms(r, 0, column, 5));
    if (is_letter(*from_column(r->lines->text, 74)))
        SF_TRY(read_atoms(r, 0, 74, 5));
    const char *beyond = from_column(r->lines->text, 81);
    return read_free_atoms(r, 0, &beyond);
}

/* Low, middle and high. */
static sf_status read_nasa7_temperatures(reader *r, double temperatures[3])
{
    memcpy(temperatures, r->defaults, sizeof r->defaults);
    for (int i = 0; i < 2; i++)
        if (*field(r->lines, 46 + 10 * i, 10).text || !r->defaults[1])
            SF_TRY(read_number(r, 0, 46 + 10 * i, 10, &temperatures[2 * i]));
    /* Burcat's tables put a grade and the molar mass here. */
    const sf_chemkin_word middle =
        field(r->lines, 66, is_letter(*from_column(r->lines->text, 74)) ? 8 : 10);
    const char *text = middle.text;
    const sf_chemkin_word word = sf_chemkin_next_word(&text);
    double given = 0;
    if (*word.text && !is_letter(*word.text) && !sf_fortran_parse(word.text, &given))
        return read_number(r, 0, 66, 10, &given);
    if (given != 0)
        temperatures[1] = given;
    if (temperatures[1] == 0)
        return FAIL(r, 0, "'%s' has no middle temperature, and its section no default",
                    r->species->name);
    return SF_OK;
}

/* The seven of the upper range, then those of the lower one. */
static sf_status read_nasa7_coefficients(reader *r, int first, double a[14])
{
    const char *name = r->species->name;
    char mark = 0;
    for (int row = 0; row < 3; row++) {
        const int index = first + row;
        if (index >= r->count)
            return FAIL(r, 0, "the thermo entry of '%s' needs three lines of coefficients", name);
        mark = *from_column(r->lines[index].text, 80);
        if (sf_is_digit(mark) && mark != '2' + row)
            return FAIL(r, index, "line %d of the thermo entry of '%s' is numbered %c", row + 2,
                        name, mark);
        for (int i = 0; i < 5 && 5 * row + i < 14; i++)
            SF_TRY(read_number(r, index, 1 + 15 * i, 15, &a[5 * row + i]));
        if (row < 2 && sf_is_digit(*from_column(r->lines[index].text, 76)))
            return FAIL(r, index, "a coefficient of '%s' runs past column 75", name);
    }
    if (mark != '4' && first + 3 < r->count && starts_with_coefficient(&r->lines[first + 3]))
        return FAIL(r, first + 3, "the thermo entry of '%s' has too many lines", name);
    return SF_OK;
}

static void add_piece(sf_species *species, double low, double high, const double a[7])
{
    sf_thermo_piece *piece = &species->pieces[species->piece_count++];
    *piece = (sf_thermo_piece){.low = low, .high = high};
    memcpy(piece->a + 2, a, 7 * sizeof *a);
}

static sf_status read_nasa7(reader *r)
{
    int first = 0;
    double t[3], a[14];
    SF_TRY(read_nasa7_composition(r, &first));
    SF_TRY(read_nasa7_temperatures(r, t));
    SF_TRY(read_nasa7_coefficients(r, first, a));
    const double *upper = a, *lower = a + 7;
    bool alike = true, has_upper = false, has_lower = false;
    for (int i = 0; i < 7; i++) {
        alike &= upper[i] == lower[i];
        has_upper |= upper[i] != 0;
        has_lower |= lower[i] != 0;
    }
    SF_NEW(r->draft->arena, r->species->pieces, 2, r->draft->error);
    if (!alike && t[0] < t[1] && t[1] < t[2]) {
        add_piece(r->species, t[0], t[1], lower);
        add_piece(r->species, t[1], t[2], upper);
    } else if (alike || !has_upper || !has_lower) {
        add_piece(r->species, t[0], t[2], has_upper ? upper : lower);
    } else if (t[1] != t[0] && t[1] != t[2]) {
        add_piece(r->species, fmin(t[0], t[1]), fmax(t[1], t[2]), t[1] < t[0] ? upper : lower);
    } else {
        return FAIL(r, 0, "'%s' has one temperature range but two different sets of coefficients",
                    r->species->name);
    }
    return SF_OK;
}

static sf_status read_nasa9_piece(reader *r, int index, sf_thermo_piece *piece)
{
    SF_TRY(read_number(r, index, 1, 11, &piece->low));
    SF_TRY(read_number(r, index, 12, 11, &piece->high));
    for (int i = 0; i < 7; i++) {
        double power = 0;
        SF_TRY(read_number(r, index, 24 + 5 * i, 5, &power));
        if (power != i - 2)
            return FAIL(r, index, "the powers of T of '%s' must run from -2 to 4",
                        r->species->name);
    }
    for (int i = 0; i < 9; i++) {
        const int slot = i < 7 ? i : i + 1; /* the eighth is unused */
        SF_TRY(read_number(r, index + 1 + slot / 5, 1 + 16 * (slot % 5), 16, &piece->a[i]));
    }
    return SF_OK;
}

static sf_status read_nasa9(reader *r)
{
    double ranges = 0;
    SF_TRY(read_number(r, 1, 1, 2, &ranges));
    if (ranges < 1 || ranges > SF_MAX_THERMO_PIECES || 2 + 3 * ranges > r->count)
        return FAIL(r, 1, "'%s' needs 1 to %d temperature ranges, with three lines for each",
                    r->species->name, SF_MAX_THERMO_PIECES);
    for (int column = 11; column < 51; column += 8)
        SF_TRY(read_atoms(r, 1, column, 8));
    r->species->piece_count = (int)ranges;
    SF_NEW(r->draft->arena, r->species->pieces, r->species->piece_count, r->draft->error);
    for (int i = 0; i < r->species->piece_count; i++)
        SF_TRY(read_nasa9_piece(r, 2 + 3 * i, &r->species->pieces[i]));
    return SF_OK;
}

static void read_defaults(const sf_chemkin_section *section, double defaults[3])
{
    const char *text = section->count ? section->lines->text : "";
    double read[3];
    for (int i = 0; i < 3; i++)
        if (!sf_fortran_parse(sf_chemkin_next_word(&text).text, &read[i]))
            return;
    memcpy(defaults, read, sizeof read);
}

static sf_status declare_all(sf_draft *draft, const sf_chemkin_section *section)
{
    for (int i = 0; i < section->count; i++) {
        const sf_place at = {section->lines[i].file, section->lines[i].line};
        sf_chemkin_word word;
        sf_species *species = NULL;
        if (name_at(section, i, &word))
            SF_TRY(sf_draft_add_species(draft, at, word.text, &species));
    }
    return SF_OK;
}

sf_status sf_chemkin_thermo(sf_draft *draft, const sf_chemkin_sections *sections)
{
    const sf_mechanism *m = draft->mechanism;
    reader common = {.draft = draft, .declared_only = m->element_count > 0};
    const bool undeclared = m->species_count == 0;
    for (int s = 0; s < sections->count; s++) {
        read_defaults(&sections->items[s], common.defaults);
        if (undeclared)
            SF_TRY(declare_all(draft, &sections->items[s]));
    }
    sf_chemkin_entry *entries = NULL;
    SF_TRY(sf_chemkin_choose(draft, sections, "thermo", name_at, &entries));
    for (int k = 0; k < m->species_count; k++) {
        const sf_chemkin_section *section = entries[k].section;
        if (!section)
            continue;
        reader r = common;
        r.species = &m->species[k];
        r.lines = section->lines + entries[k].index;
        r.count = section->count - entries[k].index;
        r.species->file = r.lines->file;
        r.species->line = r.lines->line;
        read_defaults(section, r.defaults);
        SF_TRY(is_nasa9(r.lines, r.count) ? read_nasa9(&r) : read_nasa7(&r));
    }
    return SF_OK;
}
