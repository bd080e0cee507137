/* What the benchmark's programs share: timing, kernels of their own, and files of states. */
#ifndef SF_BENCHMARK_HARNESS_H
#define SF_BENCHMARK_HARNESS_H

#include "base/clock.h"
#include "chem/mechanism.h"
#include "codelets/cache.h"
#include "codelets/compiler.h"
#include "starflame/chemistry.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BENCH_LEAST_SECONDS 0.05

/* Ends the program if the call fails; there must be an `error` in scope. */
#define MUST(call) must((call) == SF_OK, error.message)

static inline void must(bool succeeded, const char *message)
{
    if (!succeeded) {
        fprintf(stderr, "%s\n", message);
        exit(1);
    }
}

/* Zeroed, and aligned for the kernels. */
static inline double *new_doubles(size_t count)
{
    const size_t bytes = (count / 8 + 1) * 64;
    double *array = aligned_alloc(64, bytes);
    must(array != NULL, "out of memory");
    return memset(array, 0, bytes);
}

/* The least CPU time of the calls that fit BENCH_LEAST_SECONDS, or of `least_calls`. */
static inline double best_seconds(void (*work)(void *), void *context, int least_calls)
{
    double best = INFINITY, total = 0;
    for (int call = 0; call < least_calls || total < BENCH_LEAST_SECONDS; call++) {
        const double start = sf_thread_seconds();
        work(context);
        const double seconds = sf_thread_seconds() - start;
        best = fmin(best, seconds);
        total += seconds;
    }
    return best;
}

/* Compiles a header of this folder as the solver compiles its own. `others` may be null. */
static inline sf_library *compile_header(const char *path, const sf_named_text *others)
{
    sf_buffer source = {0};
    must(sf_cache_read_file(path, &source), "cannot read a kernel of the benchmark");
    sf_named_text texts[16] = {{"generated/bench.h", source.text}};
    for (int i = 0; i < 14 && others && others[i].name; i++)
        texts[i + 1] = others[i];
    const sf_program program = {.entry = texts[0].name, .generated = texts};
    sf_library *library;
    sf_error error;
    MUST(sf_compile(&program, 1, &library, &error));
    sf_buffer_free(&source);
    return library;
}

static inline sf_function kernel_named(const sf_library *library, const char *name)
{
    sf_function kernel;
    sf_error error;
    MUST(sf_library_kernel(library, name, &kernel, &error));
    return kernel;
}

/* The command line is  MECHANISM STATES RESULTS TASK [DT RTOL ATOL REPEATS].  Both files are raw
 * doubles. STATES has the temperatures, and then the concentrations as [state][species]. */
typedef struct {
    sf_mechanism *mechanism;
    const char *task, *results_path;
    size_t count, species, size; /* `size` is that of `states`, and of `results` as a rule */
    double *states, *results;
    double dt;
    sf_reactor_settings settings;
    int repeats;
} gas_job;

static inline gas_job read_gas_job(int argc, char **argv)
{
    must(argc == 5 || argc == 9, "tools/bench runs this program");
    gas_job job = {
        .task = argv[4], .results_path = argv[3], .settings = SF_REACTOR_DEFAULTS, .repeats = 3};
    if (argc == 9) {
        job.dt = strtod(argv[5], NULL);
        job.settings.rtol = strtod(argv[6], NULL);
        job.settings.atol = strtod(argv[7], NULL);
        job.repeats = (int)strtol(argv[8], NULL, 10);
    }
    sf_error error;
    MUST(sf_mechanism_load(&(sf_mechanism_options){.file = argv[1]}, &job.mechanism, &error));
    sf_buffer file = {0};
    must(sf_cache_read_file(argv[2], &file), "cannot read the states");
    job.species = (size_t)job.mechanism->species_count;
    job.count = file.length / sizeof(double) / (job.species + 1);
    job.size = job.count * (job.species + 1);
    job.states = memcpy(new_doubles(job.size), file.text, job.size * sizeof(double));
    job.results = new_doubles(job.size + job.count);
    sf_buffer_free(&file);
    return job;
}

/* Times the work, prints its seconds per state, writes `size` results, and frees the job. */
static inline void finish_gas_job(gas_job *job, void (*work)(void *), void *context, size_t size)
{
    printf("%.6e\n", best_seconds(work, context, job->repeats) / (double)job->count);
    must(sf_cache_write_file(job->results_path, (const char *)job->results, size * sizeof(double)),
         "cannot write the results");
    free(job->states);
    free(job->results);
    sf_mechanism_free(job->mechanism);
}

#endif
