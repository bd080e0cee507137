/* A Chemkin equation. Blanks are optional and names may hold +, =, brackets and leading digits,
 * so it is split by trying the declared names, the longest first, and backing out of dead ends. */
#include "base/log.h"
#include "base/number.h"
#include "base/text.h"
#include "chem/chemkin.h"

#include <string.h>

enum {
    MAX_LENGTH = 1000,
    MAX_NUMBER_LENGTH = 32,
    ANY_SPECIES = -1, /* M */
    PHOTON = -2,
    UNKNOWN = -3
};

typedef struct {
    int side, species;
    bool bracketed;
    double coefficient;
} term;

typedef struct {
    const sf_mechanism *mechanism;
    const char *text;
    term terms[MAX_LENGTH / 2 + 1];
    int count;
    bool reversible;
    bool dead_end[2][MAX_LENGTH + 1]; /* by side, the places after a term that lead nowhere */
    const char *furthest;             /* term that was tried */
} splitter;

static const char *skip_blanks(const char *at)
{
    return at + strspn(at, " \t");
}

static int identify(const splitter *s, const char *at, size_t length)
{
    char name[SF_MAX_NAME_BYTES + 1] = "";
    memcpy(name, at, length);
    const int species = sf_species_find(s->mechanism, name);
    if (species >= 0)
        return species;
    if (sf_equal_ignoring_case(name, "M"))
        return ANY_SPECIES;
    return sf_equal_ignoring_case(name, "HV") ? PHOTON : UNKNOWN;
}

static bool split_rest(splitter *s, const char *at, int side);

/* Each of the split functions says whether the whole remainder could be read. */
static bool split_name(splitter *s, const char *at, term found)
{
    const size_t longest = strcspn(at, " \t");
    for (size_t length = longest < SF_MAX_NAME_BYTES ? longest : SF_MAX_NAME_BYTES; length > 0;
         length--) {
        const char *next = skip_blanks(at + length);
        if (found.bracketed ? *next != ')' : length < longest && !strchr("+=<(", *next))
            continue;
        found.species = identify(s, at, length);
        if (found.species == UNKNOWN)
            continue;
        s->terms[s->count++] = found;
        if (split_rest(s, next + found.bracketed, found.side))
            return true;
        s->count--;
    }
    return false;
}

static bool split_term(splitter *s, const char *at, int side)
{
    at = skip_blanks(at);
    if (at > s->furthest)
        s->furthest = at;
    term found = {.side = side, .coefficient = 1};
    if (split_name(s, at, found))
        return true;
    double number = 0;
    const size_t longest = *at == '+' || *at == '-' ? 0 : sf_number_scan(at, &number);
    for (size_t length = 1; length <= longest && length <= MAX_NUMBER_LENGTH; length++) {
        char digits[MAX_NUMBER_LENGTH + 1] = "";
        if (sf_number_parse(memcpy(digits, at, length), &found.coefficient) &&
            split_name(s, skip_blanks(at + length), found))
            return true;
    }
    return false;
}

static bool split_rest(splitter *s, const char *at, int side)
{
    at = skip_blanks(at);
    if (!*at)
        return side == 1;
    bool *tried = &s->dead_end[side][at - s->text];
    if (*tried)
        return false;
    *tried = true;
    if (*at == '+')
        return split_term(s, at + 1, side);
    if (*at == '(' && *skip_blanks(at + 1) == '+') {
        const char *name = skip_blanks(skip_blanks(at + 1) + 1);
        if (name > s->furthest)
            s->furthest = name;
        return split_name(s, name, (term){.side = side, .bracketed = true, .coefficient = 1});
    }
    const size_t arrow = !strncmp(at, "<=>", 3) ? 3 : !strncmp(at, "=>", 2) ? 2 : *at == '=';
    if (side == 1 || !arrow)
        return false;
    s->reversible = arrow != 2;
    return split_term(s, at + arrow, 1);
}

static sf_status explain_failure(sf_draft *draft, const splitter *s, const sf_reaction *r)
{
    const char *at = s->furthest;
    if (strchr("=<", *at))
        return SF_DRAFT_FAIL(draft, *r, "'%s' lacks %s", r->equation,
                             at == s->text ? "reactants" : "a species");
    double coefficient = 0;
    const char *name = skip_blanks(at + sf_number_scan(at, &coefficient));
    size_t length = strcspn(name, " \t+=<");
    if (length && name[length - 1] == '(')
        length--;
    if (length && name[length - 1] == ')' && !memchr(name, '(', length))
        length--;
    char word[SF_MAX_NAME_BYTES + 1] = "";
    int species = 0;
    if (length && length < sizeof word && identify(s, name, length) == UNKNOWN)
        SF_TRY(sf_species_require(s->mechanism, memcpy(word, name, length), r->file, r->line,
                                  &species, draft->error));
    return SF_DRAFT_FAIL(draft, *r, "cannot read the equation '%s' at '%s'", r->equation, at);
}

static sf_status drop_photon(sf_draft *draft, sf_reaction *r, const term *photon)
{
    if (photon->side == 0 || photon->bracketed)
        return SF_DRAFT_FAIL(draft, *r, "'%s' absorbs a photon; photolysis is not supported",
                             r->equation);
    if (r->reversible)
        sf_warn("%s:%ld: '%s' emits a photon, and so is taken as irreversible", r->file, r->line,
                r->equation);
    r->reversible = false;
    return SF_OK;
}

sf_status sf_chemkin_equation(sf_draft *draft, sf_reaction *reaction, sf_chemkin_collider *collider)
{
    if (strlen(reaction->equation) > MAX_LENGTH)
        return SF_DRAFT_FAIL(draft, *reaction, "an equation longer than the limit of %d bytes",
                             MAX_LENGTH);
    splitter s = {
        .mechanism = draft->mechanism, .text = reaction->equation, .furthest = reaction->equation};
    if (!split_term(&s, s.text, 0))
        return explain_failure(draft, &s, reaction);
    reaction->reversible = s.reversible;
    sf_chemkin_collider sides[2] = {{0}};
    for (const term *t = s.terms; t < s.terms + s.count; t++) {
        sf_chemkin_collider *own = &sides[t->side];
        if (t->species == PHOTON)
            SF_TRY(drop_photon(draft, reaction, t));
        else if (t->species != ANY_SPECIES && !t->bracketed)
            SF_TRY(sf_draft_add_term(draft, (sf_place){reaction->file, reaction->line},
                                     t->side ? &reaction->products : &reaction->reactants,
                                     t->species, t->coefficient));
        else if (own->added || own->bracketed || t->coefficient != 1)
            return SF_DRAFT_FAIL(draft, *reaction, "'%s' has more than one third body on a side",
                                 reaction->equation);
        else
            *own = (sf_chemkin_collider){!t->bracketed, t->bracketed, t->species};
    }
    if (sides[0].added != sides[1].added || sides[0].bracketed != sides[1].bracketed ||
        sides[0].species != sides[1].species)
        return SF_DRAFT_FAIL(draft, *reaction,
                             "the third bodies on the two sides of '%s' do not match",
                             reaction->equation);
    *collider = sides[0];
    return SF_OK;
}
