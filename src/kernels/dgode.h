/* DGODE: adapts the length and the degree of each node's sub-steps. */
#ifndef SF_KERNELS_DGODE_H
#define SF_KERNELS_DGODE_H

#include "kernels/element_balance.h"

/* A node that is being advanced is an array of reals: its concentrations, none negative, and: */
enum {
    NODE_TEMPERATURE = SF_SPECIES,
    NODE_REMAINING, /* s; 0 when it has arrived, negative when it has failed */
    NODE_STEP,      /* the next sub-step, and its degree */
    NODE_DEGREE,
    /* What the next call starts with. The flow disturbs a node between calls, so the first
     * sub-step says more about that than the last. The step is negative until it is known. */
    NODE_OPENING_STEP,
    NODE_OPENING_DEGREE,
    NODE_ATTEMPTS,
    NODE_REJECTIONS, /* in a row */
    NODE_COUNTS,     /* 1, or 0 for a lane that only pads */
    NODE_ROWS
};

#define MOST_ATTEMPTS 1e6
#define MOST_REJECTIONS 100.0
#define MOST_GROWTH 8.0
#define STEP_SAFETY 0.85
#define AIMED_CONTRACTION 0.15 /* of Newton's method; it grows as h or as its square */

/* Sums over nodes, indexed as the report is. */
struct tally {
    real count[SF_ODE_REPORT_SIZE];
};

INLINE void count_where(struct tally *tally, int what, mask where, const real *node)
{
    tally->count[what] += select(where, node[NODE_COUNTS], splat(0));
}

INLINE real whole_above(real x)
{
    const real nearest = nearest_whole(x);
    return select(nearest < x, nearest + 1.0, nearest);
}

/* Turns the absolute tolerance into concentrations. Returns the trace of fractional orders. */
INLINE real set_negligible(const real *C, double atol, real *negligible)
{
    const real density = mixture_density(C);
    FOR_UNKNOWNS (u)
        negligible[u] = (atol * density) * unknown_inverse_mass[u];
    return (TRACE_OVER_TOLERANCE * atol) * total_concentration(C);
}

/* Where the rates are too small to change, within the span, the last bit of any concentration or
 * of its absolute tolerance. */
INLINE mask is_frozen(const real *C, const real *rate, const real *negligible, real span)
{
    mask frozen = mask_not(no_lanes());
    span *= 4 / ROUND_OFF;
    FOR_UNKNOWNS (u)
        frozen = frozen & (absolute(rate[u]) * span <= C[unknown_species[u]] + negligible[u]);
    return frozen;
}

struct plan {
    real step, degree, work;
};

/* The step that a degree could take, and the work of covering the horizon with it. */
INLINE struct plan plan_for(int degree, real squared_error, real h, real longest, double horizon)
{
    const real log_error = logarithm(clamp_to(squared_error, splat(1e-60), splat(1e60)));
    const real growth = STEP_SAFETY * moderate_exponential(log_error * (-0.5 / (degree + 2)));
    struct plan plan;
    plan.step = minimum(h * growth, longest);
    plan.degree = splat(degree);
    plan.work = SF_ODE_WORK(degree) * whole_above(horizon * reciprocal(plan.step));
    return plan;
}

INLINE struct plan cheaper_plan(struct plan own, struct plan other, mask allowed)
{
    const mask better = allowed & (other.work < own.work);
    own.step = select(better, other.step, own.step);
    own.degree = select(better, other.degree, own.degree);
    own.work = select(better, other.work, own.work);
    return own;
}

/* Chooses among this degree and its neighbours. The error of the one below is estimated from the
 * stages, and that of the one above by taking the errors to fall geometrically. */
INLINE struct plan plan_next(const struct ode_settings *settings, const struct radau_step *step,
                             real error, mask accepted, mask following)
{
    const int degree = step->degree;
    const real h = step->h;
    real converging = splat(LARGEST_REAL);
    if (any(step->contraction > 0.0))
        converging = select(step->contraction > 0.0,
                            h * square_root(AIMED_CONTRACTION / step->contraction), converging);
    struct plan plan = plan_for(degree, error, h, converging, settings->horizon);
    real lower_error = 100.0 * step->size * step->size;
    if (degree > 0) {
        const double scale = radau_modulus[degree] / radau_modulus[degree - 1];
        lower_error = squared_error(step, radau_lower_slope[degree], following) * (scale * scale);
        plan = cheaper_plan(
            plan, plan_for(degree - 1, lower_error, h, converging, settings->horizon), accepted);
    }
    const mask short_of_horizon = plan.step < settings->horizon;
    if (degree < settings->max_degree && any(short_of_horizon)) {
        const real higher_error = error * minimum(error * reciprocal(lower_error + TINY), splat(1));
        plan =
            cheaper_plan(plan, plan_for(degree + 1, higher_error, h, converging, settings->horizon),
                         short_of_horizon);
    }
    return plan;
}

