/* The options that `run` and `check` share, as rows of an sf_option table. */
#ifndef SF_CLI_RUN_OPTIONS_H
#define SF_CLI_RUN_OPTIONS_H

#include "base/ranks.h"
#include "cli/options.h"
#include "codelets/devices.h"
#include "run/run.h"

#include <limits.h>

typedef struct {
    sf_run_options run;
    sf_run_tuning tuning;
    sf_option_list settings;
    int workers;
} sf_run_arguments;

#define SF_RUN_ARGUMENTS ((sf_run_arguments){.workers = INT_MIN})

/* clang-format off */
#define SF_CASE_OPTIONS(arguments)                                                                 \
    {"CASE", NULL, "a case file, or a folder with a case.yaml",                                    \
     .text = &(arguments).run.path, .required = true},                                             \
    {"--set", "KEY=VALUE", "overrides a key of the case; the value is YAML",                       \
     .list = &(arguments).settings},                                                               \
    {"--variant", "NAME", "one of the case's variants", .text = &(arguments).run.variant},         \
    {"--workers", "N", "CPU workers per rank (default: one to a core)",                            \
     .integer = &(arguments).workers},                                                             \
    {"--device", SF_DEVICE_NAMES, "where the kernels run (default: cpu)",                          \
     .text = &(arguments).run.device},                                                             \
    {"--block-size", "N", "elements to a block (default: from the work and the cache)",            \
     .integer = &(arguments).tuning.block_size, .positive = true},                                 \
    {"--quiet", NULL, "prints warnings and errors only", .flag = &(arguments).run.quiet}
/* clang-format on */

/* Parses the command line into `arguments`, which the command's options point into. It also starts
 * MPI under a launcher, so that the ranks can fail together, with one message. */
static inline sf_status sf_read_run_arguments(const sf_command *command, int argc, char **argv,
                                              sf_run_arguments *arguments, sf_error *error)
{
    sf_status status = sf_parse_options(command, argc, argv, error);
    const int workers = arguments->workers;
    if (status == SF_OK && workers < 0 && workers != INT_MIN)
        status = SF_FAIL(error, SF_ERR_INPUT, "--workers cannot be negative");
    SF_TRY(sf_ranks_start(error));
    SF_TRY_ALL(status, error);
    arguments->run.workers = workers == INT_MIN ? 0 : workers ? workers : -1;
    arguments->run.settings = arguments->settings.values;
    arguments->run.setting_count = arguments->settings.count;
    return SF_OK;
}

#endif
