#include "incident/transfer.h"

#include "base/text.h"
#include "incident/actions.h"
#include "incident/joining.h"

static const char *name_of(const struct transfer *transfer)
{
    if (transfer->name)
        return transfer->name;
    return transfer->uri ? transfer->uri : "the centre that serves its location";
}

static void begin(struct incident *incident, struct change *change, enum onward kind,
                  struct pair centre)
{
    incident->transfer = (struct transfer){
        .kind = kind, .state = TRANSFER_PENDING, .name = centre.name, .uri = centre.value};
    change_note(change, "transfer", "Being passed on to %s.", name_of(&incident->transfer));
}

const char *incident_begin_transfer(struct incident *incident, struct change *change,
                                    enum onward kind, struct pair centre)
{
    const char *refusal = incident_check_open_to(incident, change);

    if (!refusal)
        begin(incident, change, kind, centre);
    return refusal;
}

const char *incident_cancel_transfer(struct incident *incident, struct change *change)
{
    const char *refusal = incident_check_open_to(incident, change);

    if (refusal || !incident->transfer.kind)
        return refusal;
    change_note(change, "transfer_cancelled", "No longer passed on to %s.",
                name_of(&incident->transfer));
    incident->transfer = (struct transfer){0};
    return NULL;
}

bool transfer_may_carry(const struct incident *incident, const struct call_facts *call)
{
    return call_speaks_for(call, incident) || !text_equal(call->sender, incident->sender);
}

/* A proxy has tried to forward each call by itself, and says so of those that it could not. */
bool transfer_is_followed_by(const struct incident *incident, const struct call_facts *call)
{
    enum onward kind = incident->transfer.kind;

    return kind && kind != ONWARD_RELAY && transfer_may_carry(incident, call);
}

/* For a call that a proxy could not forward. False if a person's transfer is under way instead. */
static bool join_relay(struct incident *incident, struct change *change)
{
    struct transfer *transfer = &incident->transfer;
    bool is_relay = transfer->kind == ONWARD_RELAY;
    bool has_kept_calls = incident->call_count > 1 && (!is_relay || transfer->leaves_calls);

    if (transfer->kind && transfer->state == TRANSFER_PENDING)
        return is_relay;
    begin(incident, change, ONWARD_RELAY, (struct pair){0});
    transfer->leaves_calls = has_kept_calls;
    return true;
}

enum sequel transfer_take_call(struct incident *incident, const struct call_facts *call,
                               struct change *change)
{
    struct transfer *transfer = &incident->transfer;

    if (call->onward == ONWARD_RELAY && join_relay(incident, change))
        return SEQUEL_CALL;
    if (transfer_is_followed_by(incident, call)) {
        transfer->state = TRANSFER_PENDING;
        return SEQUEL_CALL;
    }
    transfer->leaves_calls |= transfer->kind != ONWARD_NONE;
    if (transfer->kind || !call->onward || !transfer_may_carry(incident, call))
        return SEQUEL_NONE;
    begin(incident, change, call->onward, (struct pair){0});
    transfer->leaves_calls = incident->has_foreign_call;
    return SEQUEL_INCIDENT;
}

void transfer_take_back(struct incident *incident, struct change *change)
{
    struct transfer *transfer = &incident->transfer;

    if (!transfer->kind || transfer->kind == ONWARD_RELAY)
        return;
    if (transfer->state == TRANSFER_PENDING)
        transfer->leaves_calls = true;
    else
        *transfer = (struct transfer){0};
    if (!incident_is_open(incident))
        incident_requeue(incident, change);
    change_note(change, "returned",
                "The alert has come back, so another centre may not have kept it.");
}

void transfer_succeed(struct incident *incident, struct change *change, struct pair centre,
                      bool is_last)
{
    struct transfer *transfer = &incident->transfer;

    if (!text_equal(transfer->uri, centre.value)) {
        transfer->name = centre.name;
        transfer->uri = centre.value;
    }
    transfer->failure = NULL;
    if (!is_last)
        return;
    transfer->state = TRANSFER_DELIVERED;
    change_note(change, "transferred", "%s has it.%s", name_of(transfer),
                transfer->leaves_calls && incident_is_open(incident)
                    ? " It stays open for what was not passed on."
                    : "");
    if (!transfer->leaves_calls && incident_is_open(incident))
        incident_end(incident, change, "transferred");
}

void transfer_fail(struct incident *incident, struct change *change, const char *why, bool is_final)
{
    struct transfer *transfer = &incident->transfer;

    if (!transfer->failure || is_final)
        change_note(change, "transfer_failed", "%s %s", why,
                    is_final ? "It is not tried again." : "It is tried again.");
    transfer->failure = why;
    transfer->leaves_calls |= is_final;
    if (is_final)
        transfer->state = TRANSFER_REFUSED;
    if (!incident_is_open(incident) || incident->shelved_until) {
        incident_requeue(incident, change);
        change_note(change, "reopened", "A call could not be passed on.");
    }
}
