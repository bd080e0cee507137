#include "tasks/domain.h"

#include "base/clock.h"
#include "base/ranks.h"
#include "tasks/exchange.h"
#include "tasks/prescribe.h"

#include <string.h>

static sf_status create_part(sf_domain *domain, int block, sf_part **part, sf_error *error)
{
    *part = calloc(1, sizeof **part);
    if (!*part)
        return SF_OUT_OF_MEMORY(error);
    SF_TRY(sf_part_create(domain->set, block, &domain->options, *part, error));
    sf_array *values = &(*part)->prescribed[0][0];
    return values->host ? sf_prescribe(*part, 0, values->host, error) : SF_OK;
}

static void free_parts(sf_part **parts, int count)
{
    for (int k = 0; parts && k < count; k++) {
        if (parts[k])
            sf_part_free(parts[k]);
        free(parts[k]);
    }
    free((void *)parts);
}

/* Makes the parts of the blocks `first` to `end` - 1 that the domain does not have; the places of
 * the others stay null. */
static sf_status create_missing(sf_domain *domain, int first, int end, bool in_parallel,
                                sf_part ***parts, sf_error *error)
{
    *parts = (sf_part **)calloc((size_t)(end - first) + 1, sizeof(sf_part *));
    if (!*parts)
        return SF_OUT_OF_MEMORY(error);
    const int own = domain->cut[sf_rank()];
    int failed = end;
    sf_status status = SF_OK;
#pragma omp parallel for schedule(dynamic) if (in_parallel)
    for (int block = first; block < end; block++) {
        if (block >= own && block < own + domain->count)
            continue;
        sf_error reason;
        const double start = sf_thread_seconds();
        const sf_status made = create_part(domain, block, &(*parts)[block - first], &reason);
#pragma omp atomic
        domain->build_seconds += sf_thread_seconds() - start;
#pragma omp critical
        if (made != SF_OK && block < failed) {
            failed = block;
            status = made;
            *error = reason;
        }
    }
    return status;
}

static void assign_workers(sf_domain *domain)
{
    for (int k = 0; k < domain->count; k++)
        domain->parts[k]->worker = (int)((long)k * domain->crew.worker_count / domain->count);
}

sf_status sf_domain_create(sf_domain *domain, const int *cut, sf_error *error)
{
    const size_t bytes = ((size_t)sf_rank_count() + 1) * sizeof *cut;
    domain->blocks = cut[sf_rank_count()];
    domain->cut = malloc(bytes);
    if (!domain->cut)
        return SF_OUT_OF_MEMORY(error);
    memcpy(domain->cut, cut, bytes);
    const int first = cut[sf_rank()], end = cut[sf_rank() + 1];
    const sf_status status = create_missing(domain, first, end, true, &domain->parts, error);
    domain->count = end - first;
    SF_TRY(status);
    assign_workers(domain);
    return sf_connect(domain, error);
}

void sf_domain_free(sf_domain *domain)
{
    sf_disconnect(domain);
    free_parts(domain->parts, domain->count);
    free(domain->cut);
    domain->parts = NULL;
    domain->cut = NULL;
    domain->count = 0;
}

sf_status sf_domain_migrate(sf_domain *domain, const int *cut, sf_error *error)
{
    const int first = cut[sf_rank()], end = cut[sf_rank() + 1];
    sf_part **parts = NULL;
    starpu_task_wait_for_all();
    const sf_status made =
        sf_ranks_agree(create_missing(domain, first, end, false, &parts, error), error);
    if (made != SF_OK) {
        free_parts(parts, end - first);
        return made;
    }

    for (int block = first; block < end; block++)
        if (parts[block - first])
            sf_receive_part(domain, parts[block - first], sf_owner(domain->cut, block));
    for (int k = 0; k < domain->count; k++) {
        const int block = domain->parts[k]->block.id;
        if (block < first || block >= end) {
            sf_send_part(domain, domain->parts[k], sf_owner(cut, block));
        } else {
            parts[block - first] = domain->parts[k];
            domain->parts[k] = NULL;
        }
    }

    /* Freeing an array waits for its transfers. */
    sf_disconnect(domain);
    free_parts(domain->parts, domain->count);
    domain->parts = parts;
    domain->count = end - first;
    memcpy(domain->cut, cut, ((size_t)sf_rank_count() + 1) * sizeof *cut);
    assign_workers(domain);
    return sf_ranks_agree(sf_connect(domain, error), error);
}
