/*
 * Accepts connections on the event loop and gives them to libmicrohttpd. Left to itself, that stops
 * accepting when descriptors run out, and begins again only when one of its own connections closes.
 */
#pragma once

#include <microhttpd.h>

#include "base/loop.h"

struct door;

/* Takes over the listening socket. NULL if memory is short. */
struct door *door_open(struct loop *loop, int listener, struct MHD_Daemon *daemon);
void door_close(struct door *door);
