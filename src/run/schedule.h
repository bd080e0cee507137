/* When a run writes what. It follows from the timeline alone, so a restart keeps the same times. */
#ifndef SF_RUN_SCHEDULE_H
#define SF_RUN_SCHEDULE_H

#include "io/case.h"
#include "tasks/march.h"

/* The next time or step at which each kind of output is due. */
typedef struct {
    double snapshot, history, checkpoint;
    int64_t history_step;
} sf_schedule;

sf_schedule sf_schedule_after(const sf_case *setup, const sf_timeline *timeline);

/* How far to march. Steps land on the times of snapshots, and are not cut for anything else. */
sf_goal sf_schedule_goal(const sf_case *setup, const sf_schedule *schedule);

bool sf_case_is_over(const sf_case *setup, const sf_timeline *timeline);

#endif
