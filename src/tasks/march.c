#include "tasks/march.h"

#include "tasks/fault.h"
#include "tasks/step.h"
#include "tasks/trace.h"

#include <math.h>

/* A run is lost when a step this much shorter than stability asks for still fails, or when that
 * limit itself has collapsed to this share of the longest one. */
#define SHORTEST_RETRY 1e-4
#define COLLAPSE 1e-7

#define MOST_QUEUED (1 << 20) /* keeps priorities within an int */

static sf_step *step_from(sf_marcher *marcher, int64_t number)
{
    return &marcher->steps[number % SF_STEP_MEMORY];
}

static int slot_of(int64_t number)
{
    return (int)(number % SF_STEP_LAG);
}

static void keep(sf_marcher *marcher, int64_t number)
{
    marcher->newest_kept = 1 - marcher->newest_kept;
    marcher->kept_step[marcher->newest_kept] = number;
    sf_submit_keep(&marcher->domain, marcher->newest_kept);
}

static void add_to_totals(sf_run_totals *totals, const sf_verdict *verdict)
{
    totals->min_temperature = fmin(totals->min_temperature, verdict->min_temperature);
    totals->min_pressure = fmin(totals->min_pressure, verdict->min_pressure);
    totals->min_concentration = fmin(totals->min_concentration, verdict->min_concentration);
    totals->elements_limited += verdict->limited;
    totals->chemistry_repairs += verdict->repairs;
}

sf_status sf_march_start(sf_marcher *marcher, sf_error *error)
{
    sf_timeline *timeline = &marcher->timeline;
    if (timeline->limit[0] > 0) {
        sf_submit_traces(&marcher->domain);
    } else {
        sf_verdict verdict;
        sf_submit_survey(&marcher->domain, timeline->time);
        SF_TRY(sf_collect(&marcher->domain, NULL, 0, false, &verdict, error));
        if (verdict.fault != SF_NO_FAULT)
            return sf_describe_fault(&marcher->domain, &verdict, timeline, 0,
                                     "the starting state is not admissible", error);
        add_to_totals(&marcher->totals, &verdict);
        timeline->planned_step = 0;
        for (int k = 0; k < SF_STEP_LAG; k++)
            timeline->limit[k] = verdict.limit;
    }
    marcher->latest_limit = marcher->longest_limit = timeline->limit[SF_STEP_LAG - 1];
    marcher->keep_interval = SF_STEP_LAG;
    marcher->intact = true;
    keep(marcher, timeline->step);
    return SF_OK;
}

/* Brings the solution back to the timeline, once the `in_flight` steps after the bad one are over.
 */
static sf_status go_back(sf_marcher *marcher, int in_flight, sf_error *error)
{
    sf_domain *domain = &marcher->domain;
    const int64_t good = marcher->timeline.step;
    sf_verdict verdict;
    for (int k = 1; k <= in_flight; k++)
        SF_TRY(sf_collect(domain, NULL, slot_of(good + k), false, &verdict, error));
    if (marcher->kept_step[marcher->newest_kept] > good)
        marcher->newest_kept = 1 - marcher->newest_kept;
    sf_submit_restore(domain, marcher->newest_kept);
    for (int64_t number = marcher->kept_step[marcher->newest_kept]; number < good; number++) {
        sf_submit_step(domain, &marcher->ledger, step_from(marcher, number), slot_of(number));
        SF_TRY(sf_collect(domain, NULL, slot_of(number), false, &verdict, error));
        if (verdict.fault != SF_NO_FAULT)
            return SF_FAIL(error, SF_ERR_SYSTEM,
                           "step %lld held once, but failed when it was repeated",
                           (long long)number + 1);
    }
    /* Trouble tends to last, so states are kept more often for a while. */
    marcher->keep_interval = SF_STEP_LAG;
    marcher->intact = true;
    keep(marcher, good);
    return SF_OK;
}

static sf_status redo_shorter(sf_marcher *marcher, const sf_verdict *verdict, int in_flight,
                              sf_error *error)
{
    sf_timeline *timeline = &marcher->timeline;
    const sf_step bad = *step_from(marcher, timeline->step);
    SF_TRY(go_back(marcher, in_flight, error));

    const bool faulty = verdict->fault != SF_NO_FAULT;
    const double size = faulty ? 0.5 * bad.size : fmax(verdict->limit, 0.1 * bad.size);
    if (size < COLLAPSE * marcher->longest_limit ||
        (faulty && size < SHORTEST_RETRY * marcher->latest_limit))
        return sf_describe_fault(&marcher->domain, verdict, timeline, bad.chemistry,
                                 "no shorter step keeps the state admissible", error);
    sf_shorten_steps(timeline, size);
    marcher->totals.steps_redone++;
    return SF_OK;
}

