#include "intake/attempt.h"

#include "base/clock.h"
#include "base/text.h"
#include "host/fetchers.h"
#include "intake/documents.h"

/* Pauses double from one second to 2 to the power of this. */
enum { DOUBLINGS = 8 };

/* RFC 6753 section 3.1. The server chooses the best that it can give in time for dispatch. */
static const char held_request[] =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
    "<locationRequest xmlns=\"urn:ietf:params:xml:ns:geopriv:held\" "
    "responseTime=\"emergencyDispatch\">"
    "<locationType exact=\"false\">geodetic civic</locationType></locationRequest>\n";

static const char *const accepted_types[] = {
    [FETCH_ALERT] = "application/EmergencyCallData.cap+xml, application/cap+xml, */*;q=0.1",
    [FETCH_LOCATION] = "application/held+xml, application/pidf+xml, */*;q=0.1",
    [FETCH_DATA] = NULL,
    [FETCH_CERTIFICATE] = NULL,
};

static void ask(struct attempt *attempt);

/* On a worker. */
static void judge(void *context)
{
    struct attempt *attempt = context;
    struct fetch *fetch = &attempt->fetch;
    struct arena *scratch = fetch->state == FETCH_DONE ? arena_new() : NULL;
    const char *fault = scratch ? document_fault(scratch, fetch) : NULL;

    if (fault) {
        fetch->state = FETCH_FAILED;
        fetch->detail = arena_copy(attempt->arena, span_of(fault));
        fetch->content = (struct span){0};
    }
    arena_free(scratch);
}

static void conclude(void *context)
{
    struct attempt *attempt = context;
    struct fetch *fetch = &attempt->fetch;
    int64_t pause = SECOND << (fetch->attempts < DOUBLINGS ? fetch->attempts : DOUBLINGS);

    fetch->attempts++;
    fetch->is_under_way = false;
    if (arena_failed(attempt->arena)) {
        fetch->state = FETCH_PENDING;
        fetch->detail = "Memory ran out.";
        fetch->content = (struct span){0};
    }
    if (fetch->state == FETCH_PENDING && attempt->is_last)
        fetch->state = FETCH_FAILED;
    fetch->due = clock_now() + pause;
    fetch->fetched = fetch->state == FETCH_DONE ? clock_now() : 0;
    attempt->has_ended = true;
    if (attempt->done)
        attempt->done(attempt);
}

static enum fetch_state state_after(const struct psapd_document *document)
{
    if (document->state == PSAPD_FETCH_DONE)
        return FETCH_DONE;
    if (document->state == PSAPD_FETCH_REFUSED)
        return FETCH_REFUSED;
    return document->state == PSAPD_FETCH_UNAVAILABLE ? FETCH_PENDING : FETCH_FAILED;
}

/* A plain web server has many ways to say that it takes no POST. */
static bool may_know_no_held(const struct psapd_document *document)
{
    return document->state != PSAPD_FETCH_DONE && document->status >= 400 &&
           document->status <= 501;
}

static void receive(void *context, const struct psapd_document *document)
{
    struct attempt *attempt = context;
    struct fetch *fetch = &attempt->fetch;
    struct span content = {document->content.data, document->content.size};

    if (attempt->asks_by_held && may_know_no_held(document)) {
        attempt->asks_by_held = false;
        ask(attempt);
        return;
    }
    fetch->state = state_after(document);
    fetch->detail = NULL;
    if (fetch->state == FETCH_DONE) {
        fetch->content_type = text_keep(attempt->arena, span_of(document->content_type));
        fetch->content = arena_copy_bytes(attempt->arena, content);
    } else {
        fetch->detail = text_keep_line(attempt->arena, span_of(document->detail));
    }
    attempt->errand = (struct errand){.work = judge, .done = conclude, .context = attempt};
    errand_run(&attempt->errand, attempt->fetching->workers, attempt->fetching->setup.host->loop);
}

static void ask(struct attempt *attempt)
{
    struct psapd_fetch request = {.uri = attempt->fetch.uri,
                                  .accept = accepted_types[attempt->fetch.purpose],
                                  .can_wait = attempt->fetch.purpose == FETCH_DATA};

    if (attempt->asks_by_held) {
        request.content_type = "application/held+xml;charset=utf-8";
        request.content = (struct psapd_bytes){held_request, sizeof held_request - 1};
    }
    host_fetch(attempt->fetching->setup.host, request, receive, attempt);
}

struct attempt *attempt_begin(struct fetching *fetching, const struct fetch *fetch)
{
    struct arena *arena = arena_new();
    struct attempt *attempt = arena ? arena_alloc(arena, sizeof *attempt) : NULL;

    if (!attempt) {
        arena_free(arena);
        return NULL;
    }
    *attempt = (struct attempt){
        .arena = arena,
        .fetching = fetching,
        .fetch = fetch_copy(arena, fetch),
        .is_last = fetch->attempts + 1 >= fetching->setup.most_attempts,
        .asks_by_held = fetch->purpose == FETCH_LOCATION,
    };
    fetching->attempts++;
    ask(attempt);
    return attempt;
}

void attempt_free(struct attempt *attempt)
{
    attempt->fetching->attempts--;
    arena_free(attempt->arena);
}
