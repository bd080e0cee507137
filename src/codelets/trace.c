#include "codelets/trace.h"

#include "base/arena.h"
#include "base/installation.h"
#include "base/log.h"
#include "base/process.h"
#include "base/ranks.h"
#include "codelets/environment.h"
#include "codelets/paje.h"

#include <errno.h>
#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define PAJE_NAME "paje.trace"
#define STEM "fxt"       /* StarPU adds _RANK */
#define LONGEST_PATH 900 /* its buffer for the file's name has 1024 bytes */

static char trace_folder[PATH_MAX];

sf_status sf_trace_prepare(const char *folder, sf_error *error)
{
    trace_folder[0] = '\0';
    sf_environment_set("STARPU_FXT_TRACE", folder ? "1" : "0");
    /* With FxT, StarPU 1.3 prints a description of each task's buffers even when it is not tracing.
     */
    static starpu_ssize_t (*describe)(void *, char *, size_t);
    describe = describe ? describe : starpu_interface_vector_ops.describe;
    starpu_interface_vector_ops.describe = folder ? describe : NULL;
    if (!folder)
        return SF_OK;
#ifndef STARPU_USE_FXT
    return SF_FAIL(error, SF_ERR_SYSTEM,
                   "--trace needs a StarPU with FxT, which this one lacks; run tools/build-starpu "
                   "and then tools/run, which builds starflame with it");
#endif
    if ((mkdir(folder, 0777) != 0 && errno != EEXIST) || !realpath(folder, trace_folder))
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot make %s: %s", folder, strerror(errno));
    if (strlen(trace_folder) > LONGEST_PATH)
        return SF_FAIL(error, SF_ERR_INPUT, "the path %s is too long for StarPU's traces", folder);
    sf_environment_set("STARPU_FXT_PREFIX", trace_folder);
    sf_environment_set("STARPU_FXT_SUFFIX", STEM);
    return SF_OK;
}

/* Fills in words[0]. */
static sf_status run_tool(const char *name, char **words, sf_error *error)
{
    char path[PATH_MAX], log[PATH_MAX + 64];
    sf_starpu_program(name, path);
    snprintf(log, sizeof log, "%s/%s.log", trace_folder, name);
    int outcome = 0;
    words[0] = path;
    const int cause = sf_run_process(words, trace_folder, log, &outcome);
    words[0] = NULL;
    if (cause)
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot run %s on the traces in %s: %s", name,
                       trace_folder, strerror(cause));
    if (outcome)
        return SF_FAIL(error, SF_ERR_SYSTEM, "%s failed; see trace/%s.log in the output folder",
                       name, name);
    remove(log);
    return SF_OK;
}

static sf_status convert(sf_arena *arena, sf_error *error)
{
    char **words = NULL;
    const int ranks = STARPU_MIN(sf_rank_count(), STARPU_FXT_MAX_FILES);
    if (ranks < sf_rank_count())
        sf_warn("the Paje trace shows the first %d ranks, the most that StarPU can merge", ranks);
    SF_NEW(arena, words, ranks + 4, error);
    words[1] = "-no-acquire";
    words[2] = "-i";
    for (int rank = 0; rank < ranks; rank++) {
        const size_t size = 32;
        SF_NEW(arena, words[3 + rank], size, error);
        snprintf(words[3 + rank], size, STEM "_%d", rank);
    }
    SF_TRY(run_tool("starpu_fxt_tool", words, error));
    SF_TRY(run_tool("starpu_paje_sort", (char *[]){NULL, PAJE_NAME, NULL}, error));
    char path[PATH_MAX + sizeof PAJE_NAME];
    snprintf(path, sizeof path, "%s/" PAJE_NAME, trace_folder);
    return sf_paje_tidy(path, error);
}

sf_status sf_trace_convert(sf_error *error)
{
    if (!trace_folder[0])
        return SF_OK;
    /* Waits until every rank has written its file. */
    SF_TRY_ALL(SF_OK, error);
    sf_arena arena = {0};
    const sf_status status = sf_rank() == 0 ? convert(&arena, error) : SF_OK;
    sf_arena_free(&arena);
    return sf_ranks_agree(status, error);
}
