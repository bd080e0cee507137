#include "io/folder.h"

#include "base/append.h"
#include "base/log.h"
#include "io/snapshot_read.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#define SNAPSHOT_START "solution-"

sf_path sf_snapshot_path(const char *folder, int64_t number)
{
    char name[64];
    snprintf(name, sizeof name, SNAPSHOT_START "%06" PRId64 ".vtkhdf", number);
    return sf_path_in(folder, name);
}

static int rising(const void *first, const void *second)
{
    const int64_t a = *(const int64_t *)first, b = *(const int64_t *)second;
    return (a > b) - (a < b);
}

static sf_status list_snapshots(DIR *listing, sf_arena *arena, int64_t **numbers, int *count,
                                sf_error *error)
{
    for (const struct dirent *entry; (entry = readdir(listing));) {
        if (strncmp(entry->d_name, SNAPSHOT_START, strlen(SNAPSHOT_START)) != 0)
            continue;
        const int64_t number = strtoll(entry->d_name + strlen(SNAPSHOT_START), NULL, 10);
        const sf_path name = sf_snapshot_path("", number);
        if (number >= 0 && strcmp(name.text, entry->d_name) == 0)
            SF_APPEND(arena, *numbers, *count, error, number);
    }
    if (*count)
        qsort(*numbers, (size_t)*count, sizeof **numbers, rising);
    return SF_OK;
}

sf_status sf_folder_snapshots(const char *folder, sf_arena *arena, int64_t **numbers, int *count,
                              sf_error *error)
{
    *numbers = NULL;
    *count = 0;
    DIR *listing = opendir(folder);
    if (!listing)
        return SF_FILE_FAIL(error, "read the folder", folder);
    const sf_status status = list_snapshots(listing, arena, numbers, count, error);
    closedir(listing);
    return status;
}

static sf_status remove_file(const char *folder, const char *name, sf_error *error)
{
    const sf_path path = sf_path_in(folder, name), partial = sf_path_partial(path.text);
    unlink(partial.text);
    if (unlink(path.text) != 0 && errno != ENOENT)
        return SF_FILE_FAIL(error, "remove", path.text);
    return SF_OK;
}

sf_status sf_folder_rewind(const char *folder, int64_t first, sf_error *error)
{
    sf_arena arena = {0};
    int64_t *numbers;
    int count, removed = 0;
    sf_status status = sf_folder_snapshots(folder, &arena, &numbers, &count, error);
    for (; status == SF_OK && count > 0 && numbers[count - 1] >= first; removed++) {
        const sf_path name = sf_snapshot_path("", numbers[--count]);
        status = remove_file(folder, name.text, error);
    }
    sf_arena_free(&arena);
    SF_TRY(status);
    if (removed && first > 0)
        sf_log("restart: snapshots later than the checkpoint, which the run replaces: %d", removed);
    SF_TRY(remove_file(folder, SF_SERIES_NAME, error));
    SF_TRY(remove_file(folder, SF_SUMMARY_NAME, error));
    return remove_file(folder, SF_REPORT_NAME, error);
}

static bool is_of_run(const sf_path *path, uint64_t run_id)
{
    sf_h5_file file;
    sf_error ignored;
    uint64_t found = ~run_id;
    if (sf_h5_open(path->text, "result", &file, &ignored) == SF_OK)
        sf_h5_get(&file, "/", "run_id", SF_H5_UINT64, 1, &found);
    sf_h5_close(&file);
    return found == run_id;
}

/* Sets whether the folder has results, and whether they are those of the restarted run. */
static sf_status survey(const char *folder, const sf_output_progress *restart, bool *used,
                        bool *continued, sf_error *error)
{
    sf_arena arena = {0};
    int64_t *numbers;
    int count;
    const sf_status status = sf_folder_snapshots(folder, &arena, &numbers, &count, error);
    const sf_path snapshot = sf_snapshot_path(folder, count ? numbers[0] : 0);
    const sf_path checkpoint = sf_path_in(folder, SF_CHECKPOINT_NAME);
    sf_arena_free(&arena);
    *used = count || sf_folder_holds(folder, SF_CHECKPOINT_NAME) ||
            sf_folder_holds(folder, SF_HISTORY_NAME) || sf_folder_holds(folder, SF_SUMMARY_NAME) ||
            sf_folder_holds(folder, SF_REPORT_NAME);
    *continued = restart &&
                 (is_of_run(&checkpoint, restart->run_id) || is_of_run(&snapshot, restart->run_id));
    return status;
}

sf_status sf_folder_take(const char *folder, const sf_output_progress *restart, bool force,
                         sf_folder_claim *claim, sf_error *error)
{
    if (!folder[0])
        return SF_FAIL(error, SF_ERR_INPUT, "the name of the output folder is empty");
    SF_TRY(sf_folder_make(folder, error));
    claim->lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (claim->lock < 0)
        return SF_FAIL_AT(error, folder, 0, "cannot be the output folder: %s", strerror(errno));
    /* Where the file system has no locks, the run goes on without one. */
    if (flock(claim->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return SF_FAIL_AT(error, folder, 0, "another run is writing to this folder");

    bool used;
    SF_TRY(survey(folder, restart, &used, &claim->continued, error));
    if (!used || claim->continued)
        return SF_OK;
    if (!force)
        return SF_FAIL_AT(error, folder, 0,
                          "the folder holds another run's results; choose another with -o, "
                          "continue that run with --restart, or replace it with --force");
    SF_TRY(sf_folder_rewind(folder, 0, error));
    SF_TRY(remove_file(folder, SF_HISTORY_NAME, error));
    return remove_file(folder, SF_CHECKPOINT_NAME, error);
}
