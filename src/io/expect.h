/* The section `expect`: bounds on the values of a run's summary. */
#ifndef SF_IO_EXPECT_H
#define SF_IO_EXPECT_H

#include "base/yaml.h"

typedef struct {
    const char *key; /* a path into summary.json, such as drift.mass */
    double least, most;
} sf_expectation;

typedef struct {
    int count;
    sf_expectation *items;
} sf_expectations;

/* `root` is the whole case. */
sf_status sf_expectations_read(sf_arena *arena, const sf_yaml *root, sf_expectations *expectations,
                               sf_error *error);

#endif
