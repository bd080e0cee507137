/* What a case asks the history to follow: probes and fronts. */
#ifndef SF_IO_MONITORS_H
#define SF_IO_MONITORS_H

#include <stdbool.h>

/* The quantities that output can follow; the mass fraction of species s is SF_SHOW_SPECIES + s. */
enum {
    SF_SHOW_DENSITY,
    SF_SHOW_VELOCITY,
    SF_SHOW_PRESSURE = SF_SHOW_VELOCITY + 3,
    SF_SHOW_TEMPERATURE,
    SF_SHOW_SPECIES
};

typedef struct {
    const char *name;
    double position[3]; /* m */
    const char *file;   /* where it was asked for, for messages */
    long line;
} sf_probe;

/* The last place along an axis where a quantity crosses a level, or the first. */
typedef struct {
    const char *name;
    int quantity; /* SF_SHOW_... */
    double level;
    int axis;
    bool first;
    bool on_line;      /* only the line along the axis through this point counts */
    double through[3]; /* m */
} sf_front;

/* Names are unique among the probes, and among the fronts. */
typedef struct {
    int probe_count, front_count;
    sf_probe *probes;
    sf_front *fronts;
} sf_monitors;

#endif
