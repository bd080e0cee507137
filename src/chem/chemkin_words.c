/* The words and numbers of a Chemkin file. */
#include "base/log.h"
#include "base/number.h"
#include "base/text.h"
#include "chem/chemkin.h"

#include <stdio.h>
#include <string.h>

sf_chemkin_word sf_chemkin_next_word(const char **cursor)
{
    sf_chemkin_word word = {""};
    const char *start = *cursor + strspn(*cursor, " \t");
    const size_t length = strcspn(start, " \t/");
    memcpy(word.text, start, length < sizeof word.text ? length : sizeof word.text - 1);
    *cursor = start + length;
    return word;
}

size_t sf_fortran_scan(const char *text, double *value)
{
    const size_t sign = *text == '+' || *text == '-';
    const size_t mantissa = sign + strspn(text + sign, "0123456789.");
    const char *at = text + mantissa;
    const bool lettered = sf_upper(*at) == 'E' || sf_upper(*at) == 'D';
    at += lettered;
    const char exponent_sign = *at;
    const bool is_signed = *at == '+' || *at == '-';
    at += is_signed;
    at += lettered && *at == ' ';
    const size_t digits = strspn(at, "0123456789");
    /* Fortran drops the letter to make room for a third digit. */
    const bool has_exponent = lettered ? digits > 0 : is_signed && digits == 3 && at[3] != '.';

    char plain[96];
    if (mantissa + digits + 3 > sizeof plain)
        return 0;
    memcpy(plain, text, mantissa);
    plain[mantissa] = '\0';
    if (has_exponent)
        snprintf(plain + mantissa, sizeof plain - mantissa, "e%c%.*s",
                 exponent_sign == '-' ? '-' : '+', (int)digits, at);
    if (!sf_number_parse(plain, value))
        return 0;
    return has_exponent ? (size_t)(at + digits - text) : mantissa;
}

bool sf_fortran_parse(const char *text, double *value)
{
    text += strspn(text, " \t");
    const size_t length = sf_fortran_scan(text, value);
    return length && !text[length + strspn(text + length, " \t")];
}

sf_status sf_chemkin_slashed(sf_draft *draft, const sf_chemkin_line *at, const char **cursor,
                             const char **inside)
{
    const char *open = *cursor + strspn(*cursor, " \t");
    *inside = NULL;
    if (*open != '/')
        return SF_OK;
    const char *close = strchrnul(open + 1, '/');
    if (!*close)
        sf_warn("%s:%ld: a closing slash is missing at the end of the line", at->file, at->line);
    *cursor = *close ? close + 1 : close;
    *inside = sf_arena_text(&draft->scratch, open + 1, (size_t)(close - open - 1));
    return *inside ? SF_OK : SF_OUT_OF_MEMORY(draft->error);
}
