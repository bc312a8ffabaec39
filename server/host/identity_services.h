/* The host functions for identity checks. plugin.h describes them. For services.c alone. */
#pragma once

#include <psapd/plugin.h>

void service_add_identity(psapd_plugin *self, psapd_call *call, enum psapd_identity result,
                          const char *subject, const char *format, ...) PSAPD_PRINTF(5);
bool service_peer_is_in(const psapd_plugin *self, const psapd_call *call, const char *option);
const char *service_header_uri(const psapd_call *call, const char *name);
struct psapd_bytes service_peer_certificates(const psapd_call *call);
struct psapd_bytes service_alert_markup(const psapd_call *call);
const char *service_sender(const psapd_call *call);
uint64_t service_request_serial(const psapd_call *call);
const char *service_domain(const psapd_plugin *self);
const char *service_digest_secret(const psapd_plugin *self, psapd_call *call, const char *user,
                                  const char *algorithm, const char **identity);
void service_add_challenge(psapd_call *call, const char *challenge);
void service_propose_refusal(psapd_call *call, int status, const char *reason);
void service_want_certificate(psapd_call *call, const char *uri);
const struct psapd_document *service_certificate(const psapd_call *call, const char *uri);
