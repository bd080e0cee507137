/* Lets one thread sleep until all the work that it has handed out is done. */
#ifndef SF_BASE_COUNTDOWN_H
#define SF_BASE_COUNTDOWN_H

#include <errno.h>
#include <semaphore.h>
#include <stdatomic.h>

typedef struct {
    atomic_int left; /* one more than the unfinished items, except during a wait */
    sem_t finished;
} sf_countdown;

static inline void sf_countdown_create(sf_countdown *countdown)
{
    countdown->left = 1;
    sem_init(&countdown->finished, 0, 0);
}

static inline void sf_countdown_free(sf_countdown *countdown)
{
    sem_destroy(&countdown->finished);
}

/* Only for the thread that waits. */
static inline void sf_countdown_add(sf_countdown *countdown)
{
    countdown->left++;
}

static inline void sf_countdown_done(sf_countdown *countdown)
{
    if (--countdown->left == 0)
        sem_post(&countdown->finished);
}

static inline void sf_countdown_wait(sf_countdown *countdown)
{
    if (--countdown->left > 0)
        while (sem_wait(&countdown->finished) != 0 && errno == EINTR)
            continue;
    countdown->left = 1;
}

#endif
