/* SIP over UDP: a datagram is a message. */
#pragma once

#include "sip.h"

bool udp_listen(struct sip *sip, const char *endpoint);
void udp_send(const struct path *path, bytes response);
void udp_stop_reading(struct sip *sip);
void udp_close_all(struct sip *sip);
