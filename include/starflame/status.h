/* How every fallible call of libstarflame reports its outcome. */
#ifndef STARFLAME_STATUS_H
#define STARFLAME_STATUS_H

/* The values are also the exit statuses of the starflame command. */
typedef enum {
    SF_OK = 0,
    SF_ERR_SYSTEM = 1,   /* memory, disk, compiler, device, ... */
    SF_ERR_INPUT = 2,    /* a file or option is wrong */
    SF_ERR_NUMERICAL = 3 /* the computation cannot go on */
} sf_status;

/* Owned by the caller. A call that does not return SF_OK leaves its reason here. */
typedef struct {
    char message[4096];
} sf_error;

#endif
