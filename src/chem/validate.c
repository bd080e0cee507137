/* What must hold of a mechanism in any format. */
#include "base/number.h"
#include "chem/draft.h"

#include <math.h>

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

static sf_status check_plog(sf_draft *draft, const sf_reaction *r)
{
    if (r->plog_count == 0)
        return SF_DRAFT_FAIL(draft, *r, "'%s' has no rate constants", r->equation);
    for (int i = 0; i < r->plog_count; i++)
        if (r->plog[i].pressure <= 0 || !isfinite(r->plog[i].pressure) ||
            !is_finite_rate(r->plog[i].rate))
            return SF_DRAFT_FAIL(draft, *r, "'%s' needs positive pressures and finite rates",
                                 r->equation);
    return SF_OK;
}

static sf_status check_rate(sf_draft *draft, const sf_reaction *r)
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
    SF_TRY(sf_draft_check_duplicates(draft));
    return sf_draft_settle_plogs(draft);
}
