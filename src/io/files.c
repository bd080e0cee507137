#include "io/files.h"

#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

static sf_path joined(const char *first, const char *between, const char *last)
{
    sf_path path = {{0}};
    if (snprintf(path.text, sizeof path.text, "%s%s%s", first, between, last) >= PATH_MAX)
        memset(path.text + PATH_MAX - NAME_MAX - 2, '_', NAME_MAX + 1);
    return path;
}

sf_path sf_path_in(const char *folder, const char *name)
{
    const size_t length = strlen(folder);
    return joined(folder, length && folder[length - 1] != '/' ? "/" : "", name);
}

sf_path sf_path_partial(const char *path)
{
    return joined(path, "", SF_PARTIAL);
}

bool sf_file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool sf_folder_holds(const char *folder, const char *name)
{
    const sf_path path = sf_path_in(folder, name);
    return sf_file_exists(path.text);
}

sf_status sf_folder_make(const char *path, sf_error *error)
{
    sf_path folder = sf_path_in(path, "");
    for (char *slash = strchr(folder.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (!sf_file_exists(folder.text) && mkdir(folder.text, 0777) != 0 && errno != EEXIST)
            return SF_FILE_FAIL(error, "make the folder", folder.text);
        *slash = '/';
    }
    return SF_OK;
}

/* Returns an errno value, or 0. */
static int try_size(int descriptor, uint64_t bytes)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && bytes > limit.rlim_cur)
        return EFBIG;
    if (fallocate(descriptor, 0, 0, (off_t)bytes) == 0)
        return 0;
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG)
        return errno;
    struct statvfs disk;
    const bool known = fstatvfs(descriptor, &disk) == 0 && disk.f_blocks > 0;
    return known && disk.f_bavail * disk.f_frsize < bytes ? ENOSPC : 0;
}

sf_status sf_file_check_room(const char *path, uint64_t bytes, sf_error *error)
{
    const sf_path partial = sf_path_partial(path);
    const int descriptor = open(partial.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return SF_FILE_FAIL(error, "write", path);
    const int cause = try_size(descriptor, bytes);
    close(descriptor);
    unlink(partial.text);
    if (cause)
        return SF_FAIL(error, SF_ERR_SYSTEM,
                       "cannot write %s (%lu kB): %s; the files written so far are intact", path,
                       (unsigned long)(bytes / 1000), strerror(cause));
    return SF_OK;
}

/* Some file systems cannot synchronise a folder, and say so with EINVAL. */
static bool synchronise(const char *path)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const bool done = fsync(descriptor) == 0 || errno == EINVAL;
    return close(descriptor) == 0 && done;
}

sf_status sf_file_complete(const char *path, bool durable, sf_error *error)
{
    sf_path partial = sf_path_partial(path);
    if ((durable && !synchronise(partial.text)) || rename(partial.text, path) != 0) {
        const sf_status status = SF_FILE_FAIL(error, "write", path);
        unlink(partial.text);
        return status;
    }
    if (durable && !synchronise(dirname(partial.text)))
        return SF_FILE_FAIL(error, "write", path);
    return SF_OK;
}

sf_status sf_file_write(const char *path, const sf_buffer *content, sf_error *error)
{
    SF_TRY(sf_buffer_check(content, error));
    SF_TRY(sf_file_check_room(path, content->length, error));
    const sf_path partial = sf_path_partial(path);
    FILE *file = fopen(partial.text, "we");
    if (!file)
        return SF_FILE_FAIL(error, "write", path);
    const bool written = fwrite(content->text, 1, content->length, file) == content->length;
    if (fclose(file) != 0 || !written) {
        const sf_status status = SF_FILE_FAIL(error, "write", path);
        unlink(partial.text);
        return status;
    }
    return sf_file_complete(path, false, error);
}
