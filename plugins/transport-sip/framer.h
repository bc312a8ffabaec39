/* Finds the messages in a stream (RFC 3261 section 18.3), looking at each byte about once. */
#pragma once

#include "message.h"

enum frame {
    FRAME_INCOMPLETE,
    FRAME_BLANK, /* line ends between messages */
    FRAME_PING,  /* the same, and they ask for a CRLF back (RFC 5626 section 3.5.1) */
    FRAME_MESSAGE,
    FRAME_UNSIZED, /* a body of no usable length; only a pause can end it */
    FRAME_TOO_LARGE,
    FRAME_NOT_SIP,
};

/* A zeroed framer is between messages. */
struct framer {
    size_t searched; /* for a line end */
    size_t scanned;  /* as whole lines */
    size_t line_ends;
    bool has_head;
    struct message message; /* for FRAME_MESSAGE, FRAME_UNSIZED and FRAME_TOO_LARGE */
};

/* `input` is all that has arrived and was not used. `used` says how much of it this frame is. */
enum frame framer_next(struct framer *framer, bytes input, size_t *used);

/* After a message, and at the end. */
void framer_reset(struct framer *framer);