/* Moves the accepted lanes to the end of the step. Returns those that have a temperature there. */
INLINE mask take_step(const struct ode_settings *settings, const struct radau_step *step,
                      mask accepted, mask following, real *node)
{
    real C[SF_SPECIES];
    apply_change(step, accepted, C);
    real T = step->T + step->T * select(accepted, warming_by(step, step->change), splat(0));
    mask exact = accepted & (following | mask_not(absolute(T - step->T) < 0.01 * step->T));
    if (settings->exact_temperature || settings->isobaric)
        exact = accepted;
    if (any(exact)) {
        const struct changed_state state = settle_temperature(step, T, C);
        T = select(exact, state.T, T);
        accepted = accepted & mask_not(exact & state.failed);
    }
    UNROLL_SPECIES
    for (int i = 0; i < SF_SPECIES; i++)
        node[i] = select(accepted, C[i], node[i]);
    node[NODE_TEMPERATURE] = select(accepted, T, step->T);
    node[NODE_REMAINING] =
        select(accepted, select(following, node[NODE_REMAINING] - step->h, splat(0)),
               node[NODE_REMAINING]);
    return accepted;
}

/* `planned` marks the lanes whose error estimate decides; any other rejection just shortens. */
INLINE void adopt_plan(struct plan plan, real h, mask accepted, mask planned, real *node)
{
    /* A rejection speaks against a longer step at the same degree only. */
    const mask may_grow =
        accepted & ((node[NODE_REJECTIONS] == 0.0) | (plan.degree > node[NODE_DEGREE]));
    const real longest = select(may_grow, maximum(MOST_GROWTH * h, node[NODE_STEP]), h);
    node[NODE_STEP] = select(planned, clamp_to(plan.step, 0.02 * h, longest), 0.25 * h);
    node[NODE_DEGREE] = select(planned, plan.degree, node[NODE_DEGREE]);
    const mask opening = accepted & (node[NODE_OPENING_STEP] < 0.0);
    node[NODE_OPENING_STEP] = select(opening, node[NODE_STEP], node[NODE_OPENING_STEP]);
    node[NODE_OPENING_DEGREE] = select(opening, node[NODE_DEGREE], node[NODE_OPENING_DEGREE]);
    node[NODE_REJECTIONS] = select(accepted, splat(0), node[NODE_REJECTIONS] + 1.0);
    node[NODE_ATTEMPTS] += 1.0;
}

INLINE void freeze(mask frozen, real *node, struct tally *tally)
{
    node[NODE_REMAINING] = select(frozen, splat(0), node[NODE_REMAINING]);
    node[NODE_OPENING_STEP] = select(frozen, splat(0), node[NODE_OPENING_STEP]);
    node[NODE_OPENING_DEGREE] = select(frozen, splat(0), node[NODE_OPENING_DEGREE]);
    count_where(tally, SF_ODE_FROZEN, frozen, node);
}

/* Divides what remains evenly. Returns where more steps follow. */
INLINE mask begin_step(const struct ode_settings *settings, int degree, const real *node,
                       GLOBAL real *work, struct radau_step *step)
{
    const long stages = settings->max_degree + 1;
    step->J = work;
    step->factors = &ROW(work, SF_ENTRIES);
    step->modes = &ROW(step->factors, stages * SF_ENTRIES);
    step->residuals = &ROW(step->modes, stages * SF_UNKNOWNS);
    step->degree = degree;
    step->isobaric = settings->isobaric;
    step->C = node;
    step->T = node[NODE_TEMPERATURE];
    step->trace = set_negligible(node, settings->atol, step->negligible);

    const real remaining = node[NODE_REMAINING];
    const mask following = 1.05 * node[NODE_STEP] < remaining;
    step->h = remaining;
    if (any(following))
        step->h =
            select(following, remaining / whole_above(remaining / node[NODE_STEP]), remaining);
    step->inverse_h = reciprocal(step->h);
    linearise(node, step->T, step->trace, step->isobaric, &step->about, step->J);
    return following;
}

/* Tries one sub-step in every lane; all have time remaining and this degree. It keeps nothing but
 * the node, so lanes can be regrouped between calls. */
FUNCTION void attempt_substep(const struct ode_settings *settings, int degree, real *node,
                              GLOBAL real *work, struct tally *tally)
{
    struct radau_step step;
    const mask following = begin_step(settings, degree, node, work, &step);
    const real *rate = step.about.of.rate;
    const mask frozen = is_frozen(node, rate, step.negligible, node[NODE_REMAINING]);
    mask hopeless = mask_not(is_finite(warming_by(&step, rate)));
    const mask live = mask_not(frozen | hopeless);
    if (any(live)) {
        const mask converged = solve_stages(&step, settings->rtol, live, following);
        const real error = squared_error(&step, radau_slope[degree], following);
        const mask accurate = converged & (error <= 1.0);
        const struct plan plan = plan_next(settings, &step, error, accurate, following);
        const struct balance balance = balance_change(&step, accurate);
        const mask accepted =
            take_step(settings, &step, accurate & mask_not(balance.refused), following, node);
        adopt_plan(plan, step.h, accepted, accepted | (converged & (error > 1.0)), node);
        count_where(tally, SF_ODE_SUBSTEPS + degree, live, node);
        count_where(tally, SF_ODE_REJECTED, live & mask_not(accepted), node);
        count_where(tally, SF_ODE_REPAIRS, accepted & balance.repaired, node);
        hopeless = hopeless | (node[NODE_ATTEMPTS] > MOST_ATTEMPTS) |
                   (node[NODE_REJECTIONS] > MOST_REJECTIONS);
    }
    node[NODE_REMAINING] = select(hopeless, splat(-1), node[NODE_REMAINING]);
    freeze(frozen, node, tally);
}

#endif
