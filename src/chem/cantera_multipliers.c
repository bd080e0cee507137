/* The rate-multipliers of a Cantera phase, which a sensitivity study leaves in its file. */
#include "base/number.h"
#include "chem/cantera.h"

#include <math.h>
#include <string.h>

static void multiply(sf_reaction *r, double factor)
{
    r->rate.factor *= factor;
    r->low.factor *= factor;
    r->high.factor *= factor;
    for (int i = 0; i < r->plog_count; i++)
        r->plog[i].rate.factor *= factor;
    if (r->type == SF_REACTION_CHEBYSHEV)
        r->chebyshev.coefficients[0] += log10(fmax(factor, 1e-300));
}

static sf_status read_factor(const sf_yaml *node, double *factor, sf_error *error)
{
    SF_TRY(sf_yaml_number(node, "a rate multiplier", factor, error));
    return *factor < 0 ? SF_YAML_FAIL(error, node, "a rate multiplier must not be negative")
                       : SF_OK;
}

sf_status sf_cantera_multiply_rates(sf_draft *draft, const sf_yaml *multipliers)
{
    if (!multipliers)
        return SF_OK;
    SF_TRY(sf_yaml_expect(multipliers, SF_YAML_MAP, "rate-multipliers", draft->error));
    const sf_mechanism *m = draft->mechanism;
    const sf_yaml *usual = sf_yaml_get(multipliers, "default"), **own = NULL;
    SF_NEW(&draft->scratch, own, m->reaction_count, draft->error);
    for (int i = 0; i < multipliers->count; i++) {
        const sf_yaml *key = multipliers->keys[i];
        long index = 0;
        if (!strcmp(key->text, "default"))
            continue;
        if (!sf_integer_parse(key->text, &index) || index < 0 || index >= m->reaction_count)
            return SF_YAML_FAIL(draft->error, key,
                                "'%s' is not the index of one of the %d reactions, counted from 0",
                                key->text, m->reaction_count);
        own[index] = multipliers->items[i];
    }
    for (int i = 0; i < m->reaction_count; i++) {
        double factor = 1;
        const sf_yaml *given = own[i] ? own[i] : usual;
        if (given)
            SF_TRY(read_factor(given, &factor, draft->error));
        multiply(&m->reactions[i], factor);
    }
    return SF_OK;
}
