#include "base/emit.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"

/* Positions have seven decimals, and are most of the numbers. */
#define SCALE 1e7
#define SCALED_LIMIT 1e15

enum { DECIMALS = 7 };

static void begin_value(struct emitter *out, const char *key)
{
    if (out->needs_comma)
        buffer_add_byte(&out->text, ',');
    out->needs_comma = true;
    if (!key)
        return;
    buffer_add_byte(&out->text, '"');
    buffer_add_text(&out->text, key);
    buffer_add_text(&out->text, "\":");
}

static void open_with(struct emitter *out, const char *key, char bracket)
{
    begin_value(out, key);
    buffer_add_byte(&out->text, bracket);
    out->needs_comma = false;
}

static void close_with(struct emitter *out, char bracket)
{
    buffer_add_byte(&out->text, bracket);
    out->needs_comma = true;
}

void emit_object(struct emitter *out, const char *key)
{
    open_with(out, key, '{');
}

void emit_object_end(struct emitter *out)
{
    close_with(out, '}');
}

void emit_array(struct emitter *out, const char *key)
{
    open_with(out, key, '[');
}

void emit_array_end(struct emitter *out)
{
    close_with(out, ']');
}

void emit_stored(struct emitter *out, const char *key, const char *json)
{
    begin_value(out, key);
    buffer_add_text(&out->text, json ? json : "null");
}

void emit_null(struct emitter *out, const char *key)
{
    emit_stored(out, key, NULL);
}

void emit_boolean(struct emitter *out, const char *key, bool value)
{
    emit_stored(out, key, value ? "true" : "false");
}

static void add_escape(struct buffer *text, char byte)
{
    static const char plain[] = "\"\\\n\r\t";
    static const char escaped[] = "\"\\nrt";
    const char *found = strchr(plain, byte);

    if (found)
        buffer_add(text, (struct span){(const char[]){'\\', escaped[found - plain]}, 2});
    else
        buffer_format(text, "\\u%04X", (unsigned)byte);
}

/* One stray byte would make the whole stored value unreadable, so none is let through. */
static void add_string(struct emitter *out, const char *text)
{
    struct span whole = span_of(text);

    if (!text_is_utf8(whole))
        whole = text_repair(out->arena, whole);

    const char *unwritten = whole.data;
    buffer_add_byte(&out->text, '"');
    for (const char *c = whole.data; c < span_end(whole); c++) {
        if ((unsigned char)*c >= ' ' && *c != '"' && *c != '\\')
            continue;
        buffer_add(&out->text, span_between(unwritten, c));
        add_escape(&out->text, *c);
        unwritten = c + 1;
    }
    buffer_add(&out->text, span_between(unwritten, span_end(whole)));
    buffer_add_byte(&out->text, '"');
}

void emit_text(struct emitter *out, const char *key, const char *text)
{
    if (!text) {
        emit_null(out, key);
        return;
    }
    begin_value(out, key);
    add_string(out, text);
}

/* `value` counts in units of its last decimal. Zeros at the end of the fraction are left out. */
static void emit_decimal(struct emitter *out, const char *key, int64_t value, int decimals)
{
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    char digits[24];
    char *first = digits + sizeof digits;

    for (; decimals > 0 && rest % 10 == 0; decimals--)
        rest /= 10;
    for (int place = 1; rest || place <= decimals + 1; place++, rest /= 10) {
        *--first = (char)('0' + rest % 10);
        if (place == decimals)
            *--first = '.';
    }
    if (value < 0)
        *--first = '-';
    begin_value(out, key);
    buffer_add(&out->text, span_between(first, digits + sizeof digits));
}

void emit_integer(struct emitter *out, const char *key, int64_t value)
{
    emit_decimal(out, key, value, 0);
}

void emit_id(struct emitter *out, const char *key, int64_t id)
{
    if (id)
        emit_integer(out, key, id);
    else
        emit_null(out, key);
}

void emit_measure(struct emitter *out, const char *key, double value)
{
    double scaled = rint(value * SCALE);

    if (!isfinite(value)) {
        emit_null(out, key);
    } else if (fabs(scaled) < SCALED_LIMIT && scaled / SCALE == value) {
        emit_decimal(out, key, (int64_t)scaled, DECIMALS);
    } else {
        /* Rounded to 15 digits, the largest doubles would be out of range when they are read. */
        begin_value(out, key);
        buffer_format(&out->text, "%.*g", fabs(value) < 1e308 ? 15 : 17, value);
    }
}

void emit_time(struct emitter *out, const char *key, int64_t time)
{
    emit_text(out, key, time ? time_format(time).text : NULL);
}

void emit_stated_time(struct emitter *out, const char *key, int64_t time)
{
    emit_text(out, key, time ? time_format_short(time).text : NULL);
}

void emit_strings(struct emitter *out, const char *key, const string_list *strings)
{
    emit_array(out, key);
    for (size_t i = 0; i < strings->count; i++)
        emit_text(out, NULL, strings->items[i]);
    emit_array_end(out);
}

void emit_pairs(struct emitter *out, const char *key, const pair_list *pairs, const char *name_key,
                const char *value_key)
{
    emit_array(out, key);
    for (size_t i = 0; i < pairs->count; i++) {
        emit_object(out, NULL);
        emit_text(out, name_key, pairs->items[i].name);
        emit_text(out, value_key, pairs->items[i].value);
        emit_object_end(out);
    }
    emit_array_end(out);
}

void emit_pairs_object(struct emitter *out, const char *key, const pair_list *pairs)
{
    emit_object(out, key);
    for (size_t i = 0; i < pairs->count; i++) {
        begin_value(out, NULL);
        add_string(out, pairs->items[i].name);
        buffer_add_byte(&out->text, ':');
        out->needs_comma = false;
        emit_text(out, NULL, pairs->items[i].value);
    }
    emit_object_end(out);
}

const char *emitted_text(struct emitter *out)
{
    return buffer_move(&out->text, out->arena).data;
}

json_t *emitted_json(struct emitter *out)
{
    json_t *value = out->text.failed ? NULL : json_stored(buffer_span(&out->text).data);

    buffer_release(&out->text);
    return value;
}
