#include "base/workers.h"

#include <pthread.h>
#include <stdlib.h>

struct task {
    void (*work)(void *context);
    void *context;
};

struct workers {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct task *ring;
    size_t capacity;
    size_t first;
    size_t waiting;
    bool stopping;
    size_t thread_count;
    pthread_t threads[];
};

static bool take_task(struct workers *workers, struct task *task)
{
    pthread_mutex_lock(&workers->lock);
    while (workers->waiting == 0 && !workers->stopping)
        pthread_cond_wait(&workers->changed, &workers->lock);

    bool found = workers->waiting > 0;
    if (found) {
        *task = workers->ring[workers->first];
        workers->first = (workers->first + 1) % workers->capacity;
        workers->waiting--;
    }
    pthread_mutex_unlock(&workers->lock);
    return found;
}

static void *run_tasks(void *context)
{
    struct task task;

    while (take_task(context, &task))
        task.work(task.context);
    return NULL;
}

struct workers *workers_start(size_t thread_count, size_t queue_limit)
{
    struct workers *workers = calloc(1, sizeof *workers + thread_count * sizeof(pthread_t));

    if (!workers)
        return NULL;
    pthread_mutex_init(&workers->lock, NULL);
    pthread_cond_init(&workers->changed, NULL);
    workers->capacity = queue_limit;
    workers->ring = calloc(queue_limit, sizeof *workers->ring);

    while (workers->ring && workers->thread_count < thread_count &&
           pthread_create(&workers->threads[workers->thread_count], NULL, run_tasks, workers) == 0)
        workers->thread_count++;
    if (workers->thread_count == thread_count)
        return workers;
    workers_free(workers);
    return NULL;
}

bool workers_submit(struct workers *workers, void (*work)(void *context), void *context)
{
    pthread_mutex_lock(&workers->lock);

    bool accepted = !workers->stopping && workers->waiting < workers->capacity;
    if (accepted) {
        size_t place = (workers->first + workers->waiting++) % workers->capacity;

        workers->ring[place] = (struct task){work, context};
        pthread_cond_signal(&workers->changed);
    }
    pthread_mutex_unlock(&workers->lock);
    return accepted;
}

void workers_stop(struct workers *workers)
{
    if (!workers)
        return;
    pthread_mutex_lock(&workers->lock);
    workers->stopping = true;
    pthread_cond_broadcast(&workers->changed);
    pthread_mutex_unlock(&workers->lock);

    while (workers->thread_count)
        pthread_join(workers->threads[--workers->thread_count], NULL);
}

void workers_free(struct workers *workers)
{
    if (!workers)
        return;
    workers_stop(workers);
    pthread_cond_destroy(&workers->changed);
    pthread_mutex_destroy(&workers->lock);
    free(workers->ring);
    free(workers);
}
