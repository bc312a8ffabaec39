/* The admin commands: each is a request to the REST API. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/file.h"
#include "base/json.h"
#include "base/text.h"
#include "psapctl/arguments.h"
#include "psapctl/commands.h"
#include "psapctl/listing.h"

static const char common_flags[] =
    "\n"
    "  --json             print the API's answer as JSON\n"
    "  --config FILE      find the server and admin.token by this configuration\n"
    "                     (default: " CONFIG_FILE ")\n"
    "  --url URL          or ask this server, such as https://psap.example.org (PSAPD_URL)\n"
    "  --token-file FILE  with this token (or the token itself in PSAPD_TOKEN)\n"
    "  --ca-file FILE     and believe these authorities\n"
    "\n"
    "A password is asked for, or is the first line of standard input.\n";

static void print_usage(struct arena *arena, const char *noun, const struct verb *only)
{
    printf("Usage: psapctl %s COMMAND ...\n\n", noun);
    for (const struct verb *verb = verbs; verb->noun; verb++) {
        if (text_equal(verb->noun, noun) && (!only || verb == only))
            printf("  %s%s\n      %s\n", verb->name, arguments_usage(arena, verb), verb->summary);
    }
    fputs(common_flags, stdout);
}

static const char *ask_password(struct arena *arena, struct error *error)
{
    struct span lines;

    if (!isatty(STDIN_FILENO))
        return file_read(arena, "-", 64 * KIB, &lines, error)
                   ? arena_copy(arena, span_take_line(&lines))
                   : NULL;

    const char *first = arena_copy(arena, span_of(getpass("Password: ")));
    if (text_equal(first, getpass("The same again: ")))
        return first;
    error_set(error, "the two passwords differ");
    return NULL;
}

static bool add_password(struct invocation *invocation, struct error *error)
{
    json_t *credential = json_object_get(invocation->members, "credential");
    const char *password = ask_password(invocation->remote.arena, error);

    return password && (json_object_set_new(credential ? credential : invocation->members,
                                            "password", json_string(password)) == 0 ||
                        error_set(error, "the password must be UTF-8"));
}

static const char *path_with_query(const struct invocation *invocation)
{
    struct arena *arena = invocation->remote.arena;
    struct buffer path = {0};
    const char *name;
    json_t *value;

    buffer_format(&path, "%s?", invocation->path);
    json_object_foreach (invocation->members, name, value)
        buffer_format(&path, "%s=%s&", name,
                      remote_escape(arena, span_of(json_string_value(value)).data));
    return buffer_move(&path, arena).data;
}

/* Every page, unless a limit was given. */
static bool ask_list(struct invocation *invocation, json_t **answer, struct error *error)
{
    bool wants_all = !json_object_get(invocation->members, "limit");
    json_t *items = json_array();

    for (bool has_more = true; has_more;) {
        struct remote_request request = {.method = "GET", .path = path_with_query(invocation)};

        json_decref(*answer);
        if (!remote_ask(&invocation->remote, &request, answer, error)) {
            json_decref(items);
            return false;
        }
        json_array_extend(items, json_object_get(*answer, "items"));
        has_more = wants_all && json_is_string(json_object_get(*answer, "next"));
        json_object_set(invocation->members, "cursor", json_object_get(*answer, "next"));
    }
    return json_object_set_new(*answer, "items", items) == 0 || error_no_memory(error);
}

