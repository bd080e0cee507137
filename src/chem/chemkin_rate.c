/* From a Chemkin reaction's keywords to its type, and from its units to SI. */
#include "base/log.h"
#include "chem/chemkin_reaction.h"

#include <math.h>
#include <string.h>

#define FAIL(w, problem)                                                                           \
    SF_DRAFT_FAIL(draft, (w)->reaction, "'%s' " problem, (w)->reaction.equation)

static sf_arrhenius convert(const sf_chemkin_reaction *w, const double numbers[3], double order)
{
    return (sf_arrhenius){numbers[0] * pow(w->units.volume, order - 1), numbers[1],
                          numbers[2] * w->units.activation};
}

static sf_status settle_type(sf_draft *draft, sf_chemkin_reaction *w)
{
    const bool low = w->counts[SF_CHEMKIN_LOW], high = w->counts[SF_CHEMKIN_HIGH];
    const bool troe = w->counts[SF_CHEMKIN_TROE], sri = w->counts[SF_CHEMKIN_SRI];
    const bool plog = w->reaction.plog_count;
    const bool chebyshev =
        w->chebyshev_count || w->counts[SF_CHEMKIN_TCHEB] || w->counts[SF_CHEMKIN_PCHEB];
    if (low + high + plog + chebyshev > 1)
        return FAIL(w, "has more than one of LOW, HIGH, PLOG and CHEB");
    if (troe && sri)
        return FAIL(w, "has both TROE and SRI");
    if ((troe || sri) && !low && !high)
        return FAIL(w, "has TROE or SRI, but no LOW or HIGH");
    if ((low || high) && !w->collider.bracketed)
        return FAIL(w, "has LOW or HIGH, but no (+M)");
    if (low || high)
        w->reaction.type = low ? SF_REACTION_FALLOFF : SF_REACTION_ACTIVATED;
    else if (plog || chebyshev)
        w->reaction.type = plog ? SF_REACTION_PLOG : SF_REACTION_CHEBYSHEV;
    else if (w->collider.bracketed)
        return FAIL(w, "has (+M), but no LOW, HIGH, PLOG or CHEB");
    else
        w->reaction.type = w->collider.added ? SF_REACTION_THIRD_BODY : SF_REACTION_ELEMENTARY;
    return SF_OK;
}

static sf_status settle_third_body(sf_draft *draft, sf_chemkin_reaction *w)
{
    sf_reaction *r = &w->reaction;
    const bool is_named = w->collider.bracketed && w->collider.species >= 0;
    if (r->type == SF_REACTION_PLOG || r->type == SF_REACTION_CHEBYSHEV) {
        if (is_named)
            return FAIL(w, "names a collider, but PLOG and CHEB rates depend on pressure alone");
        if (r->efficiencies.count || w->collider.added)
            sf_warn("%s:%ld: %s no effect on the rate of '%s'", r->file, r->line,
                    w->collider.added ? "+M has" : "efficiencies have", r->equation);
        r->efficiencies.count = 0;
        return SF_OK;
    }
    if (r->efficiencies.count && (is_named || r->type == SF_REACTION_ELEMENTARY))
        return FAIL(w, "has efficiencies but no third body M");
    r->default_efficiency = !is_named && r->type != SF_REACTION_ELEMENTARY;
    return is_named ? sf_draft_set_value(draft, &r->efficiencies, w->collider.species, 1) : SF_OK;
}

static sf_status settle_falloff(sf_draft *draft, sf_chemkin_reaction *w, double order)
{
    sf_reaction *r = &w->reaction;
    const bool is_falloff = r->type == SF_REACTION_FALLOFF;
    order += sf_extra_order_of_low(r);
    r->low = convert(w, is_falloff ? w->numbers[SF_CHEMKIN_LOW] : w->arrhenius, order);
    r->high = convert(w, is_falloff ? w->arrhenius : w->numbers[SF_CHEMKIN_HIGH], order - 1);
    const int sri = w->counts[SF_CHEMKIN_SRI];
    if (sri == 4)
        return FAIL(w, "needs three or five SRI parameters");
    if (sri || w->counts[SF_CHEMKIN_TROE]) {
        r->broadening = sri ? SF_BROADENING_SRI : SF_BROADENING_TROE;
        memcpy(r->broadening_parameters, w->numbers[sri ? SF_CHEMKIN_SRI : SF_CHEMKIN_TROE],
               sizeof r->broadening_parameters);
    }
    if (sri == 3)
        r->broadening_parameters[3] = 1;
    if (sri && r->broadening_parameters[3] == 0)
        sf_warn("%s:%ld: the SRI factor d of '%s' is zero, and so is its rate", r->file, r->line,
                r->equation);
    return SF_OK;
}

static bool is_chebyshev_size(double size)
{
    return size >= 1 && size <= SF_MAX_CHEBYSHEV_ORDER && size == floor(size);
}

