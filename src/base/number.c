#include "base/number.h"

#include "base/text.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* For "C", glibc and musl return a static object: this neither allocates nor fails. */
static locale_t plain_locale(void)
{
    return newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

size_t sf_number_scan(const char *text, double *value)
{
    const char *digits = text + (*text == '+' || *text == '-');
    if (!sf_is_digit(digits[*digits == '.']))
        return 0;
    if (digits[0] == '0' && sf_upper(digits[1]) == 'X') {
        *value = 0;
        return (size_t)(digits + 1 - text);
    }
    char *end = NULL;
    const locale_t plain = plain_locale();
    const double read = strtod_l(text, &end, plain);
    freelocale(plain);
    if (!isfinite(read))
        return 0;
    *value = read;
    return (size_t)(end - text);
}

bool sf_number_parse(const char *text, double *value)
{
    text += strspn(text, " \t\n");
    const size_t length = sf_number_scan(text, value);
    return length && !text[length + strspn(text + length, " \t\n")];
}

bool sf_integer_parse(const char *text, long *value)
{
    double number = 0;
    if (!sf_number_parse(text, &number) || fabs(number) > 0x1p53 || number != floor(number))
        return false;
    *value = (long)number;
    return true;
}

sf_number_text sf_number_rounded(double value, int digits)
{
    sf_number_text written;
    const locale_t plain = plain_locale(), previous = uselocale(plain);
    snprintf(written.text, sizeof written.text, "%.*g", digits < 17 ? digits : 17, value);
    uselocale(previous);
    freelocale(plain);
    return written;
}

sf_number_text sf_number(double value)
{
    for (int digits = 15; digits < 17; digits++) {
        const sf_number_text written = sf_number_rounded(value, digits);
        double read = 0;
        if (sf_number_scan(written.text, &read) && read == value)
            return written;
    }
    return sf_number_rounded(value, 17);
}
