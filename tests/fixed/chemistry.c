#include "kernels/chemistry.h"
