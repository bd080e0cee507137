#include "mesh/scanner.h"

#include "base/number.h"
#include "base/text.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    WORD_BYTES = 96
};

void sf_scanner_complain(const sf_scanner *scanner, const char *at, const char *format, ...)
{
    char message[sizeof scanner->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (at && scanner->binary_file) {
        sf_error_write(scanner->error, scanner->path, 0, "byte %td: %s", at - scanner->start,
                       message);
        return;
    }
    long line = at != NULL;
    for (const char *c = scanner->start; at && c < at; c++)
        line += *c == '\n';
    sf_error_write(scanner->error, scanner->path, line, "%s", message);
}

static bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

const char *sf_scan_blanks(sf_scanner *scanner)
{
    while (!scanner->binary && scanner->at < scanner->end && is_space(*scanner->at))
        scanner->at++;
    return scanner->at;
}

bool sf_scan_word(sf_scanner *scanner, const char *word)
{
    const size_t length = strlen(word);
    const char *at = sf_scan_blanks(scanner);
    if ((size_t)(scanner->end - at) < length || memcmp(at, word, length) != 0)
        return false;
    scanner->at += length;
    return true;
}

sf_status sf_scan_line_end(sf_scanner *scanner)
{
    while (!scanner->binary && scanner->at < scanner->end && *scanner->at++ != '\n')
        if (!is_space(scanner->at[-1]))
            return SF_FAIL_IN(scanner, scanner->at - 1, "the line has more values than expected");
    return SF_OK;
}

static sf_status ends_early(const sf_scanner *scanner, const char *what)
{
    return SF_FAIL_IN(scanner, scanner->at, "the section ends where %s should be", what);
}

static sf_status take_bytes(sf_scanner *scanner, const char *what, int count, void *value)
{
    if (scanner->end - scanner->at < count)
        return ends_early(scanner, what);
    for (int i = 0; i < count; i++)
        ((char *)value)[i] = scanner->at[scanner->swapped ? count - 1 - i : i];
    scanner->at += count;
    return SF_OK;
}

/* A word too long for the buffer, or with bytes that cannot be shown, becomes no number. */
static sf_status take_word(sf_scanner *scanner, const char *what, char word[WORD_BYTES])
{
    if (sf_scan_blanks(scanner) == scanner->end)
        return ends_early(scanner, what);
    int length = 0;
    for (; length < WORD_BYTES - 1 && scanner->at < scanner->end && !is_space(*scanner->at);
         length++) {
        const char c = *scanner->at++;
        word[length] = (char)(c > ' ' && c <= '~' && length < WORD_BYTES - 2 ? c : '?');
    }
    word[length] = '\0';
    return SF_OK;
}

static sf_status scan_integer(sf_scanner *scanner, const char *what, int bytes, int64_t *value)
{
    if (scanner->binary) {
        int32_t narrow = 0;
        SF_TRY(take_bytes(scanner, what, bytes, bytes == 4 ? (void *)&narrow : value));
        *value = bytes == 4 ? narrow : *value;
        return SF_OK;
    }
    char word[WORD_BYTES] = "";
    SF_TRY(take_word(scanner, what, word));
    const char *digits = word + (*word == '-' || *word == '+'), *c = digits;
    for (*value = 0; sf_is_digit(*c) && *value < INT64_MAX / 10; c++)
        *value = 10 * *value + (*c - '0');
    if (*c || c == digits)
        return SF_FAIL_IN(scanner, scanner->at - 1, "expected %s, a whole number, but found '%s'",
                          what, word);
    *value = *word == '-' ? -*value : *value;
    return SF_OK;
}

static sf_status scan_within(sf_scanner *scanner, const char *what, int bytes, int64_t lowest,
                             int64_t highest, int64_t *value)
{
    const char *at = sf_scan_blanks(scanner);
    SF_TRY(scan_integer(scanner, what, bytes, value));
    if (*value < lowest || *value > highest)
        return SF_FAIL_IN(scanner, at, "%s cannot be %lld", what, (long long)*value);
    return SF_OK;
}

sf_status sf_scan_int(sf_scanner *scanner, const char *what, int *value)
{
    int64_t wide = 0;
    SF_TRY(scan_within(scanner, what, 4, -INT_MAX, INT_MAX, &wide));
    *value = (int)wide;
    return SF_OK;
}

sf_status sf_scan_size(sf_scanner *scanner, const char *what, int64_t *value)
{
    return scan_within(scanner, what, scanner->size_bytes, 0, INT64_MAX, value);
}

sf_status sf_scan_count(sf_scanner *scanner, const char *what, int limit, int *count)
{
    const char *at = sf_scan_blanks(scanner);
    int64_t wide = 0;
    SF_TRY(sf_scan_size(scanner, what, &wide));
    if (wide > limit)
        return SF_FAIL_IN(scanner, at, "%s is %lld, beyond the limit of %d", what, (long long)wide,
                          limit);
    if (wide > (scanner->end - scanner->at) / 2)
        return SF_FAIL_IN(scanner, at, "%s is %lld, more than the section holds", what,
                          (long long)wide);
    *count = (int)wide;
    return SF_OK;
}

sf_status sf_scan_reals(sf_scanner *scanner, const char *what, int count, double *values)
{
    for (double *value = values; value < values + count; value++) {
        if (scanner->binary) {
            SF_TRY(take_bytes(scanner, what, sizeof *value, value));
            continue;
        }
        char word[WORD_BYTES] = "";
        SF_TRY(take_word(scanner, what, word));
        if (word[sf_number_scan(word, value)])
            return SF_FAIL_IN(scanner, scanner->at - 1, "expected %s, a number, but found '%s'",
                              what, word);
    }
    return SF_OK;
}

sf_status sf_scan_unused(sf_scanner *scanner, const char *what)
{
    char word[WORD_BYTES];
    return scanner->binary ? take_bytes(scanner, what, sizeof(double), word)
                           : take_word(scanner, what, word);
}
