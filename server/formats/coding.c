#include "formats/coding.h"

#define ZLIB_CONST
#include <sodium.h>
#include <zlib.h>

#include "base/buffer.h"

/* In either alphabet of RFC 4648, or -1. */
static int base64_value(char c)
{
    if (ascii_is_letter(c))
        return c <= 'Z' ? c - 'A' : c - 'a' + 26;
    if (ascii_is_digit(c))
        return c - '0' + 52;
    if (c == '+' || c == '-')
        return 62;
    return c == '/' || c == '_' ? 63 : -1;
}

struct span coding_base64(struct arena *arena, struct span text)
{
    struct buffer bytes = {0};
    unsigned bits = 0;
    int bit_count = 0;

    /* RFC 2045 section 6.8: characters outside the alphabet are ignored. */
    for (size_t i = 0; i < text.size; i++) {
        int value = base64_value(text.data[i]);

        if (text.data[i] == '=')
            bit_count = 0;
        if (value < 0)
            continue;
        bits = (bits << 6 | (unsigned)value) & 0xFFFF;
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            buffer_add_byte(&bytes, (char)(bits >> bit_count));
        }
    }
    return buffer_move(&bytes, arena);
}

/* Adds text in which `mark` and two hexadecimal digits stand for a byte. */
static void add_unescaped(struct buffer *bytes, struct span text, char mark)
{
    for (size_t i = 0; i < text.size; i++) {
        bool marked = text.data[i] == mark && i + 2 < text.size;
        int high = marked ? ascii_hex_value(text.data[i + 1]) : -1;
        int low = marked ? ascii_hex_value(text.data[i + 2]) : -1;

        if (high < 0 || low < 0) {
            buffer_add_byte(bytes, text.data[i]);
        } else {
            buffer_add_byte(bytes, (char)(high << 4 | low));
            i += 2;
        }
    }
}

struct span coding_quoted_printable(struct arena *arena, struct span text)
{
    struct buffer bytes = {0};

    while (text.size) {
        struct span line = span_take_line(&text);
        struct span content = span_between(line.data, span_end(span_trim(line)));
        bool soft_break = span_ends_with(content, "=");

        add_unescaped(&bytes, span_limit(content, content.size - soft_break), '=');
        if (!soft_break)
            buffer_add(&bytes, span_between(span_end(line), text.data));
    }
    return buffer_move(&bytes, arena);
}

struct span coding_percent(struct arena *arena, struct span text)
{
    struct buffer bytes = {0};

    add_unescaped(&bytes, text, '%');
    return buffer_move(&bytes, arena);
}

static enum inflation inflate_as(int window_bits, struct span packed, size_t limit,
                                 struct buffer *bytes)
{
    z_stream stream = {.next_in = (const Bytef *)packed.data, .avail_in = (uInt)packed.size};
    int status = inflateInit2(&stream, window_bits);

    while (status == Z_OK && bytes->size <= limit) {
        char chunk[16 * KIB];

        stream.next_out = (Bytef *)chunk;
        stream.avail_out = sizeof chunk;
        status = inflate(&stream, Z_NO_FLUSH);
        buffer_add(bytes, span_between(chunk, (const char *)stream.next_out));

        /* RFC 1952 section 2.2: a gzip file may be several, one after another. */
        if (status == Z_STREAM_END &&
            span_starts_with((struct span){(const char *)stream.next_in, stream.avail_in},
                             "\x1F\x8B"))
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);

    bytes->failed |= status == Z_MEM_ERROR;
    if (bytes->size > limit)
        return INFLATED_TOO_LARGE;
    return status == Z_STREAM_END ? INFLATED : INFLATED_PARTLY;
}

enum inflation coding_inflate(struct arena *arena, struct span packed, size_t limit,
                              struct span *bytes)
{
    enum { GZIP_OR_ZLIB = MAX_WBITS + 32, BARE = -MAX_WBITS };
    struct buffer output = {0};
    enum inflation result = inflate_as(GZIP_OR_ZLIB, packed, limit, &output);

    /* Bare deflate has no header or checksum, so only a stream that ends well is believed. */
    if (result == INFLATED_PARTLY && output.size == 0) {
        result = inflate_as(BARE, packed, limit, &output);
        if (result == INFLATED_PARTLY)
            buffer_clear(&output);
    }
    *bytes = buffer_move(&output, arena);
    return result;
}

const char *coding_to_base64(struct arena *arena, struct span bytes)
{
    size_t size = sodium_base64_encoded_len(bytes.size, sodium_base64_VARIANT_ORIGINAL);
    char *text = arena_alloc(arena, size);

    return text ? sodium_bin2base64(text, size, (const unsigned char *)bytes.data, bytes.size,
                                    sodium_base64_VARIANT_ORIGINAL)
                : "";
}
