#include "fetch-https/gate.h"

#include <time.h>

#include "fetch-https/addresses.h"

static bool is_within_rate(struct gate *gate, struct in6_addr address, int64_t rate)
{
    struct timespec time;
    size_t place = COUNT_OF(gate->recent);

    clock_gettime(CLOCK_MONOTONIC, &time);
    int64_t now = time.tv_sec * 1000 + time.tv_nsec / 1000000;

    for (size_t i = 0; i < COUNT_OF(gate->recent); i++) {
        if (memcmp(&gate->recent[i].address, &address, sizeof address) == 0)
            return pace_take(&gate->recent[i].pace, rate, now);
        if (pace_is_rested(gate->recent[i].pace, now))
            place = i;
    }
    if (place == COUNT_OF(gate->recent))
        return false;
    gate->recent[place].address = address;
    return pace_take(&gate->recent[place].pace, rate, now);
}

static curl_socket_t open_socket(void *context, curlsocktype purpose, struct curl_sockaddr *peer)
{
    struct passage *passage = context;
    struct in6_addr address = address_of_socket(&peer->addr);
    const char *objection = address_objection(address, passage->allowed);

    (void)purpose;
    if (objection) {
        policy_refuse_address(address_write(address).text, objection, passage->refusal);
        return CURL_SOCKET_BAD;
    }
    if (!is_within_rate(passage->gate, address, passage->rate)) {
        passage->was_too_often = true;
        return CURL_SOCKET_BAD;
    }
    passage->has_connected = true;
    return socket(peer->family, peer->socktype | SOCK_CLOEXEC, peer->protocol);
}

bool gate_guard(CURL *easy, struct passage *passage)
{
    return !curl_easy_setopt(easy, CURLOPT_OPENSOCKETFUNCTION, open_socket) &&
           !curl_easy_setopt(easy, CURLOPT_OPENSOCKETDATA, passage);
}
