#include "cli/run_options.h"
#include "cli/signals.h"
#include "cli/verbs.h"
#include "codelets/isa.h"
#include "tasks/simulation.h"

sf_status sf_verb_run(int argc, char **argv, sf_error *error)
{
    sf_run_arguments arguments = SF_RUN_ARGUMENTS;
    sf_run_options *run = &arguments.run;
    sf_run_tuning *tuning = &arguments.tuning;
    const char *isa = NULL;
    const sf_option options[] = {
        SF_CASE_OPTIONS(arguments),
        {"--output", "DIR", "where the results go (default: output/ and the case's name)",
         .text = &run->output, .letter = 'o'},
        {"--force", NULL, "replaces another run's results", .flag = &run->force},
        {"--restart", "FILE|DIR", "carries on from a checkpoint", .text = &run->restart},
        {"--sched", "NAME", "a StarPU scheduler, or static (default: lws, with devices dmdas)",
         .text = &run->scheduler},
        {"--balance", SF_BALANCE_NAMES, "what moves blocks between ranks (default: degree)",
         .text = &run->balance},
        {"--fuse", SF_FUSION_NAMES, "the most that one task does (default: steps)",
         .text = &tuning->fuse},
        {"--isa", SF_ISA_NAMES, "the CPU kernels' instruction set", .text = &isa},
        {"--trace", NULL, "records a window of steps with StarPU's tracing", .flag = &run->trace},
        {"--trace-from", "N", "steps of this run before that window (default: 0)",
         .integer = &tuning->trace_from},
        {"--trace-steps", "N", "steps in that window (default: 20)",
         .integer = &tuning->trace_steps, .positive = true},
        {"--cost-log", NULL, "writes each block's predicted and measured cost to costs.csv",
         .flag = &tuning->cost_log},
        {0}};
    const sf_command command = {
        "Runs a case, also under mpirun. SIGUSR1 asks for a checkpoint; SIGINT and SIGTERM\n"
        "ask for one and then stop the run. Send them to any one rank.",
        "starflame run cases/shock-tube --set scheme.degree=3 -o tube", options};
    sf_hold_signals();
    SF_TRY(sf_read_run_arguments(&command, argc, argv, &arguments, error));
    SF_TRY_ALL(sf_isa_use(isa, error), error);
    return sf_run_with_signals(run, tuning, error);
}
