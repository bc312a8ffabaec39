/*
 * Keeps this node's registered senders and live options the same as the store's, which an admin may
 * change through any node. Start and stop it on the event loop.
 */
#pragma once

#include "api/context.h"

struct following *following_start(struct api *api);

/* Once the password workers have stopped. */
void following_free(struct following *following);
