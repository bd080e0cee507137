#include "tasks/exchange.h"

#include "base/ranks.h"

#include <starpu_mpi.h>

enum {
    ROUND_TAGS = 64, /* more than the exchanges that can be in flight on a channel */
    MIGRATION_TAG = ROUND_TAGS * SF_CHANNELS
};

int sf_owner(const int *cut, int block)
{
    int low = 0, high = sf_rank_count() - 1;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (block < cut[middle + 1])
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static sf_status route_from(sf_domain *domain, const sf_link *link, sf_traces **traces,
                            sf_error *error)
{
    for (int k = 0; k < domain->receive_count; k++) {
        if (domain->receives[k].block == link->block) {
            *traces = domain->receives[k].traces;
            return SF_OK;
        }
    }
    SF_NEW(&domain->routes, *traces, 1, error);
    domain->receives[domain->receive_count++] =
        (sf_route){link->block, sf_owner(domain->cut, link->block), *traces};
    return sf_traces_create(domain->set, link->trace_chunks, *traces, error);
}

static sf_status connect_part(sf_domain *domain, sf_part *part, sf_error *error)
{
    int last_rank = -1; /* links rise, and so do their owners */
    part->borders_rank = false;
    for (int k = 0; k < part->block.link_count; k++) {
        const sf_link *link = &part->block.links[k];
        const int rank = sf_owner(domain->cut, link->block);
        if (rank == sf_rank()) {
            part->inbound[k] = &domain->parts[link->block - domain->cut[rank]]->outbound;
            continue;
        }
        SF_TRY(route_from(domain, link, &part->inbound[k], error));
        if (rank != last_rank)
            domain->sends[domain->send_count++] = (sf_route){part->block.id, rank, &part->outbound};
        last_rank = rank;
        part->borders_rank = true;
    }
    return SF_OK;
}

sf_status sf_connect(sf_domain *domain, sf_error *error)
{
    int links = 0;
    SF_FOR_PARTS (part, domain)
        links += part->block.link_count;
    SF_NEW(&domain->routes, domain->sends, links, error);
    SF_NEW(&domain->routes, domain->receives, links, error);
    SF_FOR_PARTS (part, domain)
        SF_TRY(connect_part(domain, part, error));
    return SF_OK;
}

void sf_disconnect(sf_domain *domain)
{
    for (int k = 0; k < domain->receive_count; k++)
        sf_traces_free(domain->receives[k].traces);
    domain->send_count = domain->receive_count = 0;
    sf_arena_free(&domain->routes);
}

static void post(sf_domain *domain, bool sending, const sf_array *array, int rank, int block,
                 int64_t kind)
{
    const starpu_mpi_tag_t tag = kind * domain->blocks + block;
    const int code = (sending ? starpu_mpi_isend_detached : starpu_mpi_irecv_detached)(
        array->handle, rank, tag, MPI_COMM_WORLD, NULL, NULL);
    if (code) {
        sf_error error;
        sf_crew_note(&domain->crew,
                     SF_FAIL(&error, SF_ERR_SYSTEM,
                             "StarPU-MPI refuses a transfer with rank %d (code %d)", rank, code),
                     &error);
    }
}

void sf_exchange(sf_domain *domain, sf_channel channel)
{
    const int parity = sf_sending_parity(domain, channel);
    const int64_t kind = domain->rounds[channel]++ % ROUND_TAGS * SF_CHANNELS + channel;
    for (const sf_route *route = domain->receives; route < domain->receives + domain->receive_count;
         route++)
        post(domain, false, &route->traces->copy[channel][parity], route->rank, route->block, kind);
    for (const sf_route *route = domain->sends; route < domain->sends + domain->send_count; route++)
        post(domain, true, &route->traces->copy[channel][parity], route->rank, route->block, kind);
}

static void post_part(sf_domain *domain, bool sending, const sf_part *part, int rank)
{
    post(domain, sending, &part->state[0], rank, part->block.id, MIGRATION_TAG);
    post(domain, sending, &part->record, rank, part->block.id, MIGRATION_TAG + 1);
}

void sf_send_part(sf_domain *domain, const sf_part *part, int rank)
{
    post_part(domain, true, part, rank);
}

void sf_receive_part(sf_domain *domain, const sf_part *part, int rank)
{
    post_part(domain, false, part, rank);
}
