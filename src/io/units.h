/* The units of case files and profiles. */
#ifndef SF_IO_UNITS_H
#define SF_IO_UNITS_H

#include <stdbool.h>
#include <stddef.h>

/* What a value measures. */
typedef enum {
    SF_PURE,
    SF_LENGTH,
    SF_TIME,
    SF_TEMPERATURE,
    SF_PRESSURE,
    SF_SPEED,
    SF_DENSITY,
    SF_ANY_MEASURE
} sf_measure;

typedef struct {
    double power[4]; /* of kg, m, s and K */
} sf_dimensions;

/* In SI, times / over. Kept apart, they turn 235 us into the very number 235e-6. */
typedef struct {
    double times, over;
    sf_dimensions dimensions;
} sf_unit;

/* Reads a unit such as bar, km/s or kg/m^3 from the very start of the text, and returns its
 * length; 0 if there is none. */
size_t sf_unit_scan(const char *text, sf_unit *unit);

/* The length of the name at the start of the text, which may hold letters beyond ASCII. */
size_t sf_name_length(const char *text);

sf_dimensions sf_dimensions_of(sf_measure measure);

/* Those of a b^power. */
sf_dimensions sf_dimensions_product(sf_dimensions a, sf_dimensions b, double power);
bool sf_dimensions_equal(sf_dimensions a, sf_dimensions b);

typedef struct {
    char text[160];
} sf_dimensions_text;

/* "a pressure", or "a quantity in kg m^2". */
sf_dimensions_text sf_dimensions_name(sf_dimensions dimensions);

#endif
