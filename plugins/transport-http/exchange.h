/* One request from its head to its answer. Its connection is suspended while the host has it. */
#pragma once

#include "transport-http/http.h"

/* libmicrohttpd's callbacks, whose context is the listener. */
enum MHD_Result exchange_advance(void *context, struct MHD_Connection *connection, const char *path,
                                 const char *method, const char *version, const char *piece,
                                 size_t *piece_size, void **state);
void exchange_end(void *context, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode reason);

/* The transport's `answer`. */
void exchange_answer(const struct psapd_host *host, psapd_plugin *self, void *token,
                     const struct psapd_answer *answer);
