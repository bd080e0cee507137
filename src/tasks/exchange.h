/* Messages between ranks, as detached StarPU-MPI transfers: each starts when its data are ready,
 * and holds up only the tasks that need it. Failures are noted with the domain's crew. */
#ifndef SF_TASKS_EXCHANGE_H
#define SF_TASKS_EXCHANGE_H

#include "tasks/domain.h"

/* The rank that owns a block under a division. */
int sf_owner(const int *cut, int block);

/* Points every part at its neighbours' traces, and lists the routes. Not collective. */
sf_status sf_connect(sf_domain *domain, sf_error *error);
void sf_disconnect(sf_domain *domain);

/* The copy of a trace that jobs write until the next exchange, and the one that they read. */
static inline int sf_sending_parity(const sf_domain *domain, sf_channel channel)
{
    return (int)(domain->rounds[channel] & 1);
}

static inline int sf_receiving_parity(const sf_domain *domain, sf_channel channel)
{
    return 1 - sf_sending_parity(domain, channel);
}

/* Posts the transfers of the traces that the jobs submitted since the last exchange write. */
void sf_exchange(sf_domain *domain, sf_channel channel);

/* A migrating block's state and record. */
void sf_send_part(sf_domain *domain, const sf_part *part, int rank);
void sf_receive_part(sf_domain *domain, const sf_part *part, int rank);

#endif
