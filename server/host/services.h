/* The table of host functions that every plugin callback is given. For host.c alone. */
#pragma once

#include <psapd/plugin.h>

extern const struct psapd_host services;
