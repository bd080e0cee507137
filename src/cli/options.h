/* Command-line options, declared as a table. */
#ifndef SF_CLI_OPTIONS_H
#define SF_CLI_OPTIONS_H

#include "base/error.h"

#include <stdbool.h>

#define SF_MAX_REPEATS 256

/* The values of an option that may be repeated, in order. They point into argv. */
typedef struct {
    int count;
    const char *values[SF_MAX_REPEATS];
} sf_option_list;

/* Set exactly one destination. It keeps its value when the option is not given.
 *
 *     {"CASE", NULL, "a case file or folder", .text = &path, .required = true},
 *     {"--output", "DIR", "where results go", .text = &folder, .letter = 'o'},
 *     {"--device", "cpu|opencl", "where kernels run", .choice = &device},
 */
typedef struct {
    const char *name;  /* without dashes for a positional argument */
    const char *value; /* what the help calls the value; null for flags and positional arguments */
    const char *help;
    bool *flag;
    const char **text;
    double *number; /* finite */
    int *integer;
    int *choice; /* the index of the word among those of `value`, which | separates */
    sf_option_list *list;
    char letter;   /* of the short form, if there is one */
    bool required; /* positional arguments too are optional without it */
    bool positive; /* a number or integer must be above zero */
} sf_option;

typedef struct {
    const char *description;  /* the first lines of the help */
    const char *example;      /* a whole command */
    const sf_option *options; /* at most 64; a null name ends them */
} sf_command;

/* Reads a verb's arguments; argv[0] is the verb. Takes `--name value` and `--name=value`; `--`
 * ends the options. For --help or -h it prints the help and exits. */
sf_status sf_parse_options(const sf_command *command, int argc, char **argv, sf_error *error);

#endif
