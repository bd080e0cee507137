/* The parts of the domain above and below the level each reach some way along the axis. One reaches
 * the end of the domain; the other ends at the front, be that in an element or at a jump on a face.
 * Each element is searched alone, so the result does not depend on blocks or ranks. */
#include "io/front.h"

#include "base/ranks.h"
#include "io/lagrange.h"

#include <math.h>
#include <string.h>

typedef struct {
    const sf_front *front;
    const sf_block *block;
    int element;
    double direction;
    double excess[SF_MAX_ELEMENT_NODES]; /* of the quantity over the level */
    double x[SF_MAX_ELEMENT_NODES][3];
    double reach[2]; /* below and above the level, times the direction */

    /* For a front on a line: flat pieces of the element, which the line is easy to cut with. */
    sf_lagrange_cell cell;
    double offset[SF_MAX_CELL_POINTS][3];
} search;

static double reach_of(const search *s, const double point[3])
{
    double x[3];
    sf_block_position(s->block, s->element, point, x);
    return s->direction * x[s->front->axis];
}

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
    double ends[2] = {0, 1}, point[3];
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
    return reach_of(s, point);
}

static void extend(search *s, double excess, double reach)
{
    s->reach[excess >= 0] = fmax(s->reach[excess >= 0], reach);
}

