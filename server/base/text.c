#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

#define REPLACEMENT_CHARACTER 0xFFFD

/* Where Windows-1252 differs from Latin-1: the bytes 0x80 to 0x9F. */
static const uint16_t windows_1252[32] = {
    0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178,
};

static bool is_continuation(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

/* The length of the well-formed character at the front (Unicode, table 3-7), or 0. */
static size_t character_size(struct span bytes)
{
    unsigned char first = (unsigned char)bytes.data[0];

    if (first < 0x80)
        return 1;
    if (first < 0xC2 || first > 0xF4)
        return 0;

    size_t size = first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
    if (bytes.size < size)
        return 0;
    for (size_t i = 1; i < size; i++) {
        if (!is_continuation(bytes.data[i]))
            return 0;
    }

    unsigned char second = (unsigned char)bytes.data[1];
    bool overlong = (first == 0xE0 && second < 0xA0) || (first == 0xF0 && second < 0x90);
    bool surrogate = first == 0xED && second > 0x9F;
    bool too_high = first == 0xF4 && second > 0x8F;
    return overlong || surrogate || too_high ? 0 : size;
}

bool text_is_ascii(struct span bytes)
{
    unsigned char seen = 0;

    for (size_t i = 0; i < bytes.size; i++)
        seen |= (unsigned char)bytes.data[i];
    return seen < 0x80;
}

bool text_is_utf8(struct span bytes)
{
    if (text_is_ascii(bytes))
        return true;
    while (bytes.size) {
        size_t size = character_size(bytes);

        if (size == 0)
            return false;
        bytes = span_skip(bytes, size);
    }
    return true;
}

bool text_is_readable(struct span bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        if ((unsigned char)bytes.data[i] < ' ' && !ascii_is_space(bytes.data[i]))
            return false;
    }
    return text_is_utf8(bytes);
}

static void add_code_point(struct buffer *utf8, unsigned code)
{
    if (code < 0x80) {
        buffer_add_byte(utf8, (char)code);
        return;
    }
    if (code < 0x800) {
        buffer_add_byte(utf8, (char)(0xC0 | code >> 6));
    } else {
        buffer_add_byte(utf8, (char)(0xE0 | code >> 12));
        buffer_add_byte(utf8, (char)(0x80 | (code >> 6 & 0x3F)));
    }
    buffer_add_byte(utf8, (char)(0x80 | (code & 0x3F)));
}

static void add_windows_1252(struct buffer *utf8, char byte)
{
    unsigned code = (unsigned char)byte;

    add_code_point(utf8, code >= 0x80 && code < 0xA0 ? windows_1252[code - 0x80] : code);
}

struct span text_repair(struct arena *arena, struct span bytes)
{
    struct buffer utf8 = {0};

    if (text_is_utf8(bytes) && !span_find_byte(bytes, '\0'))
        return arena_copy_bytes(arena, bytes);

    while (bytes.size) {
        size_t size = character_size(bytes);

        if (bytes.data[0] == '\0')
            add_code_point(&utf8, REPLACEMENT_CHARACTER);
        else if (size)
            buffer_add(&utf8, span_limit(bytes, size));
        else
            add_windows_1252(&utf8, bytes.data[0]);
        bytes = span_skip(bytes, size ? size : 1);
    }
    return buffer_move(&utf8, arena);
}

struct span text_from_windows_1252(struct arena *arena, struct span bytes)
{
    struct buffer utf8 = {0};

    for (size_t i = 0; i < bytes.size; i++)
        add_windows_1252(&utf8, bytes.data[i]);
    return buffer_move(&utf8, arena);
}

const char *text_wide_encoding(struct span bytes)
{
    if (bytes.size < 4)
        return NULL;

    const unsigned char *b = (const unsigned char *)bytes.data;
    if (memcmp(b, "\xFF\xFE\0\0", 4) == 0)
        return "UTF-32LE";
    if (memcmp(b, "\0\0\xFE\xFF", 4) == 0)
        return "UTF-32BE";

    /* Without a byte-order mark, two ASCII characters show the byte order. */
    if (memcmp(b, "\xFF\xFE", 2) == 0 || (b[0] && !b[1] && b[2] && !b[3]))
        return "UTF-16LE";
    if (memcmp(b, "\xFE\xFF", 2) == 0 || (!b[0] && b[1] && !b[2] && b[3]))
        return "UTF-16BE";
    return NULL;
}

/* A few bad units are replaced. Many mean that this is not the encoding. */
static bool run_converter(iconv_t converter, struct span bytes, size_t unit, struct buffer *utf8)
{
    size_t tolerance = 1 + bytes.size / 256;
    char *input = (char *)bytes.data; /* iconv does not write to it */
    size_t input_left = bytes.size;

    while (input_left) {
        char chunk[4096];
        char *output = chunk;
        size_t output_left = sizeof chunk;
        bool stopped = iconv(converter, &input, &input_left, &output, &output_left) == (size_t)-1;
        int reason = stopped ? errno : 0;

        buffer_add(utf8, span_between(chunk, output));
        if (reason == EINVAL) /* cut off inside the last character */
            return true;
        if (!stopped || reason == E2BIG)
            continue;
        if (tolerance-- == 0 || input_left < unit)
            return false;
        add_code_point(utf8, REPLACEMENT_CHARACTER);
        input += unit;
        input_left -= unit;
    }
    return true;
}

