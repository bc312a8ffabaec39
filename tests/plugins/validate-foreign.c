/* A plugin for another ABI, or for a later psapd, as the compiler's command line says. */
#include <psapd/plugin.h>

#ifndef ABI_MAJOR
#define ABI_MAJOR PSAPD_ABI_MAJOR
#endif

const struct psapd_descriptor psapd_descriptor = {
    .abi_major = ABI_MAJOR,
    .size = sizeof(struct psapd_descriptor),
    .option_size = sizeof(struct psapd_option),
    .host_size = sizeof(struct psapd_host) + sizeof(void *),
    .name = "validate-foreign",
};
