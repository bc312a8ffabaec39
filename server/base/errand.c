#include "base/errand.h"

static void perform(void *context)
{
    struct errand *errand = context;

    errand->work(errand->context);
    errand->letter = (struct letter){.deliver = errand->done, .context = errand->context};
    loop_post(errand->loop, &errand->letter);
}

bool errand_try(struct errand *errand, struct workers *workers, struct loop *loop)
{
    errand->loop = loop;
    return workers && workers_submit(workers, perform, errand);
}

void errand_run(struct errand *errand, struct workers *workers, struct loop *loop)
{
    if (!errand_try(errand, workers, loop))
        perform(errand);
}
