#include "base/json.h"

#include <math.h>

#include "base/buffer.h"
#include "base/clock.h"

json_t *json_text(const char *text)
{
    return text ? json_string(text) : json_null();
}

json_t *json_measure(double value)
{
    if (!isfinite(value))
        return json_null();
    if (fabs(value) < 1e15 && value == trunc(value))
        return json_integer((json_int_t)value);
    return json_real(value);
}

json_t *json_id(int64_t id)
{
    return id ? json_integer(id) : json_null();
}

json_t *json_time(int64_t time)
{
    return time ? json_string(time_format(time).text) : json_null();
}

json_t *json_strings(const string_list *strings)
{
    json_t *array = json_array();

    for (size_t i = 0; i < strings->count; i++)
        array = json_append(array, json_text(strings->items[i]));
    return array;
}

json_t *json_stored(const char *text)
{
    return text ? json_loads(text, JSON_DECODE_ANY, NULL) : json_null();
}

const char *json_keep(struct arena *arena, const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));

    return text ? arena_copy(arena, span_of(text)) : NULL;
}

int64_t json_integer_at(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

json_t *json_append(json_t *array, json_t *item)
{
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *json_put(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *json_merge(json_t *object, json_t *more)
{
    if (json_object_update_new(object, more) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *json_object_of(const struct member *members, size_t count)
{
    json_t *object = json_object();

    for (size_t i = 0; i < count; i++)
        object = json_put(object, members[i].key, members[i].value);
    return object;
}

static int add_chunk(const char *chunk, size_t size, void *buffer)
{
    buffer_add(buffer, (struct span){chunk, size});
    return 0;
}

struct span json_finish(struct arena *arena, json_t *value)
{
    struct buffer text = {0};

    if (json_dump_callback(value, add_chunk, &text, JSON_FORMAT | JSON_COMPACT) < 0)
        arena_fail(arena);
    json_decref(value);
    return buffer_move(&text, arena);
}
