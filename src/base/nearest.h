/* "Did you mean ...?" */
#ifndef SF_BASE_NEAREST_H
#define SF_BASE_NEAREST_H

/* Starts as {.word = misspelt}. After the offers, `best` is null if nothing came close. */
typedef struct {
    const char *word, *best;
    int distance;
} sf_nearest;

/* Keeps a pointer to the candidate if it is the closest so far, without regard to case. */
void sf_nearest_offer(sf_nearest *nearest, const char *candidate);

#endif
