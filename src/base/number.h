/* Numbers to and from text, the same in every locale. Thread-safe. */
#ifndef SF_BASE_NUMBER_H
#define SF_BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

/* Reads a decimal number such as -1.5e3, .5 or 2. from the very start of the text, and returns
 * its length. Returns 0 if there is none or it overflows; inf, nan and hexadecimal are none. */
size_t sf_number_scan(const char *text, double *value);

/* Whether the whole text, blanks around it aside, is such a number. */
bool sf_number_parse(const char *text, double *value);

/* The same for a whole number of at most 2^53, which may be written 1e6 or 2.0. */
bool sf_integer_parse(const char *text, long *value);

typedef struct {
    char text[32];
} sf_number_text;

/* As by %g, with the fewest digits that read back exactly: printf("%s", sf_number(x).text). */
sf_number_text sf_number(double value);

/* As by %.*g, for at most 17 digits. */
sf_number_text sf_number_rounded(double value, int digits);

#endif
