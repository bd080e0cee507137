#include "kernels/transport_states.h"
