#include "codelets/cache.h"

#include "base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* The folder's name is the version of the cache's format. */
#define FORMAT "v1"
#define REMEDY "; set STARFLAME_CACHE to a folder of your own"

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static sf_status name_folder(sf_cache_path *path, sf_error *error)
{
    const char *root = variable("STARFLAME_CACHE"), *rest = "";
    if (!root) {
        root = variable("XDG_CACHE_HOME");
        rest = "/starflame";
    }
    if (!root) {
        root = variable("HOME");
        rest = "/.cache/starflame";
    }
    struct passwd storage, *user = NULL;
    char strings[4096];
    if (!root && getpwuid_r(geteuid(), &storage, strings, sizeof strings, &user) == 0 && user)
        root = user->pw_dir;
    if (!root)
        return SF_FAIL(error, SF_ERR_SYSTEM, "there is no home for the kernel cache" REMEDY);
    const int room_for_names = 256;
    /* "./" keeps a relative name from being read as a compiler's option. */
    if (snprintf(path->text, sizeof path->text, "%s%s%s/" FORMAT, *root == '/' ? "" : "./", root,
                 rest) >= PATH_MAX - room_for_names)
        return SF_FAIL(error, SF_ERR_SYSTEM, "the kernel cache's path is too long" REMEDY);
    return SF_OK;
}

/* Leaves errno at the first cause, if the folder could not be made. */
static void make_folders(char *path)
{
    int cause = 0;
    for (char *end = path + 1;; end++) {
        const char kept = *end;
        if (kept && kept != '/')
            continue;
        *end = '\0';
        if (mkdir(path, 0700) != 0 && errno != EEXIST && !cause)
            cause = errno;
        *end = kept;
        if (!kept)
            break;
    }
    errno = cause;
}

sf_status sf_cache_locate(const char *name, sf_cache_path *path, sf_error *error)
{
    SF_TRY(name_folder(path, error));
    struct stat folder;
    if (stat(path->text, &folder) != 0) {
        make_folders(path->text);
        const int cause = errno;
        if (stat(path->text, &folder) != 0)
            return SF_FAIL(error, SF_ERR_SYSTEM, "cannot make the kernel cache %s: %s" REMEDY,
                           path->text, strerror(cause ? cause : errno));
    }
    /* Whoever can write there chooses code that this process will run. */
    if (!S_ISDIR(folder.st_mode) || folder.st_uid != geteuid() ||
        (folder.st_mode & (S_IWGRP | S_IWOTH)))
        return SF_FAIL(error, SF_ERR_SYSTEM,
                       "the kernel cache %s is not a folder that only you can write to" REMEDY,
                       path->text);
    const size_t length = strlen(path->text);
    snprintf(path->text + length, sizeof path->text - length, "/%s", name);
    return SF_OK;
}

bool sf_cache_read_file(const char *path, sf_buffer *content)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    char chunk[16384];
    while (!feof(file) && !ferror(file))
        sf_buffer_append(content, chunk, fread(chunk, 1, sizeof chunk, file));
    const bool whole = !ferror(file) && !content->failed;
    return fclose(file) == 0 && whole;
}

bool sf_cache_write_file(const char *path, const void *bytes, size_t length)
{
    FILE *file = fopen(path, "wbe");
    if (!file)
        return false;
    const bool whole = fwrite(bytes, 1, length, file) == length;
    return fclose(file) == 0 && whole;
}

/* The checksum is seeded with the key, so that a file under another's name counts as damaged. */
static bool read_entry(const char *path, uint64_t key, sf_buffer *content)
{
    uint64_t checksum = 0;
    if (sf_cache_read_file(path, content) && content->length > sizeof checksum) {
        content->length -= sizeof checksum;
        memcpy(&checksum, content->text + content->length, sizeof checksum);
        content->text[content->length] = '\0';
        if (checksum == sf_hash(key, content->text, content->length))
            return true;
    }
    sf_buffer_free(content);
    return false;
}

/* Renaming makes the entry appear whole, and leaves a loaded older one untouched. */
static sf_status make_entry(const sf_cache_request *request, const char *path, uint64_t key,
                            sf_buffer *content, sf_error *error)
{
    char scratch[PATH_MAX + 16];
    snprintf(scratch, sizeof scratch, "%s-XXXXXX", path);
    const int descriptor = mkostemp(scratch, O_CLOEXEC);
    bool written = descriptor >= 0 && close(descriptor) == 0;
    sf_status status = written ? request->make(request, scratch, content, error) : SF_OK;
    if (written && status == SF_OK) {
        const uint64_t checksum = sf_hash(key, content->text, content->length);
        sf_buffer_append(content, &checksum, sizeof checksum);
        status = sf_buffer_check(content, error);
    }
    if (written && status == SF_OK)
        written = sf_cache_write_file(scratch, content->text, content->length) &&
                  rename(scratch, path) == 0;
    if (!written)
        status = SF_FAIL(error, SF_ERR_SYSTEM, "cannot write %s: %s" REMEDY, path, strerror(errno));
    if (status != SF_OK) {
        unlink(scratch);
        return status;
    }
    content->length -= sizeof key;
    content->text[content->length] = '\0';
    return SF_OK;
}

sf_status sf_cache_get(const sf_cache_request *request, sf_buffer *content, sf_cache_path *path,
                       sf_error *error)
{
    const uint64_t recipe = sf_hash(0, request->recipe, strlen(request->recipe));
    const uint64_t key = sf_hash(recipe, request->source, strlen(request->source));
    char name[64];
    snprintf(name, sizeof name, "%016" PRIx64 ".%s", key, request->kind);
    SF_TRY(sf_cache_locate(name, path, error));
    if (read_entry(path->text, key, content))
        return SF_OK;

    /* The lock only saves repeated work, so a file system without locks is no obstacle. */
    char lock_path[PATH_MAX + 16];
    snprintf(lock_path, sizeof lock_path, "%s.lock", path->text);
    const int lock = open(lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    while (lock >= 0 && flock(lock, LOCK_EX) != 0 && errno == EINTR)
        continue;
    sf_status status = SF_OK;
    if (!read_entry(path->text, key, content))
        status = make_entry(request, path->text, key, content, error);
    if (lock >= 0) {
        unlink(lock_path);
        close(lock);
    }
    return status;
}
