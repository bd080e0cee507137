/* Writes the generated headers of fixed configurations, so that the build, the linter and the
 * sanitizers see the kernels as ordinary C.
 *
 * Each other file here, NAME.c, includes a kernel entry header. It is compiled with the headers
 * that write_headers("NAME", ...) puts in the current folder. */
#include "codelets/cache.h"
#include "codelets/program.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static sf_status write_headers(const char *name, const sf_named_text *headers, sf_error *error)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/generated", name);
    if (mkdir(path, 0777) != 0 && errno != EEXIST)
        return SF_FAIL(error, SF_ERR_SYSTEM, "cannot make %s: %s", path, strerror(errno));
    for (; headers && headers->name; headers++) {
        snprintf(path, sizeof path, "%s/%s", name, headers->name);
        sf_buffer old = {0};
        const bool same = sf_cache_read_file(path, &old) && strcmp(old.text, headers->text) == 0;
        sf_buffer_free(&old);
        if (!same && !sf_cache_write_file(path, headers->text, strlen(headers->text)))
            return SF_FAIL(error, SF_ERR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    }
    return SF_OK;
}

static sf_status write_all(sf_error *error)
{
    SF_TRY(write_headers("device", NULL, error));
    return SF_OK;
}

int main(void)
{
    sf_error error = {{0}};
    const sf_status status = write_all(&error);
    if (status != SF_OK)
        fprintf(stderr, "%s\n", error.message);
    return (int)status;
}
