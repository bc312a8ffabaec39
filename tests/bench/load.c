/*
 * The benchmark's caller. Places calls made from the template on standard input, and prints what
 * came of them as JSON.
 *
 *   load tcp|udp FROM TO PORT CALLS IN_FLIGHT CALLS_PER_SECOND [STREAMS API API_PORT TOKEN]
 *
 * Each run of 16 @ in the template becomes a token of the call's own, which must begin its Call-ID.
 * Tokens look random, so that no index gains from their order. A rate of 0 is as fast as answered.
 */
#include <arpa/inet.h>
#include <err.h>
#include <inttypes.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

#include "audience.h"

#define MARK "@@@@@@@@@@@@@@@@"
enum { MOST_MARKS = 32, SIZE_LIMIT = 1 << 16 };

/* Seconds. A datagram is sent again after RFC 3261's T1. */
#define RETRANSMIT_AFTER 0.5
#define GIVE_UP_AFTER 32.0

static struct {
    struct pollfd sockets[1 + MOST_STREAMS]; /* the caller's, and the audience's */
    struct audience audience;
    bool is_stream;
    size_t calls;
    size_t window;
    double rate;

    char request[SIZE_LIMIT];
    size_t request_size;
    char *marks[MOST_MARKS];
    uint32_t seed;

    double began;
    double last_answer;
    size_t sent;
    size_t answered;
    size_t accepted;
    size_t oldest; /* the first call that may be unanswered */
    double *sent_at;
    double *took; /* 0 until it is answered */
    double *took_to_show;
    char input[SIZE_LIMIT];
    size_t input_size;
} load;

static double now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void read_template(void)
{
    char *next = load.request;

    load.request_size = fread(load.request, 1, SIZE_LIMIT - 1, stdin);
    for (size_t i = 0; i < MOST_MARKS - 1 && (next = strstr(next, MARK)); i++, next += TOKEN_SIZE)
        load.marks[i] = next;
}

static uint32_t scattered(size_t number)
{
    return ((uint32_t)number ^ load.seed) * 2654435761U;
}

/* False for the token of another caller. */
static bool number_of(const char *token, size_t *number)
{
    char digits[TOKEN_SIZE + 1] = "";
    uint64_t value = strtoull(strncat(digits, token, TOKEN_SIZE), NULL, 16);

    *number = (uint32_t)value;
    return *number < load.sent && value >> 32 == scattered(*number);
}

static void place_call(size_t number)
{
    char token[TOKEN_SIZE + 1];

    snprintf(token, sizeof token, "%08" PRIx32 "%08" PRIx32, scattered(number), (uint32_t)number);
    for (char **mark = load.marks; *mark; mark++)
        memcpy(*mark, token, TOKEN_SIZE);
    if (write(load.sockets->fd, load.request, load.request_size) != (ssize_t)load.request_size)
        err(1, "cannot send");
}

static void take_response(const char *response)
{
    const char *call_id = strstr(response, "\nCall-ID: ");
    long status = strtol(response + strlen("SIP/2.0 "), NULL, 10);
    size_t number;

    if (status < 200 || !call_id || !number_of(call_id + strlen("\nCall-ID: "), &number) ||
        load.took[number] > 0)
        return;
    load.last_answer = now();
    load.took[number] = load.last_answer - load.sent_at[number];
    load.answered++;
    load.accepted += status == 200;
}

static void take_sighting(size_t number)
{
    load.took_to_show[number] = now() - load.sent_at[number];
}

static void read_responses(void)
{
    ssize_t size = recv(load.sockets->fd, load.input + load.input_size,
                        SIZE_LIMIT - 1 - load.input_size, MSG_DONTWAIT);
    char *start = load.input;

    if (size <= 0)
        errx(1, "the server closed the connection");
    load.input_size += (size_t)size;
    load.input[load.input_size] = '\0';
    for (char *end; (end = strstr(start, "\r\n\r\n")); start = end + 4) {
        *end = '\0';
        take_response(start);
    }
    load.input_size -= (size_t)(start - load.input);
    memmove(load.input, start, load.input_size);
}

static void retransmit(void)
{
    double overdue = now() - RETRANSMIT_AFTER;

    while (load.oldest < load.sent && load.took[load.oldest] > 0)
        load.oldest++;
    for (size_t i = load.oldest; i < load.sent && load.sent_at[i] < overdue; i++) {
        if (load.took[i] == 0)
            place_call(i);
    }
}

