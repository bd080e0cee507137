#include "kernels/gradient.h"
