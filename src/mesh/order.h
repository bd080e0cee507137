/* An order of points in which every run is spatially compact. */
#ifndef SF_MESH_ORDER_H
#define SF_MESH_ORDER_H

#include <stdint.h>

typedef struct {
    double x[3];
    int64_t id; /* all different; breaks ties */
} sf_spot;

/* Bisects along the longest side, again and again, down to runs of `run` spots that start at
 * multiples of it. Each run is in rising order of id. */
void sf_order_spots(sf_spot *spots, int count, int run);

/* How many of `count` > `run` spots a bisection puts first. */
static inline int sf_first_half(int count, int run)
{
    return (count + run - 1) / run / 2 * run;
}

#endif
