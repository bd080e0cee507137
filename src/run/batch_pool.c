/* Starting a batch's processes on cores of their own, and waiting for them. */
#include "run/batch.h"

#include "base/log.h"
#include "codelets/machine.h"
#include "io/files.h"
#include "io/quoting.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* Open MPI would bind the ranks of every run to the same first cores. Left unbound, they keep the
 * affinity of mpirun, and divide it among themselves. */
static const char default_launcher[] = "mpirun --bind-to none -n {ranks}";

typedef struct {
    sf_batch *batch;
    sf_error *error;
    sf_machine machine;
    char program[PATH_MAX];
    int cores, free_cores, running, left;
    const sf_job *owner[CPU_SETSIZE]; /* [core], unless a launcher places the runs */
    sigset_t signals, old_mask;
    bool stopping;
} pool;

/* Fills in every {ranks} and {workers}, and cuts the text at its blanks. */
static sf_status add_filled(pool *p, const char *text, const sf_job *job, sf_words *command)
{
    sf_buffer filled = {0};
    while (*text) {
        const bool ranks = !strncmp(text, "{ranks}", strlen("{ranks}"));
        if (ranks || !strncmp(text, "{workers}", strlen("{workers}"))) {
            sf_buffer_printf(&filled, "%d", ranks ? job->ranks : job->workers);
            text += strcspn(text, "}") + 1;
        } else {
            sf_buffer_append(&filled, text++, 1);
        }
    }
    char *words =
        filled.failed ? NULL : sf_arena_text(&p->batch->arena, filled.text, filled.length);
    sf_buffer_free(&filled);
    if (!words)
        return SF_OUT_OF_MEMORY(p->error);
    for (const char *word; (word = strsep(&words, " \t\n"));)
        if (*word)
            SF_TRY(sf_words_add(&p->batch->arena, command, word, p->error));
    return SF_OK;
}

static sf_status make_command(pool *p, const sf_job *job, sf_words *command)
{
    sf_arena *arena = &p->batch->arena;
    const char *launcher = p->batch->options->launcher;
    if (launcher || job->ranks > 1)
        SF_TRY(add_filled(p, launcher ? launcher : default_launcher, job, command));
    SF_TRY(sf_words_add(arena, command, p->program, p->error));
    SF_TRY(sf_words_add(arena, command, "run", p->error));
    if (launcher)
        SF_TRY(add_filled(p, "--workers={workers}", job, command));
    SF_TRY(sf_job_arguments(p->batch, job, command, p->error));
    return sf_words_add(arena, command, NULL, p->error);
}

static void take_cores(pool *p, const sf_job *job, cpu_set_t *threads)
{
    for (int core = 0, wanted = job->ranks * job->workers; wanted; core++)
        if (!p->owner[core]) {
            p->owner[core] = job;
            wanted--;
        }
    CPU_ZERO(threads);
    for (int t = 0; t < CPU_SETSIZE; t++)
        if (CPU_ISSET(t, &p->machine.threads) && p->owner[p->machine.core_of_thread[t]] == job)
            CPU_SET(t, threads);
}

static void release_cores(pool *p, const sf_job *job)
{
    for (int core = 0; core < CPU_SETSIZE; core++)
        if (p->owner[core] == job)
            p->owner[core] = NULL;
}

/* In a group of its own the run hears of Ctrl-C once, from the batch. Should the batch be killed,
 * the run saves its state and stops. */
static void become_run(const pool *p, const sf_words *command, const cpu_set_t *threads, int log)
{
    const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    const char *program = command->items[0];
    if (program && dup2(log, STDERR_FILENO) >= 0 && dup2(log, STDOUT_FILENO) >= 0 && nothing >= 0 &&
        dup2(nothing, STDIN_FILENO) >= 0 && setpgid(0, 0) == 0 &&
        prctl(PR_SET_PDEATHSIG, SIGTERM) == 0 &&
        (!threads || sched_setaffinity(0, sizeof *threads, threads) == 0) &&
        sigprocmask(SIG_SETMASK, &p->old_mask, NULL) == 0)
        execvp(program, (char *const *)command->items);
    dprintf(log, "error: cannot start %s: %s\n", program ? program : "the run", strerror(errno));
    _exit(SF_ERR_SYSTEM);
}

/* As it could be given to a shell. */
static void log_command(int log, const sf_words *command)
{
    sf_buffer line = {0};
    for (int i = 0; command->items[i]; i++) {
        sf_buffer_printf(&line, " ");
        sf_shell_word(&line, command->items[i]);
    }
    dprintf(log, "$%s\n", line.text && !line.failed ? line.text : " (out of memory)");
    sf_buffer_free(&line);
}

