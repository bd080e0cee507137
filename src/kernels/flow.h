/* The flow kernels for one element shape. */
#ifndef SF_KERNELS_FLOW_H
#define SF_KERNELS_FLOW_H

#include "kernels/face.h"
#include "kernels/halo.h"
#include "kernels/temperature.h"
#include "kernels/update.h"
#include "kernels/volume.h"

#endif
