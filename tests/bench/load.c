/*
 * The benchmark's caller. Places calls made from the template on standard input, and prints what
 * came of them as JSON.
 *
 *   load tcp|udp ADDRESS PORT CALLS IN_FLIGHT CALLS_PER_SECOND [OWN_ADDRESS]
 *
 * Each run of 16 @ in the template becomes a token of the call's own, which must begin its Call-ID.
 * Tokens look random, so that no index gains from their order. A rate of 0 is as fast as answered.
 */
#include <arpa/inet.h>
#include <err.h>
#include <inttypes.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

#define MARK "@@@@@@@@@@@@@@@@"
enum { TOKEN_SIZE = sizeof MARK - 1, MOST_MARKS = 32, SIZE_LIMIT = 1 << 16 };

/* Seconds. A datagram is sent again after RFC 3261's T1. */
#define RETRANSMIT_AFTER 0.5
#define GIVE_UP_AFTER 32.0

struct load {
    int socket;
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
    char input[SIZE_LIMIT];
    size_t input_size;
};

static double now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void read_template(struct load *load)
{
    char *next = load->request;

    load->request_size = fread(load->request, 1, SIZE_LIMIT - 1, stdin);
    for (size_t i = 0; i < MOST_MARKS - 1 && (next = strstr(next, MARK)); i++, next += TOKEN_SIZE)
        load->marks[i] = next;
}

static void place_call(struct load *load, size_t number)
{
    uint32_t scattered = ((uint32_t)number ^ load->seed) * 2654435761U;
    char token[TOKEN_SIZE + 1];

    snprintf(token, sizeof token, "%08" PRIx32 "%08" PRIx32, scattered, (uint32_t)number);
    for (char **mark = load->marks; *mark; mark++)
        memcpy(*mark, token, TOKEN_SIZE);
    if (write(load->socket, load->request, load->request_size) != (ssize_t)load->request_size)
        err(1, "cannot send");
}

static void take_response(struct load *load, const char *response)
{
    const char *call_id = strstr(response, "\nCall-ID: ");
    long status = strtol(response + strlen("SIP/2.0 "), NULL, 10);
    size_t number = call_id ? strtoul(call_id + strlen("\nCall-ID: ") + 8, NULL, 16) : SIZE_MAX;

    if (status < 200 || number >= load->sent || load->took[number] > 0)
        return;
    load->last_answer = now();
    load->took[number] = load->last_answer - load->sent_at[number];
    load->answered++;
    load->accepted += status == 200;
}

static void read_responses(struct load *load)
{
    ssize_t size = recv(load->socket, load->input + load->input_size,
                        SIZE_LIMIT - 1 - load->input_size, MSG_DONTWAIT);
    char *start = load->input;

    if (size <= 0)
        errx(1, "the server closed the connection");
    load->input_size += (size_t)size;
    load->input[load->input_size] = '\0';
    for (char *end; (end = strstr(start, "\r\n\r\n")); start = end + 4) {
        *end = '\0';
        take_response(load, start);
    }
    load->input_size -= (size_t)(start - load->input);
    memmove(load->input, start, load->input_size);
}

static void retransmit(struct load *load)
{
    double overdue = now() - RETRANSMIT_AFTER;

    while (load->oldest < load->sent && load->took[load->oldest] > 0)
        load->oldest++;
    for (size_t i = load->oldest; i < load->sent && load->sent_at[i] < overdue; i++) {
        if (load->took[i] == 0)
            place_call(load, i);
    }
}

/* Returns the seconds until it has another to send. */
static double send_due(struct load *load)
{
    while (load->sent < load->calls && load->sent - load->answered < load->window) {
        double early = load->rate > 0 ? load->began + (double)load->sent / load->rate - now() : 0;

        if (early > 0)
            return early;
        load->sent_at[load->sent] = now();
        place_call(load, load->sent++);
    }
    return RETRANSMIT_AFTER;
}

static void run(struct load *load)
{
    double last_sweep = load->began = load->last_answer = now();

    while (load->answered < load->calls && now() - load->last_answer < GIVE_UP_AFTER) {
        struct pollfd readable = {load->socket, POLLIN, 0};

        if (poll(&readable, 1, (int)(send_due(load) * 1000) + 1) > 0)
            read_responses(load);
        if (!load->is_stream && now() - last_sweep > RETRANSMIT_AFTER) {
            retransmit(load);
            last_sweep = now();
        }
    }
}

static int compare_times(const void *left, const void *right)
{
    double difference = *(const double *)left - *(const double *)right;

    return (difference > 0) - (difference < 0);
}

static void report(struct load *load)
{
    const double *answered = load->took + (load->calls - load->answered);

    if (load->answered == 0)
        errx(1, "no call was answered");
    qsort(load->took, load->calls, sizeof *load->took, compare_times);
    printf(
        "{\"sent\": %zu, \"accepted\": %zu, \"seconds\": %f, \"median_ms\": %f, \"p99_ms\": %f}\n",
        load->sent, load->accepted, load->last_answer - load->began,
        answered[load->answered / 2] * 1000, answered[load->answered * 99 / 100] * 1000);
}

static int connect_to(bool is_stream, const char *address, const char *port,
                      const char *own_address)
{
    struct sockaddr_in own = {.sin_family = AF_INET};
    struct sockaddr_in server = {.sin_family = AF_INET,
                                 .sin_port = htons((uint16_t)strtol(port, NULL, 10))};
    int descriptor = socket(AF_INET, is_stream ? SOCK_STREAM : SOCK_DGRAM, 0);

    if (own_address && (inet_pton(AF_INET, own_address, &own.sin_addr) != 1 ||
                        bind(descriptor, (struct sockaddr *)&own, sizeof own) != 0))
        err(1, "cannot call from %s", own_address);
    if (inet_pton(AF_INET, address, &server.sin_addr) != 1 ||
        connect(descriptor, (struct sockaddr *)&server, sizeof server) != 0)
        err(1, "cannot connect to %s:%s", address, port);
    if (is_stream)
        setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    return descriptor;
}

int main(int argc, char **argv)
{
    static struct load load;

    if (argc != 7 && argc != 8)
        errx(2, "usage: load tcp|udp ADDRESS PORT CALLS IN_FLIGHT CALLS_PER_SECOND [OWN_ADDRESS]");
    load.is_stream = strcmp(argv[1], "tcp") == 0;
    load.socket = connect_to(load.is_stream, argv[2], argv[3], argv[7]);
    load.calls = strtoul(argv[4], NULL, 10);
    load.window = strtoul(argv[5], NULL, 10);
    load.rate = strtod(argv[6], NULL);
    load.sent_at = calloc(load.calls, sizeof *load.sent_at);
    load.took = calloc(load.calls, sizeof *load.took);
    if (!load.sent_at || !load.took || getrandom(&load.seed, sizeof load.seed, 0) < 0)
        err(1, "cannot start");
    read_template(&load);
    run(&load);
    report(&load);
    return 0;
}
