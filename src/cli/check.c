#include "run/check.h"
#include "cli/run_options.h"
#include "cli/verbs.h"
#include "codelets/isa.h"
#include "codelets/launch.h"

sf_status sf_verb_check(int argc, char **argv, sf_error *error)
{
    sf_run_arguments arguments = SF_RUN_ARGUMENTS;
    const char *isa = NULL, *architecture = NULL;
    const sf_option options[] = {
        SF_CASE_OPTIONS(arguments),
        {"--isa", SF_ISA_NAMES, "also fills the kernel cache for CPUs with this instruction set",
         .text = &isa},
        {"--cuda-arch", "sm_NN", "also compiles for this GPU, and lists registers and spills",
         .text = &architecture},
        {0}};
    const sf_command command = {
        "Validates a case, compiles its kernels, and estimates its size. Writes no results.",
        "starflame check cases/detonation-1d --isa avx2", options};
    SF_TRY(sf_read_run_arguments(&command, argc, argv, &arguments, error));
    SF_TRY_ALL(sf_isa_prepare(isa, error), error);
    sf_modules_report_cuda(architecture);
    return sf_check(&arguments.run, &arguments.tuning, error);
}
