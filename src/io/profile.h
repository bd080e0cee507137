/* A state along a line, from a table. */
#ifndef SF_IO_PROFILE_H
#define SF_IO_PROFILE_H

#include "chem/mechanism.h"

typedef enum {
    SF_FRACTIONS_UNSTATED = -1,
    SF_MOLE_FRACTIONS,
    SF_MASS_FRACTIONS
} sf_fraction_basis;

/* In SI units. A column that the file does not give is null. */
typedef struct {
    const char *path;
    int rows;         /* at least 2 */
    double *position; /* never falling; a repeated one is a jump */
    double *temperature, *pressure, *velocity;
    double **mole_fraction; /* [species][row], or null; so is a species that is absent */
} sf_profile;

/* `bare` says what columns named by a species alone hold. */
sf_status sf_profile_read(sf_arena *arena, const char *path, const sf_mechanism *mechanism,
                          sf_fraction_basis bare, sf_profile *profile, sf_error *error);

/* A place between two rows. */
typedef struct {
    int row;
    double share; /* of the next row */
} sf_profile_place;

/* Beyond an end it is that end. At a jump it is on the side of `inside`. */
sf_profile_place sf_profile_locate(const sf_profile *profile, double position, double inside);

static inline double sf_profile_value(const double *column, sf_profile_place place)
{
    const double from = column[place.row], to = column[place.row + 1];
    return place.share == 1 ? to : from + place.share * (to - from);
}

#endif
