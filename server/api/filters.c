#include "api/filters.h"

#include "api/input.h"
#include "base/text.h"

enum { WORDS_LIMIT = 200 };

static bool read_search(struct exchange *exchange, struct search *search)
{
    search->words = query_text(exchange, "q");
    search->sender = query_text(exchange, "sender");
    if (span_of(search->words).size > WORDS_LIMIT)
        return respond_problem(exchange, 400, "\"q\" must be at most %d bytes long.", WORDS_LIMIT);
    return query_choice(exchange, "outcome", incident_outcomes, &search->outcome) &&
           query_time(exchange, "from", &search->from) && query_time(exchange, "to", &search->to);
}

bool call_filter_read(struct exchange *exchange, struct call_filter *filter)
{
    *filter = (struct call_filter){.request_id = query_text(exchange, "call_id")};
    return read_search(exchange, &filter->search) &&
           query_id(exchange, "incident_id", &filter->incident_id) &&
           query_choice(exchange, "disposition", disposition_names, &filter->disposition);
}

bool incident_filter_read(struct exchange *exchange, struct incident_filter *filter)
{
    static const char *const states[] = {"open", "waiting", "claimed", "closed", NULL};
    const char *state = NULL;

    if (!query_choice(exchange, "state", states, &state))
        return false;
    *filter = (struct incident_filter){
        .open = state && !text_equal(state, "closed"),
        .queue = query_text(exchange, "queue"),
        .state = text_equal(state, "open") ? NULL : state,
    };
    return read_search(exchange, &filter->search);
}

bool incident_from_path(struct exchange *exchange, struct incident *incident)
{
    return store_get_incident(exchange->txn, path_id(exchange, 0), incident) ||
           respond_problem(exchange, 404, "There is no such incident.");
}
