#include "audience.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SENDER "\"sender\":\"sip:sensor-"

enum { MARK_SIZE = sizeof SENDER - 1 + TOKEN_SIZE };

void audience_open(struct audience *audience, const char *api_token)
{
    char head[4096];

    audience->tails = calloc(audience->count + 1, sizeof *audience->tails);
    audience->seen_by = calloc(audience->calls, sizeof *audience->seen_by);
    if (!audience->tails || !audience->seen_by)
        err(1, "cannot start");
    for (size_t i = 0; i < audience->count; i++) {
        int socket = audience->sockets[i].fd;

        dprintf(socket, "GET /api/v1/events HTTP/1.0\r\nAuthorization: Bearer %s\r\n\r\n",
                api_token);
        if (read(socket, head, sizeof head) < 12 || memcmp(head + 9, "200", 3) != 0)
            errx(1, "cannot open an event stream");
    }
}

/* The tail that is kept is too short to hold a whole mark, so none is counted twice. */
static const char *read_on(struct audience *audience, size_t stream)
{
    static char text[1 << 18];
    char *tail = audience->tails[stream];
    size_t size = strlen(tail);
    ssize_t count = read(audience->sockets[stream].fd, text + size, sizeof text - size - 1);

    if (count <= 0)
        errx(1, "an event stream ended");
    memcpy(text, tail, size);
    size += (size_t)count;
    text[size] = '\0';
    snprintf(tail, MARK_SIZE, "%.*s", MARK_SIZE - 1,
             text + (size < MARK_SIZE ? 0 : size - MARK_SIZE + 1));
    return text;
}

void audience_read(struct audience *audience, bool (*number_of)(const char *token, size_t *number),
                   void (*seen)(size_t number))
{
    size_t number;

    for (size_t i = 0; i < audience->count; i++) {
        const char *next = audience->sockets[i].revents ? read_on(audience, i) : "";

        for (; (next = strstr(next, SENDER)) && strnlen(next, MARK_SIZE) == MARK_SIZE; next++) {
            if (number_of(next + strlen(SENDER), &number) &&
                ++audience->seen_by[number] == audience->count) {
                audience->calls_seen++;
                seen(number);
            }
        }
    }
}
