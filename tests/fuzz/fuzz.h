/* What the fuzz targets share. */
#pragma once

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/*
 * Decodes a body as intake does, and aborts unless it gets an answer from the table and JSON that
 * can be written. `type` and `encoding` are the header fields' values.
 */
void fuzz_body(const char *type, const char *encoding, const uint8_t *data, size_t size);
