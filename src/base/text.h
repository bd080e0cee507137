/* The one place that reads users' text files. */
#ifndef SF_BASE_TEXT_H
#define SF_BASE_TEXT_H

#include "base/arena.h"

#include <stdbool.h>

/* Valid UTF-8 that is terminated, holds no other NUL and no byte-order mark, and whose lines end
 * in \n alone. It lives in the arena, and may be changed in place. */
typedef struct {
    char *text;
    size_t length;
    long guessed_line; /* the first line that was not UTF-8, and so read as Windows-1252; or 0 */
} sf_text;

/* Takes UTF-8, UTF-16 and UTF-32 with or without a mark, and Windows-1252; LF, CRLF and CR. A
 * no-break space becomes a space. Binary data and more than `max_bytes` are refused. */
sf_status sf_text_read(sf_arena *arena, const char *path, size_t max_bytes, sf_text *text,
                       sf_error *error);

/* The same for bytes in memory; `name` is for messages. */
sf_status sf_text_decode(sf_arena *arena, const char *name, const void *bytes, size_t length,
                         sf_text *text, sf_error *error);

/* Cuts the next line off *cursor, in place. Null at the end. */
char *sf_next_line(char **cursor);

/* Drops blanks from both ends, in place. */
char *sf_trim(char *text);

/* These know ASCII only, whatever the locale. */
bool sf_is_blank(char c);
bool sf_is_digit(char c);
char sf_upper(char c);
bool sf_equal_ignoring_case(const char *a, const char *b);
bool sf_starts_ignoring_case(const char *text, const char *prefix);

/* `path` as seen from `directory`, which may be null. Null when out of memory. */
char *sf_path_join(sf_arena *arena, const char *directory, const char *path);

/* The folder that holds `path`; empty for a bare name. Null when out of memory. */
char *sf_path_directory(sf_arena *arena, const char *path);

#endif
