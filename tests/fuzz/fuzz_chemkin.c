#include "load_mechanism.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return load_mechanism("fuzz.inp", data, size);
}
