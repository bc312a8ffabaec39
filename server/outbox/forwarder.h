/*
 * Takes calls from the outbox to other centres, again and again until they are taken; and text
 * messages to senders, once. Runs on the event loop, except where it says otherwise.
 */
#pragma once

#include "intake/registry.h"
#include "routing/routing.h"
#include "store/store.h"

struct forwarder;

struct forwarder *forwarder_start(const struct routing *routing, struct store *store,
                                  struct registry *registry);

/* Begins nothing more, and says whether all that it had begun to store is stored. */
bool forwarder_drain(struct forwarder *forwarder);

/* After host_release(), which ends the deliveries. They are made again after the next start. */
void forwarder_free(struct forwarder *forwarder);

/* These from any thread. */
void forwarder_look_soon(struct forwarder *forwarder);
bool forwarder_is_failing(const struct forwarder *forwarder);
