/* Numbers from a file that holds them as text, in binary, or both. */
#ifndef SF_MESH_SCANNER_H
#define SF_MESH_SCANNER_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *path;
    const char *start, *at, *end; /* of the file, the next thing to read, and the section */
    bool binary_file;             /* places are then byte offsets, not lines */
    bool binary;                  /* how the next numbers are stored */
    bool swapped;                 /* written in the other byte order */
    int size_bytes;               /* of a binary count or tag */
    sf_error *error;
} sf_scanner;

/* Records a message about the place `at`, which may be null, and yields SF_ERR_INPUT. */
#define SF_FAIL_IN(scanner, at, ...) (sf_scanner_complain(scanner, at, __VA_ARGS__), SF_ERR_INPUT)
void sf_scanner_complain(const sf_scanner *scanner, const char *at, const char *format, ...)
    SF_PRINTF(3);

/* `what` names the value in messages. A size is never negative. */
sf_status sf_scan_int(sf_scanner *scanner, const char *what, int *value);
sf_status sf_scan_size(sf_scanner *scanner, const char *what, int64_t *value);
sf_status sf_scan_reals(sf_scanner *scanner, const char *what, int count, double *values);

/* Passes a real number whose value does not matter. */
sf_status sf_scan_unused(sf_scanner *scanner, const char *what);

/* A size that counts things still to come in the section, so a damaged one is refused at once. */
sf_status sf_scan_count(sf_scanner *scanner, const char *what, int limit, int *count);

/* In text, the line must end here; moves to the next. */
sf_status sf_scan_line_end(sf_scanner *scanner);

/* In text, moves to the next word. Returns the place. */
const char *sf_scan_blanks(sf_scanner *scanner);

/* Whether the text goes on with `word`, which is then passed. */
bool sf_scan_word(sf_scanner *scanner, const char *word);

#endif
