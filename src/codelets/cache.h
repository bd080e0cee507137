/* The user's cache of compiled kernels: STARFLAME_CACHE, or starflame/ in XDG_CACHE_HOME or
 * ~/.cache. Any number of threads and processes may use it at once. */
#ifndef SF_CODELETS_CACHE_H
#define SF_CODELETS_CACHE_H

#include "base/buffer.h"

#include <limits.h>

typedef struct {
    char text[PATH_MAX];
} sf_cache_path;

/* The place of `name` in the cache. Makes the cache's folder, and checks that it is private. */
sf_status sf_cache_locate(const char *name, sf_cache_path *path, sf_error *error);

typedef struct sf_cache_request {
    const char *kind;   /* the ending of the file's name */
    const char *source; /* with `recipe`, all that the content depends on */
    const char *recipe;
    /* Appends the content to `made`. Files whose names start with `scratch` are its to use. */
    sf_status (*make)(const struct sf_cache_request *request, const char *scratch, sf_buffer *made,
                      sf_error *error);
    void *context;
} sf_cache_request;

/* Finds the entry, or makes it if it is absent or damaged, while others who want it wait.
 * `content` starts empty and is the caller's to free. The file at `path` has the content and then
 * a checksum. */
sf_status sf_cache_get(const sf_cache_request *request, sf_buffer *content, sf_cache_path *path,
                       sf_error *error);

/* For `make`. The first appends a whole file to `content`; both leave errno set if they fail. */
bool sf_cache_read_file(const char *path, sf_buffer *content);
bool sf_cache_write_file(const char *path, const void *bytes, size_t length);

#endif
