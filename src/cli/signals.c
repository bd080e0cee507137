#include "cli/signals.h"

#include "base/error.h"

#include <pthread.h>
#include <signal.h>
#include <string.h>

#define RUN_ENDED SIGRTMIN

static const int requests[] = {SIGUSR1, SIGINT, SIGTERM};
static sigset_t held;

typedef struct {
    const sf_run_options *options;
    const sf_run_tuning *tuning;
    sf_error *error;
    sf_status status;
    pthread_t waiter;
} run_call;

static void pass_on(int number)
{
    sf_run_interrupt(number != SIGUSR1); /* NOLINT(bugprone-signal-handler,cert-sig30-c): atomic */
}

void sf_hold_signals(void)
{
    /* A threaded BLAS starts its threads before main, and those block nothing. */
    const struct sigaction action = {.sa_handler = pass_on, .sa_flags = SA_RESTART};
    sigemptyset(&held);
    sigaddset(&held, RUN_ENDED);
    for (size_t k = 0; k < sizeof requests / sizeof *requests; k++) {
        sigaddset(&held, requests[k]);
        sigaction(requests[k], &action, NULL);
    }
    pthread_sigmask(SIG_BLOCK, &held, NULL);
}

static void *run_and_tell(void *argument)
{
    run_call *call = argument;
    call->status = sf_run_tuned(call->options, call->tuning, call->error);
    pthread_kill(call->waiter, RUN_ENDED);
    return NULL;
}

static void die_of(int number)
{
    signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &held, NULL);
    raise(number);
}

sf_status sf_run_with_signals(const sf_run_options *options, const sf_run_tuning *tuning,
                              sf_error *error)
{
    run_call call = {
        .options = options, .tuning = tuning, .error = error, .waiter = pthread_self()};
    pthread_t runner;
    const int cause = pthread_create(&runner, NULL, run_and_tell, &call);
    if (cause)
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot start a thread: %s", strerror(cause));
    int interrupts = 0;
    for (int number; sigwait(&held, &number) == 0 && number != RUN_ENDED;) {
        if (number == SIGINT && ++interrupts > 1)
            die_of(number);
        pass_on(number);
    }
    pthread_join(runner, NULL);
    return call.status;
}
