/* Keeping some of a mechanism's species. */
#include "chem/draft.h"

/* Drops the species whose new index is -1, and says whether all were kept. */
static bool renumber(sf_species_values *list, const int *new_index)
{
    const int count = list->count;
    list->count = 0;
    for (int i = 0; i < count; i++)
        if (new_index[list->items[i].species] >= 0)
            list->items[list->count++] =
                (sf_species_value){new_index[list->items[i].species], list->items[i].value};
    return list->count == count;
}

static bool keep_reaction(sf_reaction *r, const int *new_index)
{
    const bool lost_collider = !renumber(&r->efficiencies, new_index) &&
                               r->efficiencies.count == 0 && r->default_efficiency == 0;
    return !lost_collider && renumber(&r->reactants, new_index) &&
           renumber(&r->products, new_index) && renumber(&r->orders, new_index);
}

sf_status sf_draft_keep_subset(sf_draft *draft)
{
    const sf_mechanism_options *options = draft->options;
    sf_mechanism *m = draft->mechanism;
    if (options->species_count == 0)
        return SF_OK;
    int *new_index = NULL;
    sf_species *kept = NULL;
    SF_NEW(&draft->scratch, new_index, m->species_count, draft->error);
    SF_NEW(draft->arena, kept, options->species_count, draft->error);
    for (int k = 0; k < m->species_count; k++)
        new_index[k] = -1;
    for (int i = 0; i < options->species_count; i++) {
        int k = 0;
        SF_TRY(sf_species_require(m, options->species[i], options->asked_file, options->asked_line,
                                  &k, draft->error));
        if (new_index[k] >= 0)
            return SF_FAIL_AT(draft->error, options->asked_file, options->asked_line,
                              "species '%s' is listed twice", options->species[i]);
        new_index[k] = i;
        kept[i] = m->species[k];
    }

    m->species = kept;
    m->species_count = options->species_count;
    m->name_slots = NULL;
    for (int k = 0; k < m->species_count; k++)
        SF_TRY(sf_index_species(m, k, draft->error));

    const int count = m->reaction_count;
    m->reaction_count = 0;
    for (int i = 0; i < count; i++)
        if (keep_reaction(&m->reactions[i], new_index))
            m->reactions[m->reaction_count++] = m->reactions[i];
    return SF_OK;
}
