/* The input is a multipart body, which may be compressed. */
#include <stdbool.h>

#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    bool is_packed = size && (data[0] == 0x1F || data[0] == 0x78);

    fuzz_body("multipart/mixed;boundary=b", is_packed ? "gzip" : "", data, size);
    return 0;
}
