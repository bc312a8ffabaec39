#include "api/input.h"

#include <inttypes.h>
#include <string.h>

#include "base/clock.h"
#include "base/emit.h"
#include "base/text.h"
#include "host/placing.h"

enum { USUAL_PAGE = 100, LARGEST_PAGE = 1000, PASSWORD_LIMIT = 1024 };

int64_t path_id(const struct exchange *exchange, size_t index)
{
    int64_t id = 0;

    span_to_integer(span_of(exchange->variables[index]), &id);
    return id;
}

const char *query_text(const struct exchange *exchange, const char *name)
{
    const char *value = pair_find(&exchange->query, name, 0);

    return value && *value ? value : NULL;
}

bool query_id(struct exchange *exchange, const char *name, int64_t *id)
{
    const char *text = query_text(exchange, name);

    if (!text || (span_to_integer(span_of(text), id) && *id > 0))
        return true;
    return respond_problem(exchange, 400, "\"%s\" must be a whole number from 1 up.", name);
}

bool query_time(struct exchange *exchange, const char *name, int64_t *time)
{
    const char *text = query_text(exchange, name);

    if (!text || time_parse(span_of(text), time) == TIME_ZONED)
        return true;
    return respond_problem(exchange, 400, "\"%s\" must be a time such as 2026-12-21T04:00:00Z.",
                           name);
}

static bool match_choice(struct exchange *exchange, int status, const char *name, const char *text,
                         const char *const *choices, const char **choice)
{
    int index = text_index(choices, text);
    struct buffer all = {0};

    if (index >= 0) {
        *choice = choices[index];
        return true;
    }
    for (size_t i = 0; choices[i]; i++)
        buffer_join(&all, ", ", choices[i]);
    return respond_problem(exchange, status, "\"%s\" must be one of: %s.", name,
                           buffer_move(&all, exchange->arena).data);
}

bool query_choice(struct exchange *exchange, const char *name, const char *const *choices,
                  const char **choice)
{
    const char *text = query_text(exchange, name);

    return !text || match_choice(exchange, 400, name, text, choices, choice);
}

static bool take_text(struct exchange *exchange, const char *name, enum need need, size_t limit,
                      const char *given, const char **text)
{
    const json_t *member = json_object_get(exchange->input, name);

    if (member && !json_is_null(member) && !json_is_string(member))
        return respond_problem(exchange, 422, "\"%s\" must be a string.", name);
    if (!given)
        return need == OPTIONAL || respond_problem(exchange, 422, "\"%s\" is required.", name);
    if (strlen(given) > limit)
        return respond_problem(exchange, 422, "\"%s\" must be at most %zu bytes long.", name,
                               limit);
    *text = given;
    return true;
}

bool input_text(struct exchange *exchange, const char *name, enum need need, size_t limit,
                const char **text)
{
    struct span given = span_of(json_string_value(json_object_get(exchange->input, name)));

    return take_text(exchange, name, need, limit, text_keep(exchange->arena, given), text);
}

bool input_sip_uri(struct exchange *exchange, const char *name, enum need need, const char **uri)
{
    if (!input_text(exchange, name, need, KIB, uri))
        return false;
    return !*uri || (fits_in_header(*uri) && host_reaches(exchange->api->setup.host, *uri)) ||
           respond_problem(exchange, 422,
                           "\"%s\" must be a SIP URI, such as sip:sos@psap.example.org.", name);
}

bool input_choice(struct exchange *exchange, const char *name, enum need need,
                  const char *const *choices, const char **choice)
{
    const json_t *member = json_object_get(exchange->input, name);

    if (!member && need == OPTIONAL)
        return true;
    return match_choice(exchange, 422, name, json_string_value(member), choices, choice);
}

bool input_integer(struct exchange *exchange, const char *name, enum need need, int64_t lowest,
                   int64_t highest, int64_t *integer)
{
    const json_t *member = json_object_get(exchange->input, name);

    if ((!member || json_is_null(member)) && need == OPTIONAL)
        return true;
    *integer = json_integer_value(member);
    if (json_is_integer(member) && *integer >= lowest && *integer <= highest)
        return true;
    if (highest == INT64_MAX)
        return respond_problem(exchange, 422, "\"%s\" must be an id.", name);
    return respond_problem(exchange, 422,
                           "\"%s\" must be a whole number from %" PRId64 " to %" PRId64 ".", name,
                           lowest, highest);
}

bool input_number(struct exchange *exchange, const char *name, double lowest, double highest,
                  double *number)
{
    const json_t *member = json_object_get(exchange->input, name);

    if (!member || json_is_null(member))
        return true;
    *number = json_number_value(member);
    if (json_is_number(member) && *number >= lowest && *number <= highest)
        return true;
    return respond_problem(exchange, 422, "\"%s\" must be a number from %.0f to %.0f.", name,
                           lowest, highest);
}

bool input_only(struct exchange *exchange, const char *const *names)
{
    const char *key;
    json_t *value;

    json_object_foreach (exchange->input, key, value) {
        int index = text_index(names, key);

        if (index < 0 || !text_equal(names[index], key))
            return respond_problem(exchange, 422,
                                   "There is no member \"%.100s\"; did you mean \"%s\"?", key,
                                   names[0]);
    }
    return true;
}

bool input_password(struct exchange *exchange, enum need need, const char **password)
{
    const char *given = json_string_value(json_object_get(exchange->input, "password"));

    return take_text(exchange, "password", need, PASSWORD_LIMIT, given, password);
}

bool page_read(struct exchange *exchange, struct page *page)
{
    struct span cursor = span_of(query_text(exchange, "cursor"));
    int64_t limit = USUAL_PAGE;

    *page = (struct page){0};
    if (!query_id(exchange, "limit", &limit))
        return false;
    page->limit = limit < LARGEST_PAGE ? (size_t)limit : LARGEST_PAGE;

    for (size_t i = 0; cursor.size; i++) {
        if (i == COUNT_OF(page->cursor) ||
            !span_to_integer(span_take_until(&cursor, '.'), &page->cursor[i]))
            return respond_problem(exchange, 400,
                                   "\"cursor\" must be the \"next\" of an earlier page.");
    }
    return true;
}

bool page_has_room(struct page *page)
{
    page->has_more = page->items.count >= page->limit;
    return !page->has_more;
}

void page_add(struct exchange *exchange, struct page *page, json_t *item, int64_t id, int64_t rank)
{
    page_add_text(exchange, page, json_finish(exchange->arena, item).data, id, rank);
}

void page_add_text(struct exchange *exchange, struct page *page, const char *item, int64_t id,
                   int64_t rank)
{
    LIST_ADD(exchange->arena, &page->items, item);
    page->last_cursor = rank ? arena_format(exchange->arena, "%" PRId64 ".%" PRId64, id, rank)
                             : arena_format(exchange->arena, "%" PRId64, id);
}

void respond_page(struct exchange *exchange, struct page *page)
{
    struct emitter out = {.arena = exchange->arena};

    emit_object(&out, NULL);
    emit_array(&out, "items");
    for (size_t i = 0; i < page->items.count; i++)
        emit_stored(&out, NULL, page->items.items[i]);
    emit_array_end(&out);
    emit_text(&out, "next", page->has_more ? page->last_cursor : NULL);
    emit_object_end(&out);
    respond_json_text(exchange, emitted_text(&out));
}