/* The node on the other side of the level that is most nearly straight ahead of this one, or -1. */
static int node_ahead(const search *s, int node)
{
    const double *from = s->x[node];
    double least = HUGE_VAL;
    int next = -1;
    for (int other = 0; other < s->block->reference->nodes; other++) {
        const double *to = s->x[other];
        const double step[3] = {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
        const double ahead = s->direction * step[s->front->axis];
        const double square = step[0] * step[0] + step[1] * step[1] + step[2] * step[2];
        if ((s->excess[other] >= 0) != (s->excess[node] >= 0) && ahead > 0 &&
            square < least * ahead) {
            least = square / ahead;
            next = other;
        }
    }
    return next;
}

static void search_nodes(search *s)
{
    const sf_reference *reference = s->block->reference;
    int above = 0;
    for (int node = 0; node < reference->nodes; node++) {
        extend(s, s->excess[node], s->direction * s->x[node][s->front->axis]);
        above += s->excess[node] >= 0;
    }
    for (int node = 0; node < reference->nodes && above > 0 && above < reference->nodes; node++) {
        const int next = node_ahead(s, node);
        const double limit = next < 0 ? -HUGE_VAL : s->direction * s->x[next][s->front->axis];
        if (limit > s->reach[s->excess[node] >= 0])
            extend(s, s->excess[node],
                   fmin(limit,
                        crossing(s, reference->position + 3 * node, reference->position + 3 * next,
                                 s->excess[node], s->excess[next])));
    }
}

/* Between two reference points, the second further along. */
static void search_segment(search *s, const double from[3], const double to[3])
{
    const int intervals = 2 * s->block->reference->degree + 1;
    double point[2][3] = {{0}}, excess[2] = {0};
    for (int i = 0; i <= intervals; i++) {
        const int now = i % 2, before = 1 - now;
        for (int axis = 0; axis < 3; axis++)
            point[now][axis] = from[axis] + (to[axis] - from[axis]) * i / intervals;
        excess[now] = excess_at(s, point[now]);
        extend(s, excess[now], reach_of(s, point[now]));
        if (i > 0 && (excess[before] >= 0) != (excess[now] >= 0))
            extend(s, excess[before],
                   crossing(s, point[before], point[now], excess[before], excess[now]));
    }
}

/* Whether the front's line meets the edge, or in 3D the triangle, between these points of the
 * cell, and at which reference point. */
static bool meets_facet(const search *s, const int *corner, double point[3])
{
    const int corners = s->cell.dimension == 2 ? 2 : 3, axis = s->front->axis;
    const int u = corners == 2 ? 1 - axis : (axis + 1) % 3, v = (axis + 2) % 3;
    double weight[3], sum = 0;
    for (int c = 0; c < corners; c++) {
        const double *a = s->offset[corner[(c + 1) % corners]];
        const double *b = s->offset[corner[(c + 2) % corners]];
        weight[c] = corners == 2 ? (1 - 2 * c) * a[u] : a[u] * b[v] - a[v] * b[u];
        sum += weight[c];
    }
    point[0] = point[1] = point[2] = 0;
    for (int c = 0; c < corners; c++) {
        if (sum == 0 || weight[c] / sum < -1e-9)
            return false;
        for (int i = 0; i < 3; i++)
            point[i] += weight[c] / sum * s->cell.lattice[corner[c]][i] / s->cell.degree;
    }
    return true;
}

static void search_simplex(search *s, const int *simplex)
{
    const int corners = s->cell.dimension + 1;
    double ends[2][3] = {{0}}, first = HUGE_VAL, last = -HUGE_VAL;
    for (int c = 0; c < corners; c++) {
        const int facet[3] = {simplex[c], simplex[(c + 1) % corners], simplex[(c + 2) % corners]};
        double point[3] = {0};
        if (!meets_facet(s, facet, point))
            continue;
        const double reach = reach_of(s, point);
        if (reach < first)
            memcpy(ends[0], point, sizeof point);
        if (reach > last)
            memcpy(ends[1], point, sizeof point);
        first = fmin(first, reach);
        last = fmax(last, reach);
    }
    if (first < last)
        search_segment(s, ends[0], ends[1]);
}

/* Sets the cell's points relative to the front's line, and says if they lie around it. */
static bool is_near_line(search *s)
{
    double low[3] = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, high[3] = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
    for (int p = 0; p < s->cell.points; p++) {
        double point[3];
        sf_lagrange_point(&s->cell, p, point);
        sf_block_position(s->block, s->element, point, s->offset[p]);
        for (int axis = 0; axis < 3; axis++) {
            s->offset[p][axis] -= s->front->through[axis];
            low[axis] = fmin(low[axis], s->offset[p][axis]);
            high[axis] = fmax(high[axis], s->offset[p][axis]);
        }
    }
    for (int axis = 0; axis < 3 && axis < s->cell.dimension; axis++)
        if (axis != s->front->axis &&
            fmax(low[axis], -high[axis]) > 1e-9 * (high[axis] - low[axis]))
            return false;
    return true;
}

static void search_block(search *s, const sf_variables *variables, const sf_block_fields *fields,
                         double *quantities)
{
    const sf_block *block = s->block = fields->block;
    const bool on_line = s->front->on_line && variables->dimension > 1;
    if (on_line)
        sf_lagrange_cell_make(block->reference->shape, block->affine ? 1 : 3, &s->cell);
    for (s->element = 0; s->element < block->elements; s->element++) {
        if (on_line && !is_near_line(s))
            continue;
        for (int node = 0; node < block->reference->nodes; node++) {
            sf_node_quantities(
                variables,
                sf_block_node(block, fields->state, sf_state_fields(variables), s->element, node),
                quantities);
            s->excess[node] = quantities[s->front->quantity] - s->front->level;
        }
        if (on_line) {
            for (int i = 0; i < s->cell.simplices; i++)
                search_simplex(s, s->cell.simplex[i]);
        } else {
            sf_block_node_positions(block, s->element, s->x[0]);
            search_nodes(s);
        }
    }
}

double sf_front_locate(const sf_front *front, const sf_variables *variables,
                       const sf_solution *solution, double *quantities)
{
    search s = {
        .front = front, .direction = front->first ? -1 : 1, .reach = {-HUGE_VAL, -HUGE_VAL}};
    for (int b = 0; b < solution->block_count; b++)
        search_block(&s, variables, &solution->blocks[b], quantities);
    sf_ranks_reduce(s.reach, 2, SF_RANKS_MAX);
    const double reach = fmin(s.reach[0], s.reach[1]);
    return isfinite(reach) ? s.direction * reach : NAN;
}
