/* Fills a CPU's vectors with nodes of one degree. A part of kernels/chemistry.h.
 *
 * Neighbours mostly agree on the degree and arrive in one sub-step, and then never leave their
 * lanes. Any other node waits in a slot until a vector's worth of its degree has gathered. */
#ifndef SF_KERNELS_CHEMISTRY_QUEUE_H
#define SF_KERNELS_CHEMISTRY_QUEUE_H

_Static_assert(NODE_ROWS == SF_SPECIES + SF_ODE_NODE_SCALARS, "the host sizes the slots");

struct slot_stack {
    int count, slot[SF_ODE_WAITING];
};

struct queue {
    struct slot_stack waiting[SF_MAX_ODE_DEGREE + 1], unused;
    struct node_place place[SF_ODE_WAITING];
    int lane[SF_ODE_WAITING];
    double *nodes; /* [slot][NODE_ROWS] */
};

INLINE void push_slot(struct slot_stack *stack, int slot)
{
    stack->slot[stack->count++] = slot;
}

INLINE void enqueue(struct queue *queue, int slot, const real *node, int lane)
{
    for (int row = 0; row < NODE_ROWS; row++)
        queue->nodes[slot * NODE_ROWS + row] = LANE(node[row], lane);
    push_slot(&queue->waiting[(int)LANE(node[NODE_DEGREE], lane)], slot);
}

/* Sends a finished lane back to the one that it came from. */
FUNCTION void send_home(const struct chemistry_job *job, struct node_place place, int home,
                        const real *node, int lane)
{
    real alone[NODE_ROWS];
    for (int row = 0; row < NODE_ROWS; row++)
        alone[row] = splat(LANE(node[row], lane));
    alone[NODE_REMAINING] = select(lane_numbers() == (double)home, alone[NODE_REMAINING], splat(1));
    store_nodes(job, place, alone);
}

/* Whether all lanes are under way, at one degree. */
INLINE int is_uniform(const real *node)
{
    return !any((node[NODE_REMAINING] <= 0.0) | (node[NODE_DEGREE] != LANE(node[NODE_DEGREE], 0)));
}

INLINE void advance_while_uniform(struct chemistry_job *job, real *node)
{
    while (is_uniform(node))
        attempt_substep(&job->settings, (int)LANE(node[NODE_DEGREE], 0), node, job->work,
                        &job->tally);
}

/* Advances the nodes on top of one stack; spare lanes repeat the first. */
FUNCTION void advance_waiting(struct chemistry_job *job, struct queue *queue, int degree)
{
    struct slot_stack *stack = &queue->waiting[degree];
    const int count = stack->count < SF_VECTOR ? stack->count : SF_VECTOR;
    stack->count -= count;
    int slots[SF_VECTOR], starts[SF_VECTOR];
    for (int lane = 0; lane < SF_VECTOR; lane++) {
        slots[lane] = stack->slot[stack->count + (lane < count ? lane : 0)];
        starts[lane] = slots[lane] * NODE_ROWS;
    }
    real node[NODE_ROWS];
    for (int row = 0; row < NODE_ROWS; row++)
        node[row] = gather(queue->nodes + row, starts);
    node[NODE_COUNTS] = select(lane_numbers() < (double)count, node[NODE_COUNTS], splat(0));

    advance_while_uniform(job, node);
    for (int lane = 0; lane < count; lane++) {
        const int slot = slots[lane];
        if (LANE(node[NODE_REMAINING], lane) > 0) {
            enqueue(queue, slot, node, lane);
        } else {
            send_home(job, queue->place[slot], queue->lane[slot], node, lane);
            push_slot(&queue->unused, slot);
        }
    }
}

/* Works until no degree has `enough` nodes waiting, the fullest stack first. */
FUNCTION void drain(struct chemistry_job *job, struct queue *queue, int enough)
{
    for (;;) {
        int fullest = 0;
        for (int degree = 1; degree <= job->settings.max_degree; degree++)
            if (queue->waiting[degree].count > queue->waiting[fullest].count)
                fullest = degree;
        if (queue->waiting[fullest].count < enough)
            return;
        advance_waiting(job, queue, fullest);
    }
}

/* The work on one vector is too long for the processor to look past. */
INLINE void fetch_ahead(const struct chemistry_job *job, int item)
{
    const struct sf_launch *launch = job->launch;
    if (item >= NODE_ITEMS(*launch))
        return;
    const struct node_place place = place_of(launch, item);
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++)
        __builtin_prefetch(&STATE_FIELD(job->state, launch, place, i), 1, 2);
    __builtin_prefetch(&STATE_FIELD(job->state, launch, place, temperature_field(launch)), 1, 2);
    __builtin_prefetch(&RECORD_FIELD(job, place, SF_RECORD_ODE_STEP), 1, 2);
    __builtin_prefetch(&RECORD_FIELD(job, place, SF_RECORD_ODE_DEGREE), 1, 2);
}

INLINE void advance_nodes(struct chemistry_job *job)
{
    struct queue queue;
    queue.nodes = (double *)&ROW(
        job->work, SF_ODE_SOLVER_ROWS(SF_ENTRIES, SF_UNKNOWNS, job->settings.max_degree));
    for (int degree = 0; degree <= SF_MAX_ODE_DEGREE; degree++)
        queue.waiting[degree].count = 0;
    queue.unused.count = 0;
    for (int slot = SF_ODE_WAITING - 1; slot >= 0; slot--)
        push_slot(&queue.unused, slot);

    FOR_NODES (item, *job->launch) {
        const struct node_place place = place_of(job->launch, item);
        real node[NODE_ROWS];
        fetch_ahead(job, item + 2);
        load_nodes(job, place, node);
        advance_while_uniform(job, node);
        store_nodes(job, place, node);
        if (!any(node[NODE_REMAINING] > 0.0))
            continue;
        for (int lane = 0; lane < SF_VECTOR; lane++)
            if (LANE(node[NODE_REMAINING], lane) > 0) {
                const int slot = queue.unused.slot[--queue.unused.count];
                queue.place[slot] = place;
                queue.lane[slot] = lane;
                enqueue(&queue, slot, node, lane);
            }
        drain(job, &queue, SF_VECTOR);
    }
    drain(job, &queue, 1);
}

#endif
