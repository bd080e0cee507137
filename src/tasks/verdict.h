/* What the blocks of all ranks report of one step. */
#ifndef SF_TASKS_VERDICT_H
#define SF_TASKS_VERDICT_H

#include "tasks/ledger.h"

typedef enum {
    SF_NO_FAULT,
    SF_FLOW_FAULT,
    SF_CHEMISTRY_FAULT
} sf_fault;

typedef struct {
    double limit; /* s; the step that stability allows */
    double min_temperature, min_pressure, min_concentration;
    bool pause; /* some rank asked for it */
    sf_fault fault;

    /* Of this rank alone. The part is null unless the fault began here. */
    const sf_part *faulty_part;
    int faulty_element, faulty_node;
    int64_t limited, repairs;
} sf_verdict;

/* Waits for the reports of a slot, and clears them. Collective. Fails, on every rank, if a task
 * could not be run. With a ledger, the step is booked there. */
sf_status sf_collect(sf_domain *domain, sf_ledger *ledger, int slot, bool pause,
                     sf_verdict *verdict, sf_error *error);

#endif
