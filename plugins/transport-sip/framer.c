#include "framer.h"

/* With more missing than this, what looks like the end is the end of something inside the body. */
enum { MISCOUNT_LIMIT = 128 };

static enum frame skip_line_ends(struct framer *framer, bytes blank)
{
    for (size_t i = 0; i < blank.size; i++)
        framer->line_ends += blank.data[i] == '\n';
    if (framer->line_ends < 2)
        return FRAME_BLANK;
    framer->line_ends = 0;
    return FRAME_PING;
}

static enum frame read_head(struct framer *framer, bytes input)
{
    bytes allowed = bytes_front(input, HEAD_LIMIT);
    bool has_new_line = bytes_contain(bytes_after(allowed, framer->searched), '\n');
    bytes rest = allowed;

    /* Such as a TLS handshake on the plain port, whose sender would wait for us in vain. */
    if (input.data[0] < ' ' || input.data[0] > '~')
        return FRAME_NOT_SIP;
    if (has_new_line && framer->scanned == 0 && !is_start_line(bytes_take(&rest, '\n')))
        return FRAME_NOT_SIP;
    framer->searched = allowed.size;

    size_t head_size = has_new_line ? head_size_of(allowed, &framer->scanned) : 0;
    if (head_size == 0 && input.size < HEAD_LIMIT)
        return FRAME_INCOMPLETE;
    if (!message_parse_head(&framer->message,
                            bytes_front(input, head_size ? head_size : framer->scanned)))
        return FRAME_NOT_SIP;
    framer->has_head = true;
    return head_size ? FRAME_MESSAGE : FRAME_TOO_LARGE;
}

/* Whether a body that is shorter than announced has visibly ended. */
static bool looks_complete(bytes body)
{
    static const char *const ends[] = {"--", "alert>", "presence>"};
    bytes tail = bytes_trim(bytes_after(body, body.size > 32 ? body.size - 32 : 0));

    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        size_t size = strlen(ends[i]);

        /* "--" after a line end only begins a boundary. */
        if (tail.size > size && bytes_are(bytes_after(tail, tail.size - size), ends[i]))
            return !is_space(tail.data[tail.size - size - 1]) &&
                   (i == 0) == bytes_begin_any_case(body, "--");
    }
    return false;
}

static enum frame read_body(struct framer *framer, bytes input, size_t *used)
{
    struct message *message = &framer->message;
    bool has_body =
        message->length != LENGTH_ABSENT || message_header(message, "Content-Type").data;
    bool is_sized = message->length == LENGTH_STATED || !has_body;
    size_t size = is_sized ? message->head_size + message->content_length : input.size;

    if (size > MESSAGE_LIMIT)
        return FRAME_TOO_LARGE;
    if (input.size < size && (size - input.size > MISCOUNT_LIMIT ||
                              !looks_complete(bytes_after(input, message->head_size))))
        return FRAME_INCOMPLETE;
    message_attach(message, bytes_front(input, size));
    *used = message->raw.size;
    return is_sized && *used == size ? FRAME_MESSAGE : FRAME_UNSIZED;
}

enum frame framer_next(struct framer *framer, bytes input, size_t *used)
{
    *used = framer->has_head ? 0 : padding_size(input);
    if (*used)
        return skip_line_ends(framer, bytes_front(input, *used));
    if (input.size == 0)
        return FRAME_INCOMPLETE;

    enum frame head = framer->has_head ? FRAME_MESSAGE : read_head(framer, input);
    return head == FRAME_MESSAGE ? read_body(framer, input, used) : head;
}

void framer_reset(struct framer *framer)
{
    message_release(&framer->message);
    *framer = (struct framer){0};
}