static sf_status start(pool *p, sf_job *job)
{
    sf_words command = {0};
    SF_TRY(make_command(p, job, &command));
    const sf_path path = sf_path_in(job->folder, SF_BATCH_LOG_NAME);
    const int log = open(path.text, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (log < 0)
        return SF_FILE_FAIL(p->error, "write", path.text);
    log_command(log, &command);

    cpu_set_t threads;
    const bool pinned = !p->batch->options->launcher;
    if (pinned)
        take_cores(p, job, &threads);
    job->process = fork();
    if (job->process == 0)
        become_run(p, &command, pinned ? &threads : NULL, log);
    const sf_status status = job->process < 0 ? SF_FILE_FAIL(p->error, "start", job->name) : SF_OK;
    close(log);
    if (status != SF_OK) {
        release_cores(p, job);
        return status;
    }
    const int cores = job->ranks * job->workers;
    job->state = SF_JOB_RUNNING;
    p->free_cores -= cores;
    p->running++;
    sf_log("%s: started on %d core%s", job->name, cores, cores == 1 ? "" : "s");
    return SF_OK;
}

static sf_status start_those_that_fit(pool *p)
{
    sf_batch *batch = p->batch;
    for (sf_job *job = batch->jobs; job < batch->jobs + batch->job_count && !p->stopping; job++) {
        const sf_job_state source =
            job->source < 0 ? SF_JOB_PASSED : batch->jobs[job->source].state;
        if (job->state != SF_JOB_WAITING || source <= SF_JOB_RUNNING)
            continue;
        if (source >= SF_JOB_STOPPED) {
            p->left--;
            SF_TRY(sf_job_settle(batch, job, source, "the run that it starts from is not finished",
                                 p->error));
        } else if (job->ranks * job->workers <= p->free_cores && start(p, job) != SF_OK) {
            p->left--;
            SF_TRY(sf_job_settle(batch, job, SF_JOB_FAILED, p->error->message, p->error));
        }
    }
    return SF_OK;
}

static sf_status collect(pool *p)
{
    for (sf_job *job = p->batch->jobs; job < p->batch->jobs + p->batch->job_count; job++) {
        int outcome = 0;
        if (job->state != SF_JOB_RUNNING || waitpid(job->process, &outcome, WNOHANG) <= 0)
            continue;
        release_cores(p, job);
        p->free_cores += job->ranks * job->workers;
        p->running--;
        SF_TRY(sf_job_conclude(p->batch, job, outcome, p->error));
        if (p->stopping && job->state == SF_JOB_FAILED)
            job->state = SF_JOB_STOPPED;
        sf_log("%s: %s; %d left", job->name, sf_job_result(job), --p->left);
    }
    return SF_OK;
}

static void pass_on(pool *p, int number)
{
    if (number != SIGUSR1) {
        sf_log(p->stopping ? "ending the runs at once" : "stopping the runs at a checkpoint");
        number = p->stopping ? SIGKILL : SIGTERM;
        p->stopping = true;
    }
    for (int j = 0; j < p->batch->job_count; j++)
        if (p->batch->jobs[j].state == SF_JOB_RUNNING)
            kill(p->batch->jobs[j].process, number);
}

static sf_status drain(pool *p)
{
    for (;;) {
        SF_TRY(start_those_that_fit(p));
        if (!p->running)
            return SF_OK;
        const int number = sigwaitinfo(&p->signals, NULL);
        if (number > 0 && number != SIGCHLD)
            pass_on(p, number);
        SF_TRY(collect(p));
    }
}

static sf_status count_cores(pool *p)
{
    const sf_batch_options *options = p->batch->options;
    SF_TRY(sf_machine_survey(&p->machine, p->error));
    p->cores = p->free_cores = options->cores ? options->cores : p->machine.cores;
    if (!options->launcher && p->cores > p->machine.cores)
        return SF_FAIL(p->error, SF_ERR_INPUT,
                       "--cores %d is more than the %d at hand; other nodes need --launcher",
                       p->cores, p->machine.cores);
    return SF_OK;
}

static sf_status share_out(pool *p)
{
    sf_batch *batch = p->batch;
    int64_t ranks = 0;
    for (sf_job *job = batch->jobs; job < batch->jobs + batch->job_count; job++) {
        SF_TRY(sf_job_survey(batch, job, p->error));
        sf_error note;
        const int least = job->ranks * (job->workers ? job->workers : 1);
        sf_error_write(&note, NULL, 0, "it needs %d cores, and the batch has %d", least, p->cores);
        if (job->state == SF_JOB_WAITING && least > p->cores)
            SF_TRY(sf_job_settle(batch, job, SF_JOB_FAILED, note.message, p->error));
        p->left += job->state == SF_JOB_WAITING;
        ranks += job->state == SF_JOB_WAITING ? job->ranks : 0;
    }
    /* A rank cannot reach beyond its node. */
    const int64_t share = ranks ? p->cores / ranks : 1;
    for (sf_job *job = batch->jobs; job < batch->jobs + batch->job_count; job++)
        if (!job->workers)
            job->workers = share < 1 ? 1 : share < p->machine.cores ? (int)share : p->machine.cores;
    sf_log("%d of %d runs to do, on %d cores, in %s", p->left, batch->job_count, p->cores,
           batch->folder);
    return SF_OK;
}

static sf_status run_jobs(pool *p)
{
    SF_TRY(share_out(p));
    static const int signals[] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGUSR1};
    sigemptyset(&p->signals);
    signal(SIGCHLD, SIG_DFL);
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        struct sigaction action; /* nohup has SIGHUP ignored, and it must stay so */
        if (sigaction(signals[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&p->signals, signals[i]);
    }
    sigprocmask(SIG_BLOCK, &p->signals, &p->old_mask);
    const sf_status status = drain(p);
    sigprocmask(SIG_SETMASK, &p->old_mask, NULL);
    return status;
}

sf_status sf_batch_run(sf_batch *batch, sf_error *error)
{
    pool p = {batch, error};
    if (readlink("/proc/self/exe", p.program, sizeof p.program - 1) < 0)
        return SF_FILE_FAIL(error, "find", "this program");
    SF_TRY(count_cores(&p));
    SF_TRY(sf_folder_make(batch->folder, error));
    const int lock = open(batch->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock < 0)
        return SF_FILE_FAIL(error, "open the folder", batch->folder);
    const bool taken = flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    const sf_status status =
        taken ? SF_FAIL_AT(error, batch->folder, 0, "another batch is writing to this folder")
              : run_jobs(&p);
    close(lock);
    return status;
}
