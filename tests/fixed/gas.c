#include "kernels/gas.h"
