/* psapctl send: places an RFC 8876 call through the server's own transport, and explains the
 * answer.
 */
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/text.h"
#include "host/placing.h"
#include "psapctl/commands.h"
#include "psapctl/sensor.h"

/* RFC 8876 section 5.2. */
static const char *advice_on(const char *alert_error)
{
    switch (strtol(alert_error, NULL, 10)) {
    case 101:
        return "The alert was not found. Check that Call-Info names a body part, or a URL that the "
               "centre may fetch.";
    case 102:
        return "The alert does not say what happened. Give it an info block with an event.";
    case 103:
        return "The alert is damaged. \"psapctl inspect --report FILE\" shows where.";
    default:
        return "The centre could not use the alert, or its policy refused it.";
    }
}

static int report(const struct order *order, const struct outcome *outcome)
{
    const char *alert_error = pair_find(&outcome->headers, "AlertMsg-Error", 0);

    if (!outcome->status)
        return complain(EXIT_FAILED, "%s", outcome->reason);
    say("%d %s", outcome->status, outcome->reason);
    if (alert_error) {
        say("AlertMsg-Error: %s", alert_error);
        say("%s%s", outcome_is_success(outcome) ? "The call was taken all the same. " : "",
            advice_on(alert_error));
    }
    if (outcome->status == 401 || outcome->status == 407)
        say(order->user ? "The user or the password is wrong."
                        : "Give --user and --password-file.");
    if (outcome_is_success(outcome) && order->alert_flag)
        say("Reference: %s", cap_reference_to(order->arena, &order->alert));
    return outcome_is_success(outcome) ? EXIT_DONE : EXIT_FAILED;
}

static int place(const struct order *order)
{
    int64_t timeout = (int64_t)(order->timeout * (double)SECOND);
    struct parcel parcel = {0};
    struct placing placing = {
        .arena = order->arena,
        .outgoing = {.next_hop = order->to,
                     .target = order->service ? order->service : order->to,
                     .from = order->from,
                     .user = order->user,
                     .password = order->password,
                     .patience = timeout,
                     .timeout = timeout,
                     .follows_redirects = true},
        .done = bench_end_wait,
        .context = order->bench,
    };

    parcel_pack(&parcel, order->arena, &order->documents);
    host_place(&order->bench->host, &placing, &parcel);
    bench_wait(order->bench);
    return report(order, &placing.outcome);
}

static int print_document(const struct order *order)
{
    const struct document *document = sensor_document(
        order, text_equal(order->print, "alert") ? DOCUMENT_ALERT : DOCUMENT_LOCATION);

    if (!document)
        return complain(EXIT_USAGE, "the call has no %s to print", order->print);
    fwrite(document->content.data, 1, document->content.size, stdout);
    return EXIT_DONE;
}

static int carry_out(struct order *order, int argc, char **argv)
{
    struct error error;

    if (!order_read(order, argc, argv, &error))
        return complain(EXIT_USAGE, "%s", error.text);
    if (order->wants_help) {
        fputs(order_usage, stdout);
        return EXIT_DONE;
    }
    if (!sensor_build(order, &error))
        return complain(EXIT_USAGE, "%s", error.text);
    if (order->print)
        return print_document(order);
    if (!order->to || order->documents.count == 0)
        return complain(EXIT_USAGE, "send needs --to, and --event, --alert or other content");
    if (!bench_start(order->bench, &error))
        return complain(EXIT_USAGE, "%s", error.text);
    if (!host_reaches(&order->bench->host, order->to))
        return complain(EXIT_USAGE, "--to must be like sip:sos@HOST:PORT, with a transport of udp, "
                                    "tcp or tls; a URN goes after --service");
    return place(order);
}

int command_send(struct arena *arena, int argc, char **argv)
{
    struct test_bench bench;
    struct order order = {.arena = arena, .bench = &bench, .timeout = 32, .place.arena = arena};
    struct error error;
    int status =
        bench_begin(&bench, arena, &error) && bench_add_plugin(&bench, "transport-sip", &error)
            ? carry_out(&order, argc, argv)
            : complain(EXIT_FAILED, "%s", error.text);

    bench_release(&bench);
    return status;
}
