/* The host functions that read a whole call and sort it. plugin.h describes them. */
#pragma once

#include <psapd/plugin.h>

const char *service_json(const psapd_call *call);
const char *service_field(const psapd_call *call, const char *path, size_t index);
int service_priority(const psapd_call *call);
void service_set_priority(psapd_call *call, int priority, const char *format, ...) PSAPD_PRINTF(3);
void service_set_queue(psapd_call *call, const char *queue);
void service_set_forward(psapd_call *call, bool forward);
