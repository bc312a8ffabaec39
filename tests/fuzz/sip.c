/* The input is a stream, which must give the same messages however it is cut into pieces. */
#include <stdlib.h>

#include "fuzz.h"
#include "transport-sip/fields.h"
#include "transport-sip/framer.h"

static void read_fields(const struct message *message)
{
    via_read_top(message);
    party_read(message_header(message, "From"));
    party_is_readable(message_header(message, "To"));
}

/* Returns a number that depends on where each message ends. */
static size_t frame(bytes stream, size_t piece)
{
    struct framer framer = {0};
    size_t arrived = 0;
    size_t start = 0;
    size_t ends = 0;

    for (;;) {
        size_t used;
        enum frame found =
            framer_next(&framer, bytes_after(bytes_front(stream, arrived), start), &used);

        if ((found == FRAME_INCOMPLETE || found == FRAME_UNSIZED) && arrived < stream.size) {
            arrived += piece;
            continue;
        }
        if (found != FRAME_MESSAGE && found != FRAME_BLANK && found != FRAME_PING)
            break;
        start += used;
        if (found == FRAME_MESSAGE) {
            ends = ends * 31 + start;
            read_fields(&framer.message);
            framer_reset(&framer);
        }
    }
    framer_reset(&framer);
    return ends;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static bool is_ready;
    bytes input = {(const char *)data, size};
    struct message datagram;

    if (!is_ready)
        fields_init();
    is_ready = true;

    if (frame(input, size) != frame(input, 1 + size % 13))
        abort();
    if (message_parse(&datagram, input)) {
        read_fields(&datagram);
        message_release(&datagram);
    }
    return 0;
}