static bool download(const struct invocation *invocation, json_t **answer, struct error *error)
{
    int file = open(invocation->file, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    struct remote_request request = {.method = "GET",
                                     .path = invocation->path,
                                     .download = file < 0 ? NULL : fdopen(file, "wb")};

    if (!request.download)
        return error_set(error, "cannot create %s: %m", invocation->file);

    bool is_whole = remote_ask(&invocation->remote, &request, answer, error) &&
                    ((fflush(request.download) == 0 && fsync(file) == 0) ||
                     error_set(error, "cannot write %s: %m", invocation->file));
    fclose(request.download);
    if (!is_whole)
        unlink(invocation->file);
    return is_whole;
}

static bool ask(struct invocation *invocation, json_t **answer, struct error *error)
{
    struct arena *arena = invocation->remote.arena;
    const struct verb *verb = invocation->verb;
    struct remote_request request = {.method = verb->method, .path = invocation->path};

    if (verb->columns)
        return ask_list(invocation, answer, error);
    if (text_equal(verb->method, "GET") && invocation->file)
        return download(invocation, answer, error);
    if (text_equal(verb->method, "GET")) {
        request.path = path_with_query(invocation);
    } else if (invocation->file) {
        request.content_type = "text/csv";
        if (!file_read(arena, invocation->file, MIB, &request.content, error))
            return false;
    } else {
        request.content_type = "application/json";
        request.content = json_finish(arena, json_incref(invocation->members));
    }
    return remote_ask(&invocation->remote, &request, answer, error);
}

static int report(const struct invocation *invocation, json_t *answer, const struct error *failure)
{
    struct arena *arena = invocation->remote.arena;
    const json_t *rows = json_object_get(answer, "errors");

    if (invocation->as_json && answer) {
        json_dumpf(answer, stdout, JSON_FORMAT | JSON_INDENT(2));
        putchar('\n');
    } else if (!failure && invocation->verb->columns) {
        print_table(arena, json_object_get(answer, "items"), invocation->verb->columns);
    } else if (!failure) {
        print_answer(arena, answer);
    }
    for (size_t i = 0; i < json_array_size(rows); i++)
        complain(EXIT_FAILED, "row %d: %s", (int)json_integer_at(json_array_get(rows, i), "row"),
                 span_of(json_keep(arena, json_array_get(rows, i), "detail")).data);
    if (failure)
        return complain(EXIT_FAILED, "%s",
                        json_array_size(rows) ? "nothing was imported" : failure->text);
    return json_is_false(json_object_get(answer, "sound")) ? EXIT_FAILED : EXIT_DONE;
}

static int invoke(struct arena *arena, const struct verb *verb, char **words)
{
    struct invocation invocation = {.verb = verb, .remote.arena = arena};
    json_t *answer = NULL;
    struct error error;
    int status;

    if (arguments_read(&invocation, words, &error)) {
        bool is_done = remote_prepare(&invocation.remote, &error) &&
                       (!invocation.wants_password || add_password(&invocation, &error)) &&
                       ask(&invocation, &answer, &error);

        status = report(&invocation, answer, is_done ? NULL : &error);
    } else {
        status = complain(EXIT_USAGE, "%s; usage: psapctl %s %s%s", error.text, verb->noun,
                          verb->name, arguments_usage(arena, verb));
    }
    json_decref(answer);
    json_decref(invocation.members);
    return status;
}

int command_admin(struct arena *arena, int argc, char **argv)
{
    const struct verb *chosen = NULL;
    struct nearest nearest = {0};
    bool wants_help = argc < 2;

    for (int i = 1; i < argc; i++)
        wants_help |= text_equal(argv[i], "--help") || text_equal(argv[i], "-h");
    for (const struct verb *verb = verbs; argc > 1 && verb->noun; verb++) {
        if (!text_equal(verb->noun, argv[0]))
            continue;
        nearest_offer(&nearest, argv[1], verb->name);
        if (text_equal(verb->name, argv[1]))
            chosen = verb;
    }
    if (wants_help) {
        print_usage(arena, argv[0], chosen);
        return argc < 2 ? EXIT_USAGE : EXIT_DONE;
    }
    if (!chosen)
        return complain(EXIT_USAGE, "there is no command \"%s %s\"; did you mean \"%s\"?", argv[0],
                        argv[1], nearest.name);
    return invoke(arena, chosen, argv + 2);
}
