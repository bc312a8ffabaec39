#include "udp.h"

#include <stdlib.h>
#include <unistd.h>

#include "server.h"

enum { DATAGRAMS_PER_TURN = 64, RECEIVE_BUFFER = 4 * 1024 * 1024 };

struct udp_socket {
    struct sip *sip;
    int descriptor;
    psapd_watch *watch;
    struct udp_socket *next;
};

/* A socket on the wildcard must answer from the address that was called, or NATs drop it. */
union control {
    struct cmsghdr header;
    char space[CMSG_SPACE(sizeof(struct in6_pktinfo))];
};

static union address called_address(struct msghdr *received)
{
    const struct cmsghdr *header = CMSG_FIRSTHDR(received);
    union address local = {0};

    if (header && header->cmsg_level == IPPROTO_IP && header->cmsg_type == IP_PKTINFO) {
        struct in_pktinfo info;

        memcpy(&info, CMSG_DATA(header), sizeof info);
        local.ipv4.sin_addr = info.ipi_spec_dst;
    } else if (header && header->cmsg_level == IPPROTO_IPV6 && header->cmsg_type == IPV6_PKTINFO) {
        memcpy(&local.ipv6.sin6_addr, CMSG_DATA(header), sizeof local.ipv6.sin6_addr);
    }
    return local;
}

static size_t fill_control(union control *control, int level, int type, const void *info,
                           size_t size)
{
    memset(control, 0, sizeof *control);
    control->header =
        (struct cmsghdr){.cmsg_len = CMSG_LEN(size), .cmsg_level = level, .cmsg_type = type};
    memcpy(control->space + CMSG_LEN(0), info, size);
    return CMSG_SPACE(size);
}

void udp_send(const struct path *path, bytes response)
{
    struct in_pktinfo ipv4 = {.ipi_spec_dst = path->local.ipv4.sin_addr};
    struct in6_pktinfo ipv6 = {.ipi6_addr = path->local.ipv6.sin6_addr};
    union address peer = path->peer;
    union control control;
    struct iovec content = {(void *)response.data, response.size};
    struct msghdr datagram = {
        .msg_name = &peer, .msg_iov = &content, .msg_iovlen = 1, .msg_control = &control};

    if (peer.any.sa_family == AF_INET) {
        peer.ipv4.sin_port = htons(path->reply_port);
        datagram.msg_namelen = sizeof peer.ipv4;
        datagram.msg_controllen =
            fill_control(&control, IPPROTO_IP, IP_PKTINFO, &ipv4, sizeof ipv4);
    } else {
        peer.ipv6.sin6_port = htons(path->reply_port);
        datagram.msg_namelen = sizeof peer.ipv6;
        datagram.msg_controllen =
            fill_control(&control, IPPROTO_IPV6, IPV6_PKTINFO, &ipv6, sizeof ipv6);
    }
    sendmsg(path->udp->descriptor, &datagram, 0); /* if it is lost, the sender asks again */
}

static bool receive_datagram(struct udp_socket *udp)
{
    struct sip *sip = udp->sip;
    struct path path = {.protocol = "udp", .udp = udp};
    union control control;
    struct iovec content = {sip->scratch, sizeof sip->scratch};
    struct msghdr datagram = {
        .msg_name = &path.peer,
        .msg_namelen = sizeof path.peer,
        .msg_iov = &content,
        .msg_iovlen = 1,
        .msg_control = &control,
        .msg_controllen = sizeof control,
    };
    ssize_t size = recvmsg(udp->descriptor, &datagram, 0);
    struct message message;

    if (size > 0 && message_parse(&message, (bytes){sip->scratch, (size_t)size})) {
        path.local = called_address(&datagram);
        server_receive(sip, &message, path);
        message_release(&message);
    }
    return size >= 0;
}

static void on_readable(void *context, int readiness)
{
    (void)readiness;
    for (int count = 0; count < DATAGRAMS_PER_TURN && receive_datagram(context); count++)
        continue;
}

bool udp_listen(struct sip *sip, const char *endpoint)
{
    const int on = 1;
    const int buffer_size = RECEIVE_BUFFER;
    struct udp_socket *udp = malloc(sizeof *udp);

    if (!udp)
        return sip->host->fail(sip->self, "out of memory");
    *udp = (struct udp_socket){sip, sip->host->listen(sip->self, PSAPD_DATAGRAM, "udp", endpoint),
                               NULL, sip->udp_sockets};
    sip->udp_sockets = udp;
    if (udp->descriptor < 0)
        return false;

    if (endpoint[0] == '[')
        setsockopt(udp->descriptor, IPPROTO_IPV6, IPV6_RECVPKTINFO, &on, sizeof on);
    else
        setsockopt(udp->descriptor, IPPROTO_IP, IP_PKTINFO, &on, sizeof on);
    setsockopt(udp->descriptor, SOL_SOCKET, SO_RCVBUF, &buffer_size, sizeof buffer_size);

    udp->watch = sip->host->watch_new(sip->self, udp->descriptor, on_readable, udp);
    if (!udp->watch)
        return sip->host->fail(sip->self, "out of memory");
    sip->host->watch_set(udp->watch, PSAPD_READABLE);
    return true;
}

void udp_stop_reading(struct sip *sip)
{
    for (struct udp_socket *udp = sip->udp_sockets; udp; udp = udp->next)
        sip->host->watch_set(udp->watch, 0);
}

void udp_close_all(struct sip *sip)
{
    while (sip->udp_sockets) {
        struct udp_socket *udp = sip->udp_sockets;

        sip->udp_sockets = udp->next;
        sip->host->watch_free(udp->watch);
        if (udp->descriptor >= 0)
            close(udp->descriptor);
        free(udp);
    }
}