bool text_convert(struct arena *arena, struct span bytes, const char *encoding, struct span *utf8)
{
    struct buffer converted = {0};

    /* iconv reads what follows a slash as instructions. */
    if (strchr(encoding, '/'))
        return false;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;

    size_t unit = span_starts_with(span_of(encoding), "UTF-16") ? 2 : 1;
    bool fits = run_converter(converter, bytes, unit, &converted);
    iconv_close(converter);
    *utf8 = buffer_move(&converted, arena);
    return fits && text_is_utf8(*utf8);
}

bool text_take_bom(struct span *utf8)
{
    return span_take_prefix(utf8, "\xEF\xBB\xBF");
}

struct span text_from_file(struct arena *arena, struct span bytes)
{
    const char *wide = text_wide_encoding(bytes);
    struct span utf8;

    if (!wide || !text_convert(arena, bytes, wide, &utf8))
        utf8 = bytes;
    text_take_bom(&utf8);
    return text_repair(arena, utf8);
}

const char *text_keep(struct arena *arena, struct span bytes)
{
    bytes = span_trim(bytes);
    return bytes.size ? text_repair(arena, bytes).data : NULL;
}

const char *text_keep_line(struct arena *arena, struct span bytes)
{
    struct span first = span_take_word(&bytes);
    struct buffer line = {0};

    if (span_trim(bytes).size == 0)
        return text_keep(arena, first);

    buffer_add(&line, first);
    for (struct span word; (word = span_take_word(&bytes)).size;) {
        buffer_add_byte(&line, ' ');
        buffer_add(&line, word);
    }
    return text_keep(arena, buffer_move(&line, arena));
}

struct span text_clip(struct span utf8, size_t size)
{
    if (utf8.size <= size)
        return utf8;
    while (size && is_continuation(utf8.data[size]))
        size--;
    return span_limit(utf8, size);
}

const char *text_shorten(struct arena *arena, const char *utf8, size_t size)
{
    if (!utf8 || strnlen(utf8, size + 1) <= size)
        return utf8;

    struct span kept = text_clip((struct span){utf8, size + 1}, size);
    return arena_format(arena, "%.*s…", SPAN_ARGS(kept));
}

/* C0, DEL, C1, and the line and paragraph separators. */
static bool is_control(struct span character)
{
    unsigned char first = (unsigned char)character.data[0];

    if (first == 0xC2)
        return (unsigned char)character.data[1] < 0xA0;
    if (first == 0xE2)
        return span_is(character, "\u2028") || span_is(character, "\u2029");
    return first < 0x20 || first == 0x7F;
}

void text_add_printable(struct buffer *output, struct span bytes)
{
    const char *plain = bytes.data;

    while (bytes.size) {
        size_t size = character_size(bytes);

        if (size && !is_control(span_limit(bytes, size))) {
            bytes = span_skip(bytes, size);
            continue;
        }
        buffer_add(output, span_between(plain, bytes.data));
        buffer_format(output, "\\x%02X", (unsigned char)bytes.data[0]);
        bytes = span_skip(bytes, 1);
        plain = bytes.data;
    }
    buffer_add(output, span_between(plain, bytes.data));
}

bool text_equal(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool text_same(const char *a, const char *b)
{
    if (!a || !b)
        return a == b;
    for (; *a && ascii_lower(*a) == ascii_lower(*b); a++)
        b++;
    return *a == *b;
}

int text_index(const char *const *names, const char *text)
{
    for (int i = 0; names[i]; i++) {
        if (text_same(text, names[i]))
            return i;
    }
    return -1;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Levenshtein's distance over the first characters of each name. */
static size_t edit_distance(const char *a, const char *b)
{
    enum { LONGEST = 64 };
    size_t width = strnlen(b, LONGEST);
    size_t row[LONGEST + 1];

    for (size_t j = 0; j <= width; j++)
        row[j] = j;
    for (size_t i = 0; i < LONGEST && a[i]; i++) {
        size_t diagonal = row[0]++;

        for (size_t j = 1; j <= width; j++) {
            size_t replaced = diagonal + (ascii_lower(a[i]) != ascii_lower(b[j - 1]));

            diagonal = row[j];
            row[j] = smaller(replaced, smaller(row[j], row[j - 1]) + 1);
        }
    }
    return row[width];
}

void nearest_offer(struct nearest *nearest, const char *misspelt, const char *candidate)
{
    size_t distance = edit_distance(misspelt, candidate);

    if (!nearest->name || distance < nearest->distance)
        *nearest = (struct nearest){candidate, distance};
}
