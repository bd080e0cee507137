#include "kernels/flow.h"
