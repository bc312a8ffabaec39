/* psapctl inspect: a file goes the way of a call, through the same code and plugins, short of the
 * store. */
#include <getopt.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"
#include "formats/call_json.h"
#include "formats/document.h"
#include "formats/limits.h"
#include "host/handles.h"
#include "intake/checks.h"
#include "intake/decode.h"
#include "intake/references.h"
#include "psapctl/bench.h"
#include "psapctl/commands.h"
#include "psapctl/report.h"

static const char usage[] =
    "Usage: psapctl inspect [--report] [--plugin PLUGIN [--option KEY=VALUE]...]... FILE\n"
    "\n"
    "Shows how psapd reads and answers a CAP alert, a PIDF-LO, a block of additional data or\n"
    "a whole SIP request. Needs no server. FILE may be - for standard input.\n"
    "\n"
    "Prints the call's JSON, or one object for each alert if there are several.\n"
    "\n"
    "  --report            print a report for people instead\n"
    "  --plugin PLUGIN     also run this plugin: a .so file, or a bundled one's name\n"
    "  --option KEY=VALUE  an option of that plugin; a value of @FILE is read from that file\n"
    "\n"
    "Exits with 0 if the call would be accepted, and with 1 if not.\n";

static struct psapd_header header_of(const char *name, const char *value)
{
    return (struct psapd_header){bytes_of(span_of(name)), bytes_of(span_of(value))};
}

/* As the body of a faultless request, so that every finding is about the document. */
static struct call *call_of_document(struct arena *arena, struct span content)
{
    struct document document =
        document_describe(arena, content, document_kind_of(arena, content), "file");
    const struct psapd_header headers[] = {
        header_of("Content-Type", document.media_type),
        header_of("Content-ID", document.content_id),
        header_of(document.pointer_name, document.pointer_value),
    };
    struct psapd_request request = {
        .protocol = "file",
        .headers = headers,
        .header_count = COUNT_OF(headers),
        .raw = bytes_of(content),
        .body = bytes_of(content),
    };

    if (span_trim(content).size == 0)
        request.header_count = 0;
    return call_new(NULL, &request);
}

static struct call *call_of_file(struct arena *arena, struct host *host, struct span content)
{
    struct span saved = text_wide_encoding(content) ? text_from_file(arena, content) : content;

    text_take_bom(&saved);

    struct call *call = host_read_saved(host, span_trim_start(saved));
    return call ? call : call_of_document(arena, content);
}

static bool examine(struct test_bench *bench, struct call *call)
{
    struct host *host = &bench->host;
    struct checks *checks = checks_new(host, SECOND, false);

    if (!checks)
        return false;
    call_decode(call, NULL);
    references_screen(host, call);
    checks_run(checks, call, bench_end_wait, bench);
    bench_wait(bench);
    checks_free(checks);
    references_report(call);
    return !arena_failed(call->arena);
}

static int print_calls(const struct call *first, bool as_report)
{
    bool is_accepted = false;

    for (const struct call *call = first; call; call = call->next) {
        is_accepted |= call->answer.status == 200;
        if (as_report) {
            report_print(call);
        } else {
            json_t *json = call_json(call);

            json_dumpf(json, stdout, JSON_FORMAT | JSON_INDENT(2));
            json_decref(json);
        }
        if (!as_report || call->next)
            putchar('\n');
    }
    if (is_accepted)
        return EXIT_DONE;
    fflush(stdout);
    return complain(EXIT_FAILED, "the call would be refused with %d: %s", first->answer.status,
                    report_cause(first));
}

static int inspect(struct test_bench *bench, const char *path, bool as_report)
{
    struct arena *arena = bench->config.arena;
    struct call *call = NULL;
    struct span content;
    struct error error;
    int status;

    error_no_memory(&error);
    if (file_read(arena, path, CALL_SIZE_LIMIT, &content, &error) && bench_start(bench, &error))
        call = call_of_file(arena, &bench->host, content);
    if (call && examine(bench, call))
        status = print_calls(call, as_report);
    else
        status = complain(EXIT_FAILED, "%s", error.text);
    call_free(call);
    return status;
}

static int follow_flags(struct test_bench *bench, int argc, char **argv)
{
    static const struct option flags[] = {
        {"report", no_argument, NULL, 'r'},       {"plugin", required_argument, NULL, 'p'},
        {"option", required_argument, NULL, 'o'}, {"json", no_argument, NULL, 'j'},
        {"help", no_argument, NULL, 'h'},         {0},
    };
    bool as_report = false;
    struct error error;

    for (int flag; (flag = getopt_long(argc, argv, "h", flags, NULL)) != -1;) {
        if (flag == 'h') {
            fputs(usage, stdout);
            return EXIT_DONE;
        }
        if (flag == '?')
            return complain(EXIT_USAGE, "try \"psapctl inspect --help\"");
        if ((flag == 'p' && !bench_add_plugin(bench, optarg, &error)) ||
            (flag == 'o' && !bench_add_option(bench, optarg, &error)))
            return complain(EXIT_USAGE, "%s", error.text);
        if (flag == 'r' || flag == 'j')
            as_report = flag == 'r';
    }
    if (optind != argc - 1)
        return complain(EXIT_USAGE, "inspect takes one file; try \"psapctl inspect --help\"");
    return inspect(bench, argv[optind], as_report);
}

int command_inspect(struct arena *arena, int argc, char **argv)
{
    struct test_bench bench;
    struct error error;
    int status = bench_begin(&bench, arena, &error) ? follow_flags(&bench, argc, argv)
                                                    : complain(EXIT_FAILED, "%s", error.text);

    bench_release(&bench);
    return status;
}
