/* The operations on a block. Each is defined in the file of its name, with what it reads and
 * writes, and runs on CPUs, OpenCL and CUDA. */
#ifndef SF_CODELETS_CODELETS_H
#define SF_CODELETS_CODELETS_H

#include "codelets/job.h"

extern const sf_codelet sf_volume;       /* starts the residual of SF_STATE */
extern const sf_codelet sf_face;         /* completes it */
extern const sf_codelet sf_gradient;     /* the viscous terms of SF_STATE, up to the exchange */
extern const sf_codelet sf_update;       /* makes SF_NEXT, with `step` and `weight` */
extern const sf_codelet sf_temperature;  /* completes and checks SF_NEXT */
extern const sf_codelet sf_chemistry;    /* advances SF_NEXT by `step` */
extern const sf_codelet sf_claim;        /* goes before jobs that share a block */
extern const sf_codelet sf_heat_release; /* of SF_NEXT */

/* In halo.c. States are received into SF_STATE, with the boundary values, and sent from SF_NEXT. */
extern const sf_codelet sf_receive_states, sf_send_states, sf_receive_fluxes, sf_send_fluxes;

/* From SF_STATE and SF_OLD_RECORD to SF_NEXT and SF_RECORD. */
extern const sf_codelet sf_copy;

/* Bytes of scratch that sf_chemistry needs for a block of `groups` groups. */
size_t sf_chemistry_scratch(const sf_kernel_set *set, sf_shape shape, int groups,
                            sf_device_kind device);

#endif
