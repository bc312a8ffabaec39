/* Accepts TCP and TLS connections, up to the cap. */
#pragma once

#include "sip.h"

bool listener_open(struct sip *sip, const char *endpoint, bool with_tls);
void listeners_close_all(struct sip *sip);
