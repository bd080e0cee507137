#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

int sf_run_process(char *const *words, const char *folder, const char *log, int *outcome)
{
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause)
        return cause;
    cause = posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log,
                                             O_WRONLY | O_CREAT | O_TRUNC, 0666);
    if (!cause)
        cause = posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    if (!cause && folder)
        cause = posix_spawn_file_actions_addchdir_np(&actions, folder);
    pid_t child = 0;
    if (!cause)
        cause = posix_spawnp(&child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);

    /* ECHILD: the host program ignores SIGCHLD, so the child has ended and left no status. */
    *outcome = 0;
    while (!cause && waitpid(child, outcome, 0) < 0 && errno != ECHILD)
        cause = errno == EINTR ? 0 : errno;
    return cause;
}
