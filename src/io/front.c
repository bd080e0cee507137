/* The parts of the domain above and below the level each reach some way along the axis. One reaches
 * the end of the domain; the other ends at the front, be that in an element or at a jump on a face.
 * Each element is searched alone, so the result does not depend on blocks or ranks. */
#include "io/front.h"

#include "base/ranks.h"

#include <math.h>

typedef struct {
    const sf_front *front;
    const sf_block *block;
    int element;
    double direction;
    double excess[SF_MAX_ELEMENT_NODES]; /* of the quantity over the level */
    double x[SF_MAX_ELEMENT_NODES][3];
    double reach[2]; /* below and above the level, times the direction */
} search;

static double excess_at(const search *s, const double point[3])
{
    double basis[SF_MAX_ELEMENT_NODES], excess = 0;
    sf_reference_basis(s->block->reference, point, basis);
    for (int node = 0; node < s->block->reference->nodes; node++)
        excess += basis[node] * s->excess[node];
    return excess;
}

/* The crossing between two reference points with these excesses, by the Illinois method. */
static double crossing(const search *s, const double *from, const double *to, double a, double b)
{
    const double tolerance = 1e-12 * fabs(a - b);
    double ends[2] = {0, 1}, point[3], x[3];
    for (int iteration = 0; iteration < 30; iteration++) {
        const double share = (ends[0] * b - ends[1] * a) / (b - a);
        for (int axis = 0; axis < 3; axis++)
            point[axis] = from[axis] + share * (to[axis] - from[axis]);
        const double excess = excess_at(s, point);
        if (fabs(excess) <= tolerance)
            break;
        if (excess * b < 0) {
            ends[0] = ends[1];
            a = b;
        } else {
            a /= 2;
        }
        ends[1] = share;
        b = excess;
    }
    sf_block_position(s->block, s->element, point, x);
    return s->direction * x[s->front->axis];
}

static void extend(search *s, double excess, double reach)
{
    s->reach[excess >= 0] = fmax(s->reach[excess >= 0], reach);
}

/* From the foremost node on one side of the level to the nearest node ahead of it. */
static void search_side(search *s, bool above, double element_reach)
{
    const sf_reference *reference = s->block->reference;
    const int axis = s->front->axis;
    int foremost = -1, next = -1;
    for (int node = 0; node < reference->nodes; node++)
        if ((s->excess[node] >= 0) == above &&
            (foremost < 0 || s->direction * (s->x[node][axis] - s->x[foremost][axis]) > 0))
            foremost = node;
    if (foremost < 0 || element_reach <= s->reach[above])
        return;
    const double *from = s->x[foremost];
    double least = HUGE_VAL;
    for (int node = 0; node < reference->nodes; node++) {
        const double *to = s->x[node], ahead = s->direction * (to[axis] - from[axis]);
        if (ahead <= 0 || (s->excess[node] >= 0) == above)
            continue;
        const double distance = hypot(hypot(to[0] - from[0], to[1] - from[1]), to[2] - from[2]);
        if (distance * distance < least * ahead) {
            least = distance * distance / ahead;
            next = node;
        }
    }
    double reach = s->direction * from[axis];
    if (next >= 0)
        reach = fmax(reach,
                     crossing(s, reference->position + 3 * foremost, reference->position + 3 * next,
                              s->excess[foremost], s->excess[next]));
    extend(s, s->excess[foremost], fmin(reach, element_reach));
}

static void search_element(search *s)
{
    double reach = -HUGE_VAL;
    for (int node = 0; node < s->block->reference->nodes; node++)
        reach = fmax(reach, s->direction * s->x[node][s->front->axis]);
    search_side(s, false, reach);
    search_side(s, true, reach);
}

double sf_front_locate(const sf_front *front, const sf_variables *variables,
                       const sf_solution *solution, double *quantities)
{
    search s = {
        .front = front, .direction = front->first ? -1 : 1, .reach = {-HUGE_VAL, -HUGE_VAL}};
    for (int b = 0; b < solution->block_count; b++) {
        s.block = solution->blocks[b].block;
        for (s.element = 0; s.element < s.block->elements; s.element++) {
            for (int node = 0; node < s.block->reference->nodes; node++) {
                sf_node_quantities(variables,
                                   sf_block_node(s.block, solution->blocks[b].state,
                                                 sf_state_fields(variables), s.element, node),
                                   quantities);
                s.excess[node] = quantities[front->quantity] - front->level;
            }
            sf_block_node_positions(s.block, s.element, s.x[0]);
            search_element(&s);
        }
    }
    sf_ranks_reduce(s.reach, 2, SF_RANKS_MAX);
    const double reach = fmin(s.reach[0], s.reach[1]);
    return isfinite(reach) ? s.direction * reach : NAN;
}
