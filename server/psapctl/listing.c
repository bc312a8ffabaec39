#include "psapctl/listing.h"

#include "base/buffer.h"
#include "base/json.h"
#include "base/text.h"
#include "psapctl/commands.h"

enum { COLUMN_LIMIT = 8, CELL_LIMIT = 100 };

static const char *text_of(struct arena *arena, json_t *value)
{
    if (!value || json_is_null(value) || (json_is_array(value) && json_array_size(value) == 0))
        return "-";
    return json_is_string(value) ? json_string_value(value)
                                 : json_finish(arena, json_incref(value)).data;
}

static const char *cell_of(struct arena *arena, json_t *item, struct span path)
{
    while (path.size) {
        struct span step = span_take_until(&path, '.');

        item = json_object_getn(item, step.data, step.size);
    }
    return span_of(text_shorten(arena, text_keep_line(arena, span_of(text_of(arena, item))),
                                CELL_LIMIT))
        .data;
}

static size_t width_of(const char *text)
{
    size_t width = 0;

    for (; *text; text++)
        width += (*text & 0xC0) != 0x80;
    return width;
}

static void print_row(struct arena *arena, const char *const *cells, const size_t *widths,
                      size_t count)
{
    struct buffer line = {0};

    for (size_t i = 0; i < count; i++) {
        int gap = i + 1 < count ? (int)(widths[i] - width_of(cells[i])) + 2 : 0;

        buffer_format(&line, "%s%*s", cells[i], gap, "");
    }
    say("%s", buffer_move(&line, arena).data);
}

void print_table(struct arena *arena, const json_t *items, const char *columns)
{
    size_t widths[COLUMN_LIMIT] = {0};
    string_list cells = {0};
    size_t count = 0;

    for (struct span rest = span_of(columns), name;
         count < COLUMN_LIMIT && (name = span_take_word(&rest)).size; count++)
        LIST_ADD(arena, &cells, arena_copy(arena, name));
    for (size_t row = 0; row < json_array_size(items) && cells.count >= count; row++) {
        for (size_t i = 0; i < count; i++) {
            const char *cell = cell_of(arena, json_array_get(items, row), span_of(cells.items[i]));

            LIST_ADD(arena, &cells, cell);
        }
    }
    for (size_t i = 0; count && i < cells.count; i++) {
        if (width_of(cells.items[i]) > widths[i % count])
            widths[i % count] = width_of(cells.items[i]);
    }
    for (size_t i = 0; count && i + count <= cells.count; i += count)
        print_row(arena, cells.items + i, widths, count);
}

static void print_plugin(struct arena *arena, json_t *plugin)
{
    const char *name;
    json_t *option;

    say("[%s]", text_of(arena, json_object_get(plugin, "name")));
    json_object_foreach (json_object_get(plugin, "options"), name, option) {
        bool is_hidden = json_is_true(json_object_get(option, "secret")) &&
                         json_is_true(json_object_get(option, "is_set"));
        bool is_overridden = text_equal(json_keep(arena, option, "source"), "api");
        const char *value = text_keep_line(arena, span_of(json_keep(arena, option, "value")));

        say("; %s%s%s", span_of(json_keep(arena, option, "help")).data,
            json_is_true(json_object_get(option, "live")) ? " Live." : "",
            is_overridden ? " Set through the API." : "");
        say("%s = %s", name, is_hidden ? "(secret)" : span_of(value).data);
    }
}

static const char *effect_words(struct arena *arena, json_t *effect)
{
    const json_t *findings = json_object_get(effect, "findings");
    const char *refusal = json_keep(arena, effect, "refusal");
    struct buffer words = {0};

    if (refusal)
        return arena_format(arena, "REFUSED: %s", refusal);
    buffer_format(&words, "priority %d, queue %s", (int)json_integer_at(effect, "priority"),
                  span_of(json_keep(arena, effect, "queue")).data);
    for (size_t i = 0; i < json_array_size(findings); i++)
        buffer_join(&words, "; ", json_keep(arena, json_array_get(findings, i), "message"));
    return buffer_move(&words, arena).data;
}

static void print_dry_run(struct arena *arena, json_t *result)
{
    const json_t *changes = json_object_get(result, "changes");

    for (size_t i = 0; i < json_array_size(changes); i++) {
        json_t *change = json_array_get(changes, i);

        say("call %s, %s", text_of(arena, json_object_get(change, "call_id")),
            text_of(arena, json_object_get(change, "title")));
        say("  now:   %s", effect_words(arena, json_object_get(change, "before")));
        say("  would: %s", effect_words(arena, json_object_get(change, "after")));
    }
    say("%zu of %d calls would change. Nothing was changed.", json_array_size(changes),
        (int)json_integer_at(result, "examined"));
    if (json_integer_at(result, "unreadable"))
        say("%d more could not be read again.", (int)json_integer_at(result, "unreadable"));
}

void print_answer(struct arena *arena, json_t *answer)
{
    const char *name;
    json_t *value;

    if (json_object_get(answer, "options")) {
        print_plugin(arena, answer);
    } else if (json_object_get(answer, "changes")) {
        print_dry_run(arena, answer);
    } else {
        json_object_foreach (answer, name, value)
            say("%-11s %s", name, text_of(arena, value));
    }
}
