#include "mesh/order.h"

#include <stdbool.h>

static bool precedes(const sf_spot *a, const sf_spot *b, int axis)
{
    return a->x[axis] < b->x[axis] || (a->x[axis] == b->x[axis] && a->id < b->id);
}

static void swap(sf_spot *a, sf_spot *b)
{
    const sf_spot kept = *a;
    *a = *b;
    *b = kept;
}

/* Hoare's selection: moves the `first` lowest spots to the front. */
static void select_lowest(sf_spot *spots, int count, int first, int axis)
{
    uint32_t random = 1;
    for (int low = 0, high = count - 1; low < high;) {
        random = random * 1664525U + 1013904223U;
        const sf_spot pivot = spots[low + (int)((uint64_t)random * (uint64_t)(high - low) >> 32)];
        int i = low, j = high;
        while (i <= j) {
            while (precedes(&spots[i], &pivot, axis))
                i++;
            while (precedes(&pivot, &spots[j], axis))
                j--;
            if (i <= j)
                swap(&spots[i++], &spots[j--]);
        }
        if (j < first)
            low = i;
        if (first < i)
            high = j;
    }
}

static int longest_axis(const sf_spot *spots, int count)
{
    int longest = 0;
    double length = 0;
    for (int axis = 0; axis < 3; axis++) {
        double lower = spots[0].x[axis], upper = lower;
        for (int i = 1; i < count; i++) {
            lower = spots[i].x[axis] < lower ? spots[i].x[axis] : lower;
            upper = spots[i].x[axis] > upper ? spots[i].x[axis] : upper;
        }
        if (upper - lower >= length) {
            longest = axis;
            length = upper - lower;
        }
    }
    return longest;
}

void sf_order_spots(sf_spot *spots, int count, int run)
{
    if (count <= run) {
        for (int i = 1; i < count; i++)
            for (int j = i; j > 0 && spots[j].id < spots[j - 1].id; j--)
                swap(&spots[j], &spots[j - 1]);
        return;
    }
    const int first = sf_first_half(count, run);
    select_lowest(spots, count, first, longest_axis(spots, count));
    sf_order_spots(spots, first, run);
    sf_order_spots(spots + first, count - first, run);
}
