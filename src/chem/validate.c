/* What must hold of a mechanism in any format. */
#include "base/log.h"
#include "base/number.h"
#include "chem/draft.h"

#include <math.h>
#include <stdlib.h>

/* Lumped reactions are published with rounded coefficients. Relative to the atoms of both sides. */
#define BALANCE_TOLERANCE 1e-4
#define JOIN_TOLERANCE 0.01 /* K */
#define LARGEST_ORDER 100

static sf_status check_species(sf_draft *draft, sf_species *s)
{
    const sf_mechanism *m = draft->mechanism;
    if (s->piece_count == 0)
        return SF_DRAFT_FAIL(draft, *s, "species '%s' has no thermodynamic data%s", s->name,
                             draft->options->thermo ? "" : "; is a thermo file missing?");
    for (int e = 0; e < m->element_count; e++)
        s->molar_mass += s->atoms[e] * m->elements[e].atomic_mass;
    if (s->molar_mass <= 0 || !isfinite(s->molar_mass))
        return SF_DRAFT_FAIL(draft, *s, "species '%s' has no elemental composition", s->name);
    if (s->reference_pressure <= 0)
        return SF_DRAFT_FAIL(draft, *s, "the reference pressure of '%s' must be positive", s->name);
    for (int i = 0; i < s->piece_count; i++) {
        sf_thermo_piece *piece = &s->pieces[i];
        if (i > 0 && fabs(piece->low - piece[-1].high) > JOIN_TOLERANCE)
            return SF_DRAFT_FAIL(draft, *s,
                                 "the temperature ranges of '%s' do not meet: %s and %s K", s->name,
                                 sf_number(piece[-1].high).text, sf_number(piece->low).text);
        if (i > 0)
            piece->low = piece[-1].high;
        if (piece->low < 0 || piece->high <= piece->low)
            return SF_DRAFT_FAIL(draft, *s, "'%s' has a temperature range from %s to %s K", s->name,
                                 sf_number(piece->low).text, sf_number(piece->high).text);
    }
    if (draft->transport_source.file && !s->transport.given)
        return SF_DRAFT_FAIL(draft, draft->transport_source,
                             "no transport data for species '%s' of %s:%ld", s->name, s->file,
                             s->line);
    return SF_OK;
}

static void drop_unused_elements(sf_mechanism *m)
{
    const int count = m->element_count;
    m->element_count = 0;
    for (int e = 0; e < count; e++) {
        bool used = false;
        for (int k = 0; k < m->species_count; k++) {
            used |= m->species[k].atoms[e] != 0;
            m->species[k].atoms[m->element_count] = m->species[k].atoms[e];
        }
        if (used)
            m->elements[m->element_count++] = m->elements[e];
    }
}

static sf_status check_balance(sf_draft *draft, const sf_reaction *r)
{
    const sf_mechanism *m = draft->mechanism;
    const sf_species_values *sides[] = {&r->reactants, &r->products};
    if (!r->reactants.count || !r->products.count)
        return SF_DRAFT_FAIL(draft, *r, "'%s' has no %s", r->equation,
                             r->reactants.count ? "products" : "reactants");
    for (int e = 0; e < m->element_count; e++) {
        double atoms[2] = {0}, gross = 0;
        for (int side = 0; side < 2; side++)
            for (int i = 0; i < sides[side]->count; i++) {
                const sf_species_value term = sides[side]->items[i];
                atoms[side] += term.value * m->species[term.species].atoms[e];
                gross += fabs(term.value * m->species[term.species].atoms[e]);
            }
        if (!(fabs(atoms[0] - atoms[1]) <= BALANCE_TOLERANCE * gross))
            return SF_DRAFT_FAIL(
                draft, *r, "'%s' is unbalanced: %s is %s on the left, %s on the right", r->equation,
                m->elements[e].name, sf_number_rounded(atoms[0], 8).text,
                sf_number_rounded(atoms[1], 8).text);
    }
    return SF_OK;
}

static bool is_finite_rate(sf_arrhenius rate)
{
    return isfinite(rate.factor) && isfinite(rate.activation_temperature);
}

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

/* A sum of fits may go negative outside the range it was made for, but not in all of it. */
static sf_status check_plog_sum(sf_draft *draft, const sf_reaction *r, int first, int end)
{
    static const double probes[] = {300, 500, 1000, 1500, 2000, 2500};
    const int probe_count = sizeof probes / sizeof *probes;
    int negative_count = 0;
    double negative_at = 0;
    for (int t = 0; t < probe_count; t++) {
        double sum = 0;
        for (int i = first; i < end; i++) {
            const sf_arrhenius k = r->plog[i].rate;
            sum +=
                k.factor * exp(k.exponent * log(probes[t]) - k.activation_temperature / probes[t]);
        }
        if (sum < 0) {
            negative_count++;
            negative_at = probes[t];
        }
    }
    const sf_number_text pressure = sf_number_rounded(r->plog[first].pressure, 6);
    if (negative_count == probe_count)
        return SF_DRAFT_FAIL(draft, *r,
                             "the rate of '%s' is negative at %s Pa but has positive terms, so its "
                             "logarithm cannot be interpolated",
                             r->equation, pressure.text);
    if (negative_count)
        sf_warn("%s:%ld: the rate of '%s' is negative at %s Pa and %s K", r->file, r->line,
                r->equation, pressure.text, sf_number(negative_at).text);
    return SF_OK;
}

