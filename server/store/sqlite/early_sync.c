#include "store/sqlite/early_sync.h"

#include <errno.h>
#include <unistd.h>

static void *keep_syncing(void *context)
{
    struct early_sync *sync = context;

    while (sync->is_wanted && !sync->failure)
        sync->failure = fdatasync(sync->descriptor) == 0 ? 0 : errno;
    return NULL;
}

void early_sync_begin(struct early_sync *sync, int descriptor)
{
    *sync = (struct early_sync){.descriptor = descriptor, .is_wanted = true};
    sync->is_running =
        descriptor >= 0 && pthread_create(&sync->thread, NULL, keep_syncing, sync) == 0;
}

int early_sync_end(struct early_sync *sync)
{
    sync->is_wanted = false;
    if (sync->is_running)
        pthread_join(sync->thread, NULL);
    return sync->failure;
}
