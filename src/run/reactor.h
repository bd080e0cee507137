/* The history of one homogeneous reactor, by the kernels of the flow solver. */
#ifndef SF_RUN_REACTOR_H
#define SF_RUN_REACTOR_H

#include "codelets/gas.h"

/* The rise in temperature that marks ignition, in K. */
#define SF_IGNITION_RISE 400.0

typedef struct {
    double time, temperature;
    double *concentration; /* [species], the caller's memory */
    sf_reactor_memory memory;
    int degree;       /* the highest that was tried since the row before */
    double stiffness; /* NaN unless it is asked for */
} sf_reactor_row;

typedef struct {
    const sf_mechanism *mechanism;
    const sf_gas *gas;
    sf_reactor_settings settings;
    double end;       /* s */
    double step;      /* s between calls of DGODE, as in a flow; 0 makes a call of each sub-step */
    int start_degree; /* every call first tries its whole step at this degree; -1 adapts */
    bool stiffness;
    sf_status (*report_row)(void *context, const sf_reactor_row *row, sf_error *error);
    void *context;
} sf_reactor_run;

typedef struct {
    double ignition_delay; /* s; NaN without ignition */
    double report[SF_ODE_REPORT_SIZE];
} sf_reactor_outcome;

/* Advances `row` from time 0 to the end. After a failure it is the last state that was reached. */
sf_status sf_reactor_integrate(const sf_reactor_run *run, sf_reactor_row *row,
                               sf_reactor_outcome *outcome, sf_error *error);

#endif
