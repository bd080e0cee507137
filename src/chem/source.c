#include "chem/source.h"

#include <string.h>

sf_number_text sf_literal(double value)
{
    sf_number_text number = sf_number(value);
    if (!strpbrk(number.text, ".e"))
        memcpy(number.text + strlen(number.text), ".0", sizeof ".0");
    return number;
}

static void write_row(sf_buffer *source, const double *values, int count)
{
    sf_buffer_printf(source, count ? "{" : "{0");
    for (int i = 0; i < count; i++)
        sf_buffer_printf(source, "%s,%s", sf_literal(values[i]).text, i % 16 == 15 ? "\n" : "");
    sf_buffer_printf(source, "}");
}

void sf_source_doubles(sf_buffer *source, const char *name, const double *values, int rows,
                       int columns)
{
    if (columns == 0) {
        sf_buffer_printf(source, "TABLE double %s[] = ", name);
        write_row(source, values, rows);
        sf_buffer_printf(source, ";\n");
        return;
    }
    sf_buffer_printf(source, "TABLE double %s[][%d] = {%s\n", name, columns, rows ? "" : "{0}");
    for (int row = 0; row < rows; row++) {
        write_row(source, values + (size_t)row * (size_t)columns, columns);
        sf_buffer_printf(source, ",\n");
    }
    sf_buffer_printf(source, "};\n");
}

void sf_source_integers(sf_buffer *source, const char *name, const int *values, int count)
{
    sf_buffer_printf(source, "TABLE int %s[] = {%s", name, count ? "" : "0");
    for (int i = 0; i < count; i++)
        sf_buffer_printf(source, "%d,%s", values[i], i % 32 == 31 ? "\n" : "");
    sf_buffer_printf(source, "};\n");
}
