#include "base/config.h"

#include <ini.h>
#include <stdio.h>

#include "base/file.h"
#include "base/text.h"

enum { LINE_LIMIT = 64 * 1024 };

/* inih reports neither line numbers nor empty sections, so we note both as we feed it lines. */
struct reader {
    struct config *config;
    struct span rest;
    int line;
    struct error *error;
    int failed_line;
};

static bool fail(struct reader *reader)
{
    reader->failed_line = reader->line;
    return error_prefix(reader->error, "%s:%d: ", reader->config->path, reader->line);
}

static bool begin_section(struct reader *reader, struct span line)
{
    struct config *config = reader->config;
    struct span rest = span_skip(line, 1);
    const char *name = arena_copy(config->arena, span_trim(span_take_until(&rest, ']')));
    const struct config_section *earlier = config_section(config, name);

    if (earlier) {
        error_set(reader->error, "[%s] already began on line %d; join the two", name,
                  earlier->line);
        return fail(reader);
    }
    LIST_ADD(config->arena, &config->sections,
             ((struct config_section){.name = name, .line = reader->line}));
    return true;
}

static char *next_line(char *place, int capacity, void *context)
{
    struct reader *reader = context;

    if (reader->rest.size == 0 || reader->failed_line)
        return NULL;

    struct span line = span_trim(span_take_line(&reader->rest));
    reader->line++;
    if (line.size + 2 > (size_t)capacity) {
        error_set(reader->error, "the line is longer than %d bytes", capacity - 2);
        fail(reader);
        return NULL;
    }
    if (span_starts_with(line, "[") && !begin_section(reader, line))
        return NULL;
    snprintf(place, (size_t)capacity, "%.*s\n", SPAN_ARGS(line));
    return place;
}

static int add_entry(void *context, const char *section_name, const char *key, const char *value)
{
    struct reader *reader = context;
    struct config *config = reader->config;

    (void)section_name; /* inih cuts long names short */
    if (config->sections.count == 0) {
        error_set(reader->error, "\"%s\" stands before any section; put [server] above it", key);
        return fail(reader);
    }

    struct config_section *section = &config->sections.items[config->sections.count - 1];
    for (size_t i = 0; i < section->entries.count; i++) {
        if (text_equal(section->entries.items[i].key, key)) {
            error_set(reader->error, "\"%s\" is already set on line %d; a list takes commas", key,
                      section->entries.items[i].line);
            return fail(reader);
        }
    }

    struct config_entry entry = {
        .key = arena_copy(config->arena, span_of(key)),
        .value = arena_copy(config->arena, span_unwrap(span_of(value), '"', '"')),
        .line = reader->line,
    };
    LIST_ADD(config->arena, &section->entries, entry);
    return true;
}

struct config config_empty(struct arena *arena)
{
    return (struct config){.arena = arena, .path = "defaults"};
}

bool config_read(struct config *config, struct arena *arena, const char *path, struct error *error)
{
    struct reader reader = {.config = config, .error = error};
    struct span bytes;

    *config = (struct config){.arena = arena, .path = path};
    if (!file_read(arena, path, MIB, &bytes, error))
        return false;
    reader.rest = text_from_file(arena, bytes);

    /* A semicolon is part of many SIP URIs, and an indented line is just a line. */
    ini_allow_inline_comments = false;
    ini_allow_multiline = false;
    ini_max_line = LINE_LIMIT;

    int bad_line = ini_parse_stream(next_line, &reader, add_entry, &reader);
    if (bad_line > 0 && bad_line != reader.failed_line)
        return error_set(error, "%s:%d: expected \"key = value\", \"[section]\" or \"; comment\"",
                         path, bad_line);
    if (reader.failed_line)
        return false;
    return (bad_line == 0 && !arena_failed(arena)) || error_no_memory(error);
}

const struct config_section *config_section(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->sections.count; i++) {
        if (text_equal(config->sections.items[i].name, name))
            return &config->sections.items[i];
    }
    return NULL;
}

bool config_check_sections(const struct config *config, const string_list *known,
                           struct error *error)
{
    for (size_t i = 0; i < config->sections.count; i++) {
        const struct config_section *section = &config->sections.items[i];
        struct nearest nearest = {0};

        for (size_t j = 0; j < known->count; j++)
            nearest_offer(&nearest, section->name, known->items[j]);
        if (!text_equal(nearest.name, section->name))
            return error_set(error,
                             "%s:%d: unknown section [%s]; did you mean [%s]? "
                             "A plugin's section needs the plugin in \"plugins\" of [server].",
                             config->path, section->line, section->name, nearest.name);
    }
    return true;
}
