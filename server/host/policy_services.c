#include "host/policy_services.h"

#include "base/json.h"
#include "base/text.h"
#include "formats/call_json.h"
#include "formats/limits.h"
#include "host/handles.h"
#include "incident/priority.h"

static json_t *view_of(struct call *call)
{
    if (!call->view)
        call->view = call_json(call);
    return call->view;
}

const char *service_json(const psapd_call *call)
{
    return json_finish(call_of(call)->arena, json_incref(view_of(call_of(call)))).data;
}

/* Counts `skip` down over the values at the path, and returns the one at which it is 0. */
static json_t *find_value(json_t *value, struct span path, size_t *skip)
{
    struct span rest = path;
    struct span step = span_take_until(&rest, '.');
    int64_t number;

    if (json_is_array(value) && span_to_integer(step, &number))
        return find_value(json_array_get(value, (size_t)number), rest, skip);
    for (size_t i = 0; i < json_array_size(value); i++) {
        json_t *found = find_value(json_array_get(value, i), path, skip);

        if (found)
            return found;
    }
    if (!value || json_is_null(value) || json_is_array(value))
        return NULL;
    if (step.size)
        return find_value(json_object_getn(value, step.data, step.size), rest, skip);
    return (*skip)-- == 0 ? value : NULL;
}

const char *service_field(const psapd_call *call, const char *path, size_t index)
{
    json_t *value = find_value(view_of(call_of(call)), span_of(path), &index);

    if (!value || json_is_string(value))
        return json_string_value(value);
    return json_finish(call_of(call)->arena, json_incref(value)).data;
}

int service_priority(const psapd_call *call)
{
    return priority_of_call(call_of(call)).level;
}

void service_set_priority(psapd_call *call, int priority, const char *format, ...)
{
    struct call *own = call_of(call);
    va_list arguments;

    if (priority < 1 || priority > 5) {
        finding_warning(&own->findings, "plugin.priority",
                        "A policy set the priority %d, which is not from 1 to 5.", priority);
        return;
    }
    va_start(arguments, format);
    const char *reason =
        text_keep_line(own->arena, span_of(arena_vformat(own->arena, format, arguments)));
    va_end(arguments);
    own->policy.priority = priority;
    own->policy.priority_reason =
        text_shorten(own->arena, reason ? reason : "Set by a policy.", LABEL_SIZE_LIMIT);
}

void service_set_queue(psapd_call *call, const char *queue)
{
    struct call *own = call_of(call);

    own->policy.queue =
        text_shorten(own->arena, text_keep_line(own->arena, span_of(queue)), LABEL_SIZE_LIMIT);
}

void service_set_forward(psapd_call *call, bool forward)
{
    call_of(call)->policy.forward = forward;
}
