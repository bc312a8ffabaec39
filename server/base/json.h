/*
 * JSON values as the API spells them: absent is null, and times are RFC 3339 in UTC.
 * As everywhere in jansson, each returns a new reference, or NULL when memory is short.
 */
#pragma once

#include <jansson.h>

#include "base/arena.h"

json_t *json_text(const char *text); /* null for NULL */
json_t *json_measure(double value);  /* null for NAN, and no fraction if it has none */
json_t *json_id(int64_t id);         /* null for 0 */
json_t *json_time(int64_t time);     /* null for 0 */
json_t *json_strings(const string_list *strings);

/* Parses JSON that psapd wrote itself; NULL gives null. */
json_t *json_stored(const char *text);

/* A copy of an object's string, or NULL; and an object's integer, or 0. */
const char *json_keep(struct arena *arena, const json_t *object, const char *key);
int64_t json_integer_at(const json_t *object, const char *key);

/* Appends and returns the array. If `item` is NULL, so is the result: no list is silently short. */
json_t *json_append(json_t *array, json_t *item);

/* The same for a member of an object. */
json_t *json_put(json_t *object, const char *key, json_t *value);

/* Adds the members of `more` in the same way. */
json_t *json_merge(json_t *object, json_t *more);

struct member {
    const char *key;
    json_t *value;
};

/* An object from an array of members, whose values it takes over. */
json_t *json_object_of(const struct member *members, size_t count);
#define JSON_OBJECT_OF(members) json_object_of(members, COUNT_OF(members))

/* Writes compact text into the arena, and releases `value`. NULL fails the arena. */
struct span json_finish(struct arena *arena, json_t *value);

/* Fifteen digits give back every number that a sender wrote with no more. */
#define JSON_FORMAT (JSON_REAL_PRECISION(15) | JSON_ENCODE_ANY)
