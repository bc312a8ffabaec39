/*
 * Writes JSON text straight from structs, in the spelling of base/json.h. It is for what every call
 * stores: building that as jansson's trees took more time than all the rest of intake.
 *
 * `key` is a literal that needs no escaping, or NULL for an item of an array or the whole value.
 */
#pragma once

#include "base/buffer.h"
#include "base/pair.h"

struct emitter {
    struct arena *arena; /* takes the text, or the news that memory ran out */
    struct buffer text;
    bool needs_comma;
};

void emit_object(struct emitter *out, const char *key);
void emit_object_end(struct emitter *out);
void emit_array(struct emitter *out, const char *key);
void emit_array_end(struct emitter *out);

void emit_null(struct emitter *out, const char *key);
void emit_boolean(struct emitter *out, const char *key, bool value);
void emit_integer(struct emitter *out, const char *key, int64_t value);

/* These write null for NULL, 0 or NAN. */
void emit_text(struct emitter *out, const char *key, const char *text);
void emit_id(struct emitter *out, const char *key, int64_t id);
void emit_measure(struct emitter *out, const char *key, double value);
void emit_time(struct emitter *out, const char *key, int64_t time);
void emit_stated_time(struct emitter *out, const char *key, int64_t time); /* no needless digits */
void emit_stored(struct emitter *out, const char *key, const char *json);  /* that psapd wrote */

void emit_strings(struct emitter *out, const char *key, const string_list *strings);

/* As an array of objects with these two keys, and as one object if the names are unique. */
void emit_pairs(struct emitter *out, const char *key, const pair_list *pairs, const char *name_key,
                const char *value_key);
void emit_pairs_object(struct emitter *out, const char *key, const pair_list *pairs);

/* Every emitter ends with one of these: the text in its arena, or a new reference to its value. */
const char *emitted_text(struct emitter *out);
json_t *emitted_json(struct emitter *out);
