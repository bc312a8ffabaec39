/* The input is an alert, with validate-cap. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_body("application/EmergencyCallData.cap+xml", "", data, size);
    return 0;
}
