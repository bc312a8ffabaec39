#include "psapctl/arguments.h"

#include <ctype.h>
#include <string.h>

#include "base/buffer.h"
#include "base/file.h"
#include "base/text.h"

/* "--radius-m" and "RADIUS_M" are the member radius_m. */
static const char *member_name(struct arena *arena, struct span word)
{
    struct buffer name = {0};

    span_take_prefix(&word, "--");
    for (size_t i = 0; i < word.size; i++)
        buffer_add_byte(&name, (char)(word.data[i] == '-' ? '_' : ascii_lower(word.data[i])));
    return buffer_move(&name, arena).data;
}

static json_t *value_for(const char *name, const char *text, struct error *error)
{
    static const char *const in_json[] = {"lat",  "lon",   "radius_m", "contacts",
                                          "days", "calls", "civic",    NULL};
    bool is_json = text_index(in_json, name) >= 0;

    if (!*text || (text_equal(name, "days") && text_equal(text, "off")))
        return json_null();

    json_t *value = is_json ? json_loads(text, JSON_DECODE_ANY, NULL) : json_string(text);
    if (!value)
        error_set(error, "%s must be %s, not \"%s\"", name,
                  !is_json                                                    ? "UTF-8"
                  : text_equal(name, "contacts") || text_equal(name, "civic") ? "JSON"
                                                                              : "a number",
                  text);
    return value;
}

static bool set_member(struct invocation *invocation, const char *name, const char *text,
                       struct error *error)
{
    struct arena *arena = invocation->remote.arena;
    const char *variable = arena_format(arena, "{%s}", name);
    const char *place = strstr(invocation->path, variable);

    if (place) {
        invocation->path =
            arena_format(arena, "%.*s%s%s", (int)(place - invocation->path), invocation->path,
                         remote_escape(arena, text), place + strlen(variable));
        return *text || error_set(error, "the %s is empty", name);
    }
    if (text_equal(name, "file")) {
        invocation->file = text;
        return true;
    }

    json_t *value = value_for(name, text, error);
    if (json_is_string(value) && text_equal(name, "username")) {
        invocation->wants_password = true;
        value = json_pack("{s:o}", "username", value);
    }
    return value &&
           json_object_set_new(invocation->members,
                               text_equal(name, "username") ? "credential" : name, value) == 0;
}

static bool add_option(struct invocation *invocation, const char *word, bool has_value,
                       struct error *error)
{
    struct arena *arena = invocation->remote.arena;
    struct span value = span_of(word);
    const char *name = arena_copy(arena, span_take_until(&value, '='));

    if (has_value != (strchr(word, '=') != NULL))
        return error_set(error, "\"%s\" is not like %s", word,
                         has_value ? "OPTION=VALUE" : "OPTION");
    const char *file = span_starts_with(value, "@") ? value.data + 1 : NULL;
    if (file && !file_read(arena, file, MIB, &value, error))
        return false;
    if (file && span_trim(value).size == 0)
        return error_set(error, "%s is empty; to clear the option, write %s=", file, name);
    if (!json_object_get(invocation->members, "options"))
        json_object_set_new(invocation->members, "options", json_object());
    return json_object_set_new(
               json_object_get(invocation->members, "options"), name,
               has_value ? json_string(span_of(text_keep(arena, text_from_file(arena, value))).data)
                         : json_null()) == 0 ||
           error_set(error, "\"%s\" is not an option's name", name);
}

/* The next of the verb's required words. One that ends in "..." is never used up. */
static struct span next_required(struct span *rest)
{
    for (struct span ahead = *rest, word; (word = span_take_word(&ahead)).size;) {
        if (!isupper((unsigned char)*word.data))
            continue;
        if (!span_ends_with(word, "..."))
            *rest = ahead;
        return word;
    }
    return span_of("");
}

static bool has_word(const struct verb *verb, const char *wanted)
{
    for (struct span rest = span_of(verb->arguments), word; (word = span_take_word(&rest)).size;) {
        if (span_equal(word, span_of(wanted)))
            return true;
    }
    return false;
}

static bool take_flag(struct invocation *invocation, const char *flag, const char *value,
                      struct error *error)
{
    struct remote *remote = &invocation->remote;
    const char **own = text_equal(flag, "--config")       ? &remote->config
                       : text_equal(flag, "--url")        ? &remote->url
                       : text_equal(flag, "--token-file") ? &remote->token_file
                       : text_equal(flag, "--ca-file")    ? &remote->ca_file
                                                          : NULL;

    if (!own && !has_word(invocation->verb, flag))
        return error_set(error, "there is no flag %s", flag);
    if (!value)
        return error_set(error, "%s needs a value", flag);
    if (own)
        *own = value;
    return own || set_member(invocation, member_name(remote->arena, span_of(flag)), value, error);
}

static bool take_word(struct invocation *invocation, struct span expected, const char *word,
                      struct error *error)
{
    if (expected.size == 0)
        return error_set(error, "unexpected \"%s\"", word);
    if (span_ends_with(expected, "..."))
        return add_option(invocation, word, span_find_byte(expected, '='), error);
    return set_member(invocation, member_name(invocation->remote.arena, expected), word, error);
}

bool arguments_read(struct invocation *invocation, char **words, struct error *error)
{
    struct span required = span_of(invocation->verb->arguments);
    bool is_sound = true;

    invocation->path = invocation->verb->path;
    invocation->members = json_object();
    invocation->wants_password = has_word(invocation->verb, "password");
    for (; *words; words++) {
        struct span value = span_of(*words);
        const char *flag = arena_copy(invocation->remote.arena, span_take_until(&value, '='));

        if (text_equal(*words, "--json"))
            invocation->as_json = true;
        else if (!span_starts_with(span_of(*words), "--"))
            is_sound = take_word(invocation, next_required(&required), *words, error);
        else if (strchr(*words, '='))
            is_sound = take_flag(invocation, flag, strchr(*words, '=') + 1, error);
        else
            is_sound = take_flag(invocation, flag, *++words, error);
        if (!is_sound)
            return false;
    }

    struct span missing = next_required(&required);
    return missing.size == 0 || json_object_get(invocation->members, "options") ||
           error_set(error, "%.*s is missing", SPAN_ARGS(missing));
}

const char *arguments_usage(struct arena *arena, const struct verb *verb)
{
    struct buffer usage = {0};

    for (struct span rest = span_of(verb->arguments), word; (word = span_take_word(&rest)).size;) {
        if (span_starts_with(word, "--"))
            buffer_format(&usage, " [%.*s VALUE]", SPAN_ARGS(word));
        else if (isupper((unsigned char)*word.data))
            buffer_format(&usage, " %.*s", SPAN_ARGS(word));
    }
    return buffer_move(&usage, arena).data;
}
