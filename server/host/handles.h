/* Each opaque handle of the ABI is the server's own struct under another name. */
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
