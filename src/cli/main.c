/* The starflame command: finds the verb, and turns its outcome into an exit status. */
#include "base/config.h"
#include "base/nearest.h"
#include "base/ranks.h"
#include "cli/verbs.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const struct verb {
    const char *name;
    sf_verb *function;
    const char *summary;
} verbs[] = {
    {"run", sf_verb_run, "run a case"},
    {"check", sf_verb_check, "validate a case and compile its kernels"},
    {"batch", sf_verb_batch, "run many cases, or a sweep"},
    {"init", sf_verb_init, "start a case from a bundled one"},
    {"export", sf_verb_export, "write a run's last state as a table"},
    {"mech", sf_verb_mech, "check a mechanism and show the properties of a state"},
    {"reactor", sf_verb_reactor, "integrate a homogeneous reactor with DGODE"},
    {"prepare", sf_verb_prepare, "store a Gmsh mesh in blocks, for runs on many ranks"},
    {"devices", sf_verb_devices, "show the cores and GPUs that a run could use"},
    {NULL, NULL, NULL},
};

static void print_usage(FILE *stream)
{
    fputs("usage: starflame VERB [options]\n\n"
          "Solves compressible reacting flow by a discontinuous Galerkin method.\n\n",
          stream);
    for (const struct verb *verb = verbs; verb->name; verb++)
        fprintf(stream, "  %-10s%s\n", verb->name, verb->summary);
    fputs("\n'starflame VERB --help' gives a verb's options and an example, and\n"
          "'starflame --version' the version.\n",
          stream);
}

static sf_status dispatch(int argc, char **argv, sf_error *error)
{
    const char *name = argv[0];
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        print_usage(stdout);
        return SF_OK;
    }
    if (strcmp(name, "--version") == 0) {
        puts("starflame " SF_VERSION);
        return SF_OK;
    }
    sf_nearest nearest = {.word = name};
    for (const struct verb *verb = verbs; verb->name; verb++) {
        if (strcmp(verb->name, name) == 0)
            return verb->function(argc, argv, error);
        sf_nearest_offer(&nearest, verb->name);
    }
    if (nearest.best)
        return SF_FAIL(error, SF_ERR_INPUT, "unknown verb '%s'; did you mean '%s'?", name,
                       nearest.best);
    return SF_FAIL(error, SF_ERR_INPUT, "unknown verb '%s'; see 'starflame --help'", name);
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return SF_ERR_INPUT;
    }
    sf_error error = {{0}};
    sf_status status = dispatch(argc - 1, argv + 1, &error);
    if (status == SF_OK && (fflush(stdout) != 0 || ferror(stdout)))
        status = SF_FAIL(&error, SF_ERR_SYSTEM, "cannot write the output: %s", strerror(errno));
    /* All ranks have the same message. A launcher may kill this one once another has ended. */
    if (status != SF_OK && error.message[0] && sf_rank() == 0)
        fprintf(stderr, "error: %s\n", error.message);
    sf_ranks_finish();
    return (int)status;
}
