/* Many runs side by side, each a `starflame run` process (docs/batch.md). */
#ifndef SF_RUN_BATCH_H
#define SF_RUN_BATCH_H

#include "io/expect.h"

#include <stdio.h>
#include <sys/types.h>

#define SF_BATCH_LOG_NAME "run.log"

typedef struct {
    const char *path;     /* a batch file, or a single case */
    const char *folder;   /* of the results; null for output/ and the file's name */
    const char *launcher; /* words that start each run, with {ranks} and {workers}; or null */
    const char *const *settings; /* for every run, after its own */
    int setting_count;
    int cores;  /* 0 for all that this process may use */
    bool force; /* replaces results that came from another case */
} sf_batch_options;

typedef struct {
    int count;
    const char **items; /* grown by sf_words_add alone */
} sf_words;

sf_status sf_words_add(sf_arena *arena, sf_words *words, const char *word, sf_error *error);

typedef enum {
    SF_JOB_WAITING,
    SF_JOB_RUNNING,
    SF_JOB_PASSED,
    SF_JOB_MISSED, /* it ran to the end, but outside its expected bounds */
    SF_JOB_STOPPED,
    SF_JOB_FAILED
} sf_job_state;

typedef struct {
    const char *name, *path, *variant;
    sf_words settings, options;
    sf_words swept;     /* those of the settings that a sweep made */
    int ranks, workers; /* 0 workers for an even share of the cores */
    int source;         /* the earlier job whose last state it starts from, or -1 */

    sf_job_state state;
    const char *folder, *note;
    const char *record; /* what its results depend on, as text */
    sf_expectations expectations;
    const sf_yaml *summary; /* or null */
    pid_t process;
} sf_job;

typedef struct {
    const sf_batch_options *options;
    const char *folder;
    int job_count;
    sf_job *jobs;
    sf_words columns; /* keys of the summary that the table shows */
    sf_arena arena;
} sf_batch;

/* The batch starts as {options}. Free its arena even after a failure. */
sf_status sf_batch_plan(sf_batch *batch, sf_error *error);

/* Runs what is not finished. A job's failure is left in the job. It takes over SIGCHLD, SIGINT,
 * SIGTERM, SIGHUP and SIGUSR1 meanwhile, and the process must have no other thread. */
sf_status sf_batch_run(sf_batch *batch, sf_error *error);

/* Prints the table and writes batch.csv. Fails unless every job passed. */
sf_status sf_batch_report(sf_batch *batch, FILE *stream, sf_error *error);

/* Reads the job's case, and settles the job unless it has to run. */
sf_status sf_job_survey(sf_batch *batch, sf_job *job, sf_error *error);

/* Makes the job's folder ready, and adds the arguments of `starflame run` to the command. */
sf_status sf_job_arguments(sf_batch *batch, const sf_job *job, sf_words *command, sf_error *error);

/* Settles a job from what its process left; `outcome` is as waitpid gives it. */
sf_status sf_job_conclude(sf_batch *batch, sf_job *job, int outcome, sf_error *error);

sf_status sf_job_settle(sf_batch *batch, sf_job *job, sf_job_state state, const char *note,
                        sf_error *error);
const char *sf_job_result(const sf_job *job);

/* The text at a path such as drift.mass in the job's summary; empty if there is none. */
const char *sf_job_value(const sf_job *job, const char *path);

#endif
