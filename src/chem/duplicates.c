/* Reactions that repeat each other. */
#include "base/log.h"
#include "chem/draft.h"

#include <math.h>

/* Whether side b is `ratio` times side a; a ratio of 0 is found first. */
static bool is_multiple(const sf_species_values *a, const sf_species_values *b, double *ratio)
{
    for (int i = 0; i < a->count; i++) {
        const double *other = sf_value_of(b, a->items[i].species);
        if (other && *ratio == 0)
            *ratio = *other / a->items[i].value;
        if (!other || fabs(*other - *ratio * a->items[i].value) > 1e-9 * *other)
            return false;
    }
    return a->count == b->count;
}

static double efficiency(const sf_reaction *r, int species)
{
    const double *listed = sf_value_of(&r->efficiencies, species);
    return listed ? *listed : r->default_efficiency;
}

static bool share_a_collider(const sf_mechanism *m, const sf_reaction *a, const sf_reaction *b)
{
    if (a->type != SF_REACTION_THIRD_BODY && a->type != SF_REACTION_FALLOFF &&
        a->type != SF_REACTION_ACTIVATED)
        return true;
    for (int k = 0; k < m->species_count; k++)
        if (efficiency(a, k) > 0 && efficiency(b, k) > 0)
            return true;
    return false;
}

static bool are_duplicates(const sf_mechanism *m, const sf_reaction *a, const sf_reaction *b)
{
    double along = 0, against = 0;
    return a->type == b->type &&
           ((is_multiple(&a->reactants, &b->reactants, &along) &&
             is_multiple(&a->products, &b->products, &along)) ||
            ((a->reversible || b->reversible) &&
             is_multiple(&a->reactants, &b->products, &against) &&
             is_multiple(&a->products, &b->reactants, &against))) &&
           share_a_collider(m, a, b);
}

/* The same for reactions among the same species, in any order and direction. */
static unsigned species_signature(const sf_reaction *r)
{
    unsigned sum = 0;
    for (int i = 0; i < r->reactants.count + r->products.count; i++) {
        const int left = r->reactants.count;
        const int k = (i < left ? r->reactants.items[i] : r->products.items[i - left]).species;
        const unsigned mixed = (unsigned)(k + 1) * 2654435761U;
        sum += mixed * (mixed >> 13);
    }
    return sum;
}

static bool names_collider(const sf_reaction *r)
{
    return r->default_efficiency == 0 && r->efficiencies.count == 1;
}

/* For two reactions that repeat each other and are not both marked. */
static sf_status settle_pair(sf_draft *draft, sf_reaction *later, sf_reaction *earlier)
{
    const bool overlap = names_collider(later) != names_collider(earlier) &&
                         draft->collider_overlap != SF_OVERLAP_REFUSE;
    if (!overlap && later->broadening == earlier->broadening)
        return SF_DRAFT_FAIL(
            draft, *later,
            "'%s' duplicates '%s' at %s:%ld; if that is meant, mark both as duplicate",
            later->equation, earlier->equation, earlier->file, earlier->line);
    if (later->broadening != earlier->broadening || draft->collider_overlap == SF_OVERLAP_WARN) {
        sf_warn("%s:%ld: '%s' has a third body in common with '%s' at %s:%ld; their rates add up",
                later->file, later->line, later->equation, earlier->equation, earlier->file,
                earlier->line);
    } else if (draft->collider_overlap == SF_OVERLAP_EXCLUDE) {
        const sf_reaction *named = names_collider(later) ? later : earlier;
        sf_reaction *general = named == later ? earlier : later;
        return sf_draft_set_value(draft, &general->efficiencies,
                                  named->efficiencies.items[0].species, 0);
    }
    return SF_OK;
}

sf_status sf_draft_check_duplicates(sf_draft *draft)
{
    const sf_mechanism *m = draft->mechanism;
    int *latest = NULL, *earlier = NULL; /* chains of indices plus one, by signature */
    SF_NEW(&draft->scratch, latest, m->reaction_count, draft->error);
    SF_NEW(&draft->scratch, earlier, m->reaction_count, draft->error);
    for (int i = 0; i < m->reaction_count; i++) {
        sf_reaction *r = &m->reactions[i];
        int *chain = &latest[species_signature(r) % (unsigned)m->reaction_count];
        for (int link = *chain; link; link = earlier[link - 1]) {
            sf_reaction *other = &m->reactions[link - 1];
            if (!(r->duplicate && other->duplicate) && are_duplicates(m, r, other))
                SF_TRY(settle_pair(draft, r, other));
        }
        earlier[i] = *chain;
        *chain = i + 1;
    }
    return SF_OK;
}