static sf_status check_plog(sf_draft *draft, sf_reaction *r)
{
    if (r->plog_count == 0)
        return SF_DRAFT_FAIL(draft, *r, "'%s' has no rate constants", r->equation);
    for (int i = 0; i < r->plog_count; i++)
        if (r->plog[i].pressure <= 0 || !isfinite(r->plog[i].pressure) ||
            !is_finite_rate(r->plog[i].rate))
            return SF_DRAFT_FAIL(draft, *r, "'%s' needs positive pressures and finite rates",
                                 r->equation);
    qsort(r->plog, (size_t)r->plog_count, sizeof *r->plog, by_pressure);
    bool any_positive = false;
    for (int i = 0; i < r->plog_count; i++)
        any_positive |= r->plog[i].rate.factor > 0;
    for (int first = 0, end = 1; any_positive && end <= r->plog_count; end++)
        if (end == r->plog_count || r->plog[end].pressure != r->plog[first].pressure) {
            SF_TRY(check_plog_sum(draft, r, first, end));
            first = end;
        }
    return SF_OK;
}

static sf_status check_rate(sf_draft *draft, sf_reaction *r)
{
    const sf_chebyshev *c = &r->chebyshev;
    if (!is_finite_rate(r->rate) || !is_finite_rate(r->low) || !is_finite_rate(r->high) ||
        (c->coefficients && !isfinite(c->coefficients[0] + c->max_pressure)))
        return SF_DRAFT_FAIL(draft, *r, "the rate of '%s' overflows in SI units", r->equation);
    if (r->low.factor * r->high.factor < 0)
        return SF_DRAFT_FAIL(draft, *r, "the low- and high-pressure rates of '%s' differ in sign",
                             r->equation);
    bool negative = r->default_efficiency < 0;
    for (int i = 0; i < r->efficiencies.count; i++)
        negative |= r->efficiencies.items[i].value < 0;
    if (negative)
        return SF_DRAFT_FAIL(draft, *r, "'%s' has a negative efficiency", r->equation);
    if (r->type == SF_REACTION_CHEBYSHEV &&
        !(0 < c->min_temperature && c->min_temperature < c->max_temperature &&
          0 < c->min_pressure && c->min_pressure < c->max_pressure))
        return SF_DRAFT_FAIL(draft, *r, "the Chebyshev ranges of '%s' must be positive and rise",
                             r->equation);
    return r->type == SF_REACTION_PLOG ? check_plog(draft, r) : SF_OK;
}

static sf_status check_orders(sf_draft *draft, const sf_reaction *r)
{
    double largest = 0;
    for (int i = 0; i < r->orders.count; i++) {
        const sf_species_value order = r->orders.items[i];
        const double *coefficient = sf_value_of(&r->reactants, order.species);
        largest = fmax(largest, fabs(order.value));
        if (r->reversible && order.value != (coefficient ? *coefficient : 0))
            return SF_DRAFT_FAIL(draft, *r,
                                 "'%s' is reversible, so custom orders would miss its equilibrium; "
                                 "make it irreversible or give the reverse rate",
                                 r->equation);
    }
    for (int i = 0; r->reversible && i < r->products.count; i++)
        largest = fmax(largest, r->products.items[i].value);
    if (largest > LARGEST_ORDER)
        return SF_DRAFT_FAIL(draft, *r, "'%s' has an order above the limit of %d", r->equation,
                             LARGEST_ORDER);
    return SF_OK;
}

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

static sf_status check_duplicates(sf_draft *draft)
{
    const sf_mechanism *m = draft->mechanism;
    int *latest = NULL, *earlier = NULL; /* chains of indices plus one, by signature */
    SF_NEW(&draft->scratch, latest, m->reaction_count, draft->error);
    SF_NEW(&draft->scratch, earlier, m->reaction_count, draft->error);
    for (int i = 0; i < m->reaction_count; i++) {
        const sf_reaction *r = &m->reactions[i];
        int *chain = &latest[species_signature(r) % (unsigned)m->reaction_count];
        for (int link = *chain; link; link = earlier[link - 1]) {
            const sf_reaction *other = &m->reactions[link - 1];
            if (!(r->duplicate && other->duplicate) && are_duplicates(m, r, other))
                return SF_DRAFT_FAIL(draft, *r,
                                     "'%s' duplicates '%s' at %s:%ld; if that is meant, mark both "
                                     "as duplicate",
                                     r->equation, other->equation, other->file, other->line);
        }
        earlier[i] = *chain;
        *chain = i + 1;
    }
    return SF_OK;
}

sf_status sf_draft_validate(sf_draft *draft)
{
    sf_mechanism *m = draft->mechanism;
    if (m->species_count == 0)
        return SF_FAIL_AT(draft->error, m->name, 0, "the mechanism has no species");
    drop_unused_elements(m);
    m->has_transport = true;
    for (int k = 0; k < m->species_count; k++) {
        SF_TRY(check_species(draft, &m->species[k]));
        m->has_transport &= m->species[k].transport.given;
    }
    for (int i = 0; i < m->reaction_count; i++) {
        SF_TRY(check_balance(draft, &m->reactions[i]));
        SF_TRY(check_orders(draft, &m->reactions[i]));
        SF_TRY(check_rate(draft, &m->reactions[i]));
    }
    return check_duplicates(draft);
}