static sf_status settle_chebyshev(sf_draft *draft, sf_chemkin_reaction *w, double order)
{
    /* Chemkin's defaults, in K and atm. */
    static const double usual_temperatures[] = {300, 2500}, usual_pressures[] = {0.001, 100};
    double *numbers = w->chebyshev;
    if (w->chebyshev_count < 2 || !is_chebyshev_size(numbers[0]) || !is_chebyshev_size(numbers[1]))
        return SF_DRAFT_FAIL(draft, w->reaction, "CHEB must start with two sizes from 1 to %d",
                             SF_MAX_CHEBYSHEV_ORDER);
    const int rows = (int)numbers[0], columns = (int)numbers[1];
    if (w->chebyshev_count - 2 != rows * columns)
        return SF_DRAFT_FAIL(draft, w->reaction,
                             "'%s' has %d Chebyshev coefficients for a %d by %d fit",
                             w->reaction.equation, w->chebyshev_count - 2, rows, columns);
    const double *T =
        w->counts[SF_CHEMKIN_TCHEB] ? w->numbers[SF_CHEMKIN_TCHEB] : usual_temperatures;
    const double *p = w->counts[SF_CHEMKIN_PCHEB] ? w->numbers[SF_CHEMKIN_PCHEB] : usual_pressures;
    numbers[2] += (order - 1) * log10(w->units.volume);
    w->reaction.chebyshev = (sf_chebyshev){
        T[0], T[1], p[0] * SF_ONE_ATMOSPHERE, p[1] * SF_ONE_ATMOSPHERE, rows, columns, numbers + 2};
    return SF_OK;
}

static sf_status settle_rate(sf_draft *draft, sf_chemkin_reaction *w)
{
    sf_reaction *r = &w->reaction;
    double order = 0;
    SF_TRY(sf_draft_complete_orders(draft, r, &order));
    if (r->type == SF_REACTION_FALLOFF || r->type == SF_REACTION_ACTIVATED)
        return settle_falloff(draft, w, order);
    if (r->type == SF_REACTION_CHEBYSHEV)
        return settle_chebyshev(draft, w, order);
    for (int i = 0; i < r->plog_count; i++) {
        sf_arrhenius *k = &r->plog[i].rate;
        *k = convert(w, (const double[]){k->factor, k->exponent, k->activation_temperature}, order);
    }
    if (r->type != SF_REACTION_PLOG)
        r->rate = convert(w, w->arrhenius, order + sf_extra_order_of_rate(r));
    return SF_OK;
}

/* Each reaction owns its lists, since keeping a subset renumbers them in place. */
static sf_status copy_list(sf_draft *draft, const sf_species_values *list, sf_species_values *copy)
{
    for (int i = 0; i < list->count; i++)
        SF_TRY(sf_draft_set_value(draft, copy, list->items[i].species, list->items[i].value));
    return SF_OK;
}

static sf_status add_reverse(sf_draft *draft, const sf_chemkin_reaction *w)
{
    const sf_reaction *forward = &w->reaction;
    if (forward->type != SF_REACTION_ELEMENTARY && forward->type != SF_REACTION_THIRD_BODY)
        return FAIL(w, "depends on pressure, and REV is not supported with that; write the reverse "
                       "as a reaction of its own");
    sf_reaction r = {.type = forward->type,
                     .duplicate = forward->duplicate,
                     .orders = w->reverse_orders,
                     .default_efficiency = forward->default_efficiency,
                     .equation = forward->equation,
                     .file = forward->file,
                     .line = forward->line};
    double order = 0;
    SF_TRY(copy_list(draft, &forward->products, &r.reactants));
    SF_TRY(copy_list(draft, &forward->reactants, &r.products));
    SF_TRY(copy_list(draft, &forward->efficiencies, &r.efficiencies));
    SF_TRY(sf_draft_complete_orders(draft, &r, &order));
    r.rate = convert(w, w->numbers[SF_CHEMKIN_REV], order + sf_extra_order_of_rate(&r));
    return sf_draft_add_reaction(draft, &r);
}

sf_status sf_chemkin_add_reaction(sf_draft *draft, sf_chemkin_reaction *written)
{
    const bool has_reverse = written->counts[SF_CHEMKIN_REV];
    const bool goes_back = has_reverse && written->numbers[SF_CHEMKIN_REV][0] != 0;
    if (goes_back && !written->reaction.reversible)
        return FAIL(written, "is irreversible but has a reverse rate");
    if (written->reverse_orders.count && !has_reverse)
        return FAIL(written, "has RORD, which is supported only with REV");
    written->reaction.reversible &= !has_reverse;
    SF_TRY(settle_type(draft, written));
    SF_TRY(settle_third_body(draft, written));
    SF_TRY(settle_rate(draft, written));
    SF_TRY(sf_draft_add_reaction(draft, &written->reaction));
    return goes_back ? add_reverse(draft, written) : SF_OK;
}
