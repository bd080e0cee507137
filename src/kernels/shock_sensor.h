/* Finds the elements that may need shock capturing, so that smooth flow is spared the work. It
 * looks at pressure, normal velocity and temperature, none of which marks a species jump. */
#ifndef SF_KERNELS_SHOCK_SENSOR_H
#define SF_KERNELS_SHOCK_SENSOR_H

#include "kernels/gas_state.h"

/* An element is smooth below this relative jump across its faces, and this spread of pressure
 * over them. From twice as much, artificial viscosity counts in full. */
#define SMOOTH_JUMP 1e-3
#define SMOOTH_SPREAD 1e-2

/* Beyond these relative jumps an element is troubled, and its entropy is bounded. */
#define TROUBLED_ACOUSTIC_JUMP 1e-2
#define TROUBLED_THERMAL_JUMP 1e-1

/* Readings at a face point. */
enum {
    ACOUSTIC_JUMP, /* Pa */
    THERMAL_JUMP,  /* K */
    FACE_PRESSURE,
    FACE_TEMPERATURE,
    READINGS
};

INLINE void sense_face_point(const struct gas *inner, const struct gas *outer, struct vector normal,
                             GLOBAL real *readings)
{
    const real closing = dot(inner->velocity, normal) - dot(outer->velocity, normal);
    AT(readings, ACOUSTIC_JUMP) = maximum(absolute(inner->pressure - outer->pressure),
                                          inner->density * inner->sound_speed * absolute(closing));
    AT(readings, THERMAL_JUMP) = absolute(inner->temperature - outer->temperature);
    AT(readings, FACE_PRESSURE) = inner->pressure;
    AT(readings, FACE_TEMPERATURE) = inner->temperature;
}

/* Sets an element's sensor rows from readings[face point][reading]. */
INLINE void sense_element(GLOBAL const real *readings, GLOBAL real *sensor)
{
    real acoustic = AT(readings, ACOUSTIC_JUMP), thermal = AT(readings, THERMAL_JUMP);
    real low = AT(readings, FACE_PRESSURE), high = low, coldest = AT(readings, FACE_TEMPERATURE);
    for (int point = 1; point < FACE_POINTS; point++) {
        GLOBAL const real *reading = &AT(readings, point * READINGS);
        acoustic = maximum(acoustic, AT(reading, ACOUSTIC_JUMP));
        thermal = maximum(thermal, AT(reading, THERMAL_JUMP));
        low = minimum(low, AT(reading, FACE_PRESSURE));
        high = maximum(high, AT(reading, FACE_PRESSURE));
        coldest = minimum(coldest, AT(reading, FACE_TEMPERATURE));
    }
    const real scale = reciprocal(low * coldest);
    acoustic *= scale * coldest;
    thermal *= scale * low;
    const real roughness = maximum(maximum(acoustic, thermal) * (1.0 / SMOOTH_JUMP),
                                   (high - low) * scale * coldest * (1.0 / SMOOTH_SPREAD));
    AT(sensor, SF_SENSOR_ROUGH) = minimum(roughness - 1.0, splat(1.0));
    AT(sensor, SF_SENSOR_TROUBLED) =
        maximum(acoustic - TROUBLED_ACOUSTIC_JUMP, thermal - TROUBLED_THERMAL_JUMP);
}

#endif
