/* Idle callers on one port must not use up the descriptors that all of the server needs. */
#pragma once

#include <stddef.h>
#include <sys/resource.h>

/* `wanted` connections, or fewer if that is more than one in `share` of the process's descriptors.
 */
static inline size_t connections_allowed(size_t wanted, size_t share)
{
    struct rlimit descriptors;

    if (getrlimit(RLIMIT_NOFILE, &descriptors) != 0 || descriptors.rlim_cur / share > wanted)
        return wanted;
    return descriptors.rlim_cur / share;
}
