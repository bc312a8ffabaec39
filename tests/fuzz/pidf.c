/* The input is a location. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_body("application/pidf+xml", "", data, size);
    return 0;
}