/* A boundary value of a step in flight was refused. The steps before it are still worth keeping. */
static sf_status give_up(sf_marcher *marcher, int in_flight)
{
    sf_error ignored; /* the first failure is the one to tell */
    sf_crew_forget(&marcher->domain.crew);
    go_back(marcher, in_flight, &ignored);
    return SF_ERR_INPUT;
}

/* Judges the oldest step in flight. */
static sf_status judge(sf_marcher *marcher, const sf_goal *goal, int *in_flight, bool *pause,
                       sf_error *error)
{
    sf_timeline *timeline = &marcher->timeline;
    const sf_step *step = step_from(marcher, timeline->step);
    const bool asked = goal->observe && goal->observe(goal->context, timeline);
    sf_verdict verdict;
    const sf_status status = sf_collect(&marcher->domain, &marcher->ledger, slot_of(timeline->step),
                                        asked, &verdict, error);
    const int others = --*in_flight;
    if (status != SF_OK)
        return status == SF_ERR_INPUT ? give_up(marcher, others) : status;
    *pause |= verdict.pause;
    if (verdict.fault != SF_NO_FAULT || !sf_step_is_safe(step, verdict.limit) ||
        verdict.limit < COLLAPSE * marcher->longest_limit) {
        *in_flight = 0;
        return redo_shorter(marcher, &verdict, others, error);
    }
    sf_accept_step(timeline, step, verdict.limit);
    add_to_totals(&marcher->totals, &verdict);
    marcher->latest_limit = verdict.limit;
    marcher->longest_limit = fmax(marcher->longest_limit, verdict.limit);
    marcher->intact = others == 0;
    sf_balancer_review(&marcher->balancer, &marcher->domain, &marcher->ledger, timeline->step);
    return SF_OK;
}

static void submit_next(sf_marcher *marcher, const sf_timeline *ahead, int in_flight,
                        double landing)
{
    if (ahead->step - marcher->kept_step[marcher->newest_kept] >= marcher->keep_interval) {
        keep(marcher, ahead->step);
        marcher->keep_interval = (int)fmin(2 * marcher->keep_interval, SF_KEEP_INTERVAL);
    }
    sf_step *step = step_from(marcher, ahead->step);
    *step = sf_plan_step(marcher->domain.set->problem, ahead, marcher->timeline.limit[in_flight],
                         landing);
    marcher->intact = false;
    sf_crew *crew = &marcher->domain.crew;
    crew->steps_queued = in_flight ? (crew->steps_queued + 1) % MOST_QUEUED : 0;
    sf_trace_step(crew, step->after.step);
    sf_submit_step(&marcher->domain, &marcher->ledger, step, slot_of(ahead->step));
}

static sf_status migrate(sf_marcher *marcher, sf_error *error)
{
    SF_TRY(sf_balancer_migrate(&marcher->balancer, &marcher->domain, &marcher->ledger, error));
    sf_submit_traces(&marcher->domain);
    keep(marcher, marcher->timeline.step);
    return SF_OK;
}

sf_status sf_march(sf_marcher *marcher, const sf_goal *goal, sf_error *error)
{
    int in_flight = 0;
    bool pause = false;
    for (;;) {
        const sf_timeline *ahead =
            in_flight ? &step_from(marcher, marcher->timeline.step + in_flight - 1)->after
                      : &marcher->timeline;
        const bool arrived = pause || ahead->time >= goal->time || ahead->step >= goal->step;
        if (!arrived && !marcher->balancer.wants_move && in_flight < SF_STEP_LAG)
            submit_next(marcher, ahead, in_flight++, goal->landing);
        else if (in_flight > 0)
            SF_TRY(judge(marcher, goal, &in_flight, &pause, error));
        else if (marcher->balancer.wants_move)
            SF_TRY(migrate(marcher, error));
        else
            return SF_OK;
    }
}

sf_status sf_march_finish(sf_marcher *marcher, int *kept, sf_error *error)
{
    const sf_timeline *timeline = &marcher->timeline;
    sf_verdict verdict;
    *kept = 1 - marcher->newest_kept;
    sf_submit_finish(&marcher->domain, &marcher->ledger, timeline->chemistry_owed, *kept);
    SF_TRY(sf_collect(&marcher->domain, NULL, 0, false, &verdict, error));
    if (verdict.fault != SF_NO_FAULT)
        return sf_describe_fault(&marcher->domain, &verdict, timeline, timeline->chemistry_owed,
                                 "the last half-step of chemistry failed", error);
    verdict.repairs = 0; /* of a copy */
    add_to_totals(&marcher->totals, &verdict);
    return SF_OK;
}
