/* Running another program, never through a shell. */
#ifndef SF_BASE_PROCESS_H
#define SF_BASE_PROCESS_H

/* Runs words[0], found along the PATH, and waits for it. It works in `folder` unless that is null,
 * and its output goes to the file `log`. Returns an errno value if it could not be run; otherwise
 * 0, with its status as waitpid gives it in `outcome`. */
int sf_run_process(char *const *words, const char *folder, const char *log, int *outcome);

#endif
