/* A gas state as a case gives it, for the start or for a boundary. */
#ifndef SF_IO_STATE_H
#define SF_IO_STATE_H

#include "io/case.h"
#include "io/profile.h"
#include "io/values.h"

/* The keys of a state, for SF_WORDS. */
#define SF_STATE_KEYS "T", "p", "velocity", "mach", "X", "Y", "profile"

/* The parts of a state, each of which can come from another entry. */
typedef enum {
    SF_PART_TEMPERATURE,
    SF_PART_PRESSURE,
    SF_PART_COMPOSITION,
    SF_PART_MOTION,
    SF_STATE_PARTS
} sf_state_part;

typedef enum {
    SF_OUTSIDE_HOLD,
    SF_OUTSIDE_SKIP,
    SF_OUTSIDE_ERROR
} sf_profile_outside;

/* A table's position s lies at shift + direction s along the axis. */
typedef struct {
    sf_profile table;
    int axis;
    double shift, direction, added_velocity[3];
    sf_profile_outside outside;
    const sf_yaml *node;
} sf_placed_profile;

typedef struct {
    const sf_yaml *node;
    int count, *species;
    sf_expression *amounts;
    bool by_mass;
    double *constant; /* [species] mole fractions, if they never vary */
} sf_composition;

typedef struct {
    bool gives[SF_STATE_PARTS], from_profile[SF_STATE_PARTS];
    bool uses_space, uses_time;
    sf_expression temperature, pressure, motion[3];
    bool mach;
    bool mach_alone; /* one number in place of a vector */
    sf_composition composition;
    sf_placed_profile *profile; /* or null */
} sf_state;

/* Where and when a state is wanted. */
typedef struct {
    double at[4];     /* x, y, z and t */
    double inside[3]; /* a point that tells the side of a jump */
    double along[3];  /* the direction of a Mach number that is given alone */
} sf_state_place;

/* Reads the state's keys of a map, and checks what is constant. The case has its mechanism and its
 * mesh. */
sf_status sf_state_read(sf_case *setup, const sf_yaml *map, sf_state *state, sf_error *error);

/* False where the state's profile asks to be skipped. */
bool sf_state_reaches(const sf_state *state, const double x[3]);

/* Takes each part from its source, and leaves those whose source is null. Thread-safe. */
sf_status sf_state_evaluate(const sf_case *setup, const sf_state *const sources[SF_STATE_PARTS],
                            const sf_state_place *place, sf_primitive *value, sf_error *error);

/* Normalises amounts[species] in place. False if they add up to nothing, or overflow. */
bool sf_amounts_to_mole_fractions(const sf_mechanism *mechanism, bool by_mass, double *amounts);

/* "T", "p", "X or Y" or "velocity". */
const char *sf_state_part_name(sf_state_part part);

typedef struct {
    char text[160];
} sf_place_text;

/* " at x = 0.1, y = 2", and the time unless it is 0. */
sf_place_text sf_place_name(const sf_case *setup, const double at[4]);

static inline int sf_case_dimension(const sf_case *setup)
{
    return sf_mesh_describe(setup->problem.mesh)->dimension;
}

#endif