/* Returns the seconds until it has another to send. */
static double send_due(void)
{
    while (load.sent < load.calls && load.sent - load.answered < load.window) {
        double early = load.rate > 0 ? load.began + (double)load.sent / load.rate - now() : 0;

        if (early > 0)
            return early;
        load.sent_at[load.sent] = now();
        place_call(load.sent++);
    }
    return RETRANSMIT_AFTER;
}

static bool is_over(void)
{
    return load.answered == load.calls &&
           (load.audience.count == 0 || load.audience.calls_seen == load.accepted);
}

static void run(void)
{
    double last_sweep = load.began = load.last_answer = now();

    while (!is_over()) {
        if (now() - load.last_answer > GIVE_UP_AFTER)
            errx(1, "%zu of %zu calls were answered, and %zu shown", load.answered, load.calls,
                 load.audience.calls_seen);
        poll(load.sockets, 1 + load.audience.count, (int)(send_due() * 1000) + 1);
        if (load.sockets->revents)
            read_responses();
        audience_read(&load.audience, number_of, take_sighting);
        if (!load.is_stream && now() - last_sweep > RETRANSMIT_AFTER) {
            retransmit();
            last_sweep = now();
        }
    }
}

static int compare_times(const void *left, const void *right)
{
    double difference = *(const double *)left - *(const double *)right;

    return (difference > 0) - (difference < 0);
}

static void report_times(const char *prefix, double *times)
{
    qsort(times, load.calls, sizeof *times, compare_times);
    printf(", \"%smedian_ms\": %f, \"%sp99_ms\": %f", prefix, times[load.calls / 2] * 1000, prefix,
           times[load.calls * 99 / 100] * 1000);
}

static void report(void)
{
    printf("{\"sent\": %zu, \"accepted\": %zu, \"seconds\": %f", load.sent, load.accepted,
           load.last_answer - load.began);
    report_times("", load.took);
    if (load.audience.count)
        report_times("event_", load.took_to_show);
    puts("}");
}

static struct pollfd connect_to(bool is_stream, const char *from, const char *to, const char *port)
{
    struct sockaddr_in own = {.sin_family = AF_INET};
    struct sockaddr_in server = {.sin_family = AF_INET,
                                 .sin_port = htons((uint16_t)strtol(port, NULL, 10))};
    int descriptor = socket(AF_INET, is_stream ? SOCK_STREAM : SOCK_DGRAM, 0);

    if (inet_pton(AF_INET, from, &own.sin_addr) != 1 ||
        inet_pton(AF_INET, to, &server.sin_addr) != 1 ||
        bind(descriptor, (struct sockaddr *)&own, sizeof own) != 0 ||
        connect(descriptor, (struct sockaddr *)&server, sizeof server) != 0)
        err(1, "cannot connect from %s to %s:%s", from, to, port);
    if (is_stream)
        setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    return (struct pollfd){descriptor, POLLIN, 0};
}

enum { PROTOCOL = 1, FROM, TO, PORT, CALLS, IN_FLIGHT, RATE, STREAMS, API, API_PORT, API_TOKEN };

static void gather_audience(char **argv)
{
    size_t count = strtoul(argv[STREAMS], NULL, 10);

    if (count > MOST_STREAMS)
        errx(2, "at most %d streams", MOST_STREAMS);
    load.audience = (struct audience){count, load.sockets + 1, .calls = load.calls};
    for (size_t i = 0; i < count; i++)
        load.audience.sockets[i] = connect_to(true, argv[FROM], argv[API], argv[API_PORT]);
    audience_open(&load.audience, argv[API_TOKEN]);
}

int main(int argc, char **argv)
{
    if (argc != RATE + 1 && argc != API_TOKEN + 1)
        errx(2, "usage: load tcp|udp FROM TO PORT CALLS IN_FLIGHT CALLS_PER_SECOND"
                " [STREAMS API API_PORT TOKEN] <TEMPLATE");
    load.is_stream = strcmp(argv[PROTOCOL], "tcp") == 0;
    load.sockets[0] = connect_to(load.is_stream, argv[FROM], argv[TO], argv[PORT]);
    load.calls = strtoul(argv[CALLS], NULL, 10);
    load.window = strtoul(argv[IN_FLIGHT], NULL, 10);
    load.rate = strtod(argv[RATE], NULL);
    load.sent_at = calloc(load.calls, sizeof *load.sent_at);
    load.took = calloc(load.calls, sizeof *load.took);
    load.took_to_show = calloc(load.calls, sizeof *load.took_to_show);
    if (!load.sent_at || !load.took || !load.took_to_show ||
        getrandom(&load.seed, sizeof load.seed, 0) < 0)
        err(1, "cannot start");
    if (argc > STREAMS)
        gather_audience(argv);
    read_template();
    run();
    report();
    return 0;
}
