/*
 * A SIP message cut into its start line, header fields and body. libosip2 reads single fields
 * (fields.h) but not the whole: one bad field, such as RFC 8876's own "To: 112", fails it.
 */
#pragma once

#include "common/bytes.h"

#define HEAD_LIMIT ((size_t)64 * 1024)
#define MESSAGE_LIMIT ((size_t)1024 * 1024)

enum stated_length {
    LENGTH_ABSENT,
    LENGTH_UNREADABLE, /* not a number, or two that differ */
    LENGTH_STATED,
};

struct message {
    /* These point into `storage`, which the message owns. */
    bool is_response;
    int status; /* of a response; 0 if it has none */
    bytes reason;
    bytes method;
    bytes target;
    bytes version;
    struct psapd_header *headers; /* unfolded, and under their full names */
    size_t header_count;
    void *storage;

    size_t head_size;
    enum stated_length length;
    size_t content_length;
    bool has_bare_lf;
    bool has_bad_line;

    /* These point into what was received, and are set by message_attach(). */
    bytes raw;
    bytes body;
};

/* Whether a whole line, without its end, begins a request or a response. */
bool is_start_line(bytes line);

/* Of the white space, and the NUL of a C string, that senders leave between messages. */
size_t padding_size(bytes input);

/* The size of the head with its blank line, or 0. The search goes on from `scanned`. */
size_t head_size_of(bytes input, size_t *scanned);

/* False if it is not SIP, or memory is short. */
bool message_parse_head(struct message *message, bytes head);

/* `raw` begins with the head. The body ends with `raw`, or earlier if Content-Length says so. */
void message_attach(struct message *message, bytes raw);

/*
 * For a Content-Length that is too small: adds to the body what follows it, up to anything that
 * could begin another message. Returns how many bytes that was.
 */
size_t message_take_overhang(struct message *message, bytes following);

/* All these steps, for a datagram or a file. */
bool message_parse(struct message *message, bytes raw);

void message_release(struct message *message);

/* The first field of that name; `data` is NULL if there is none. */
bytes message_header(const struct message *message, const char *name);
