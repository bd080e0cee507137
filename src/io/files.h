/* Writing files so that a crash or a full disk destroys nothing. Not collective. */
#ifndef SF_IO_FILES_H
#define SF_IO_FILES_H

#include "base/buffer.h"

#include <errno.h>
#include <limits.h>
#include <stdint.h>
#include <string.h>

/* What a file's name ends with until it is complete. */
#define SF_PARTIAL ".part"

/* Fails with errno's text: SF_FILE_FAIL(error, "write", path). */
#define SF_FILE_FAIL(error, action, path)                                                          \
    SF_FAIL(error, SF_ERR_SYSTEM, "cannot %s %s: %s", action, path, strerror(errno))

typedef struct {
    char text[PATH_MAX];
} sf_path;

/* One that is too long stays too long, so that the system refuses it. */
sf_path sf_path_in(const char *folder, const char *name);
sf_path sf_path_partial(const char *path);

bool sf_file_exists(const char *path);
bool sf_folder_holds(const char *folder, const char *name);

/* Makes a folder and its parents. */
sf_status sf_folder_make(const char *path, sf_error *error);

/* Fails unless a file of that size fits there now. Leaves no file. */
sf_status sf_file_check_room(const char *path, uint64_t bytes, sf_error *error);

/* Gives the partial file of `path` its name, atomically. A durable one outlasts a power cut. */
sf_status sf_file_complete(const char *path, bool durable, sf_error *error);

/* Replaces a file atomically. */
sf_status sf_file_write(const char *path, const sf_buffer *content, sf_error *error);

#endif
