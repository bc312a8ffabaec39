/* psapctl route: asks the server where a call from a place would go. */
#include <getopt.h>

#include "base/buffer.h"
#include "base/json.h"
#include "formats/document.h"
#include "formats/pidf_writer.h"
#include "psapctl/commands.h"
#include "psapctl/place_flags.h"
#include "psapctl/remote.h"

static const char usage[] =
    "Usage: psapctl route [--service URN] PLACE...\n"
    "\n"
    "Shows where the running server would send a call from a place, and why.\n"
    "\n" PLACE_USAGE "  --sender ID            the site of a registered sender\n"
    "  --service URN          such as urn:service:sos.fire\n"
    "  --json                 print the API's answer\n"
    "  --config FILE, --url URL, --token-file FILE, --ca-file FILE    as for \"psapctl users\"\n"
    "\n"
    "Exits with 0 if there is a route or a default, and with 1 if not.\n";

struct question {
    struct remote remote;
    struct place_flags place;
    const char *service;
    const char *sender;
    bool as_json;
};

static const char *text_at(const json_t *object, const char *key)
{
    return span_of(json_string_value(json_object_get(object, key))).data;
}

static void print_fields(const json_t *validation, const char *verdict)
{
    const json_t *names = json_object_get(validation, verdict);
    struct buffer line = {0};

    for (size_t i = 0; i < json_array_size(names); i++)
        buffer_join(&line, " ", json_string_value(json_array_get(names, i)));
    if (line.size)
        say("      %s: %s", verdict, line.data);
    buffer_release(&line);
}

static void print_routes(const json_t *answer)
{
    const json_t *routes = json_object_get(answer, "routes");
    const json_t *steps = json_object_get(answer, "steps");

    for (size_t i = 0; i < json_array_size(routes); i++) {
        const json_t *route = json_array_get(routes, i);
        const char *name = text_at(route, "name");

        say("%zu. %s%s%s%s", i + 1, text_at(route, "uri"), *name ? "  " : "", name,
            json_is_true(json_object_get(route, "own")) ? "  (this centre)" : "");
    }
    if (*text_at(answer, "default_uri"))
        say("%zu. %s  (the default)", json_array_size(routes) + 1, text_at(answer, "default_uri"));
    say(json_array_size(steps) ? "Why:" : "No route plugin was asked.");
    for (size_t i = 0; i < json_array_size(steps); i++) {
        const json_t *step = json_array_get(steps, i);

        say("  %s, for %s, %s", text_at(step, "plugin"), text_at(step, "service"),
            text_at(step, "location"));
        say("      %s%s", json_is_true(json_object_get(step, "failed")) ? "Failed: " : "",
            text_at(step, "detail"));
        print_fields(json_object_get(step, "validation"), "valid");
        print_fields(json_object_get(step, "validation"), "invalid");
        print_fields(json_object_get(step, "validation"), "unchecked");
    }
}

static int report(const struct question *question, const json_t *answer)
{
    if (question->as_json) {
        json_dumpf(answer, stdout, JSON_FORMAT | JSON_INDENT(2));
        putchar('\n');
    } else {
        print_routes(answer);
    }
    fflush(stdout);
    if (json_array_size(json_object_get(answer, "routes")) || *text_at(answer, "default_uri"))
        return EXIT_DONE;
    return complain(EXIT_FAILED, "there is no route");
}

static int ask(struct question *question)
{
    struct arena *arena = question->remote.arena;
    location_list locations = place_locations(&question->place);
    struct remote_request request = {"POST", "/route", .content_type = "application/json"};
    json_t *answer = NULL;
    struct error error;

    if (!question->sender == !locations.count || (question->sender && question->service))
        return complain(
            EXIT_USAGE,
            "route needs --at, --civic or a --location that holds one; or --sender alone");
    if (question->sender)
        request.path =
            arena_format(arena, "/senders/%s/route", remote_escape(arena, question->sender));
    request.content = json_finish(
        arena, json_pack("{s:s, s:s*}", "pidf", pidf_write(arena, ANONYMOUS_URI, &locations).data,
                         "service", question->service));

    int status = remote_prepare(&question->remote, &error) &&
                         remote_ask(&question->remote, &request, &answer, &error)
                     ? report(question, answer)
                     : complain(EXIT_FAILED, "%s", error.text);
    json_decref(answer);
    return status;
}

static bool apply_flag(struct question *question, int flag, const char *value, struct error *error)
{
    const char **texts[] = {&question->service,           &question->sender,
                            &question->remote.config,     &question->remote.url,
                            &question->remote.token_file, &question->remote.ca_file};

    question->as_json |= flag == 'j';
    if (flag == 'a')
        return place_add_position(&question->place, value, error);
    if (flag == 'c')
        return place_add_field(&question->place, value, error);
    if (flag == 'l')
        return place_add_file(&question->place, value, error);
    if ((size_t)flag < COUNT_OF(texts))
        *texts[flag] = value;
    return flag != '?' || error_set(error, "try \"psapctl route --help\"");
}

int command_route(struct arena *arena, int argc, char **argv)
{
    static const struct option flags[] = {
        {"service", required_argument, NULL, 0},    {"sender", required_argument, NULL, 1},
        {"config", required_argument, NULL, 2},     {"url", required_argument, NULL, 3},
        {"token-file", required_argument, NULL, 4}, {"ca-file", required_argument, NULL, 5},
        {"at", required_argument, NULL, 'a'},       {"civic", required_argument, NULL, 'c'},
        {"location", required_argument, NULL, 'l'}, {"json", no_argument, NULL, 'j'},
        {"help", no_argument, NULL, 'h'},           {0},
    };
    struct question question = {.remote.arena = arena, .place.arena = arena};
    struct error error;

    for (int flag; (flag = getopt_long(argc, argv, "h", flags, NULL)) != -1;) {
        if (flag == 'h') {
            fputs(usage, stdout);
            return EXIT_DONE;
        }
        if (!apply_flag(&question, flag, optarg, &error))
            return complain(EXIT_USAGE, "%s", error.text);
    }
    if (optind < argc)
        return complain(EXIT_USAGE, "unexpected \"%s\"; a place goes after --at or --civic",
                        argv[optind]);
    place_finish(&question.place);
    return ask(&question);
}
