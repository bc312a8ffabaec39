/* The ABI's handles and bytes are the server's own structs under other names. */
#pragma once

#include "host/host.h"

static inline struct plugin *plugin_of(const psapd_plugin *self)
{
    return (struct plugin *)self;
}

static inline psapd_plugin *handle_of(struct plugin *plugin)
{
    return (psapd_plugin *)plugin;
}

static inline struct call *call_of(const psapd_call *call)
{
    return (struct call *)call;
}

static inline const struct xml_element *element_of(const psapd_element *element)
{
    return (const struct xml_element *)element;
}

static inline struct psapd_bytes bytes_of(struct span span)
{
    return (struct psapd_bytes){span.data, span.size};
}
