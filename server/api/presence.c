#include "api/presence.h"

#include "base/clock.h"
#include "base/text.h"

struct sighting {
    const char *user;
    int64_t time;
};

struct presence {
    struct arena *arena;
    pthread_mutex_t lock;
    LIST_OF(struct sighting) sightings;
};

struct presence *presence_new(void)
{
    struct arena *arena = arena_new();
    struct presence *presence = arena ? arena_alloc(arena, sizeof *presence) : NULL;

    if (!presence) {
        arena_free(arena);
        return NULL;
    }
    presence->arena = arena;
    pthread_mutex_init(&presence->lock, NULL);
    return presence;
}

void presence_free(struct presence *presence)
{
    if (!presence)
        return;
    pthread_mutex_destroy(&presence->lock);
    arena_free(presence->arena);
}

static struct sighting *find_sighting(struct presence *presence, const char *user)
{
    for (size_t i = 0; i < presence->sightings.count; i++) {
        if (text_equal(presence->sightings.items[i].user, user))
            return &presence->sightings.items[i];
    }
    return NULL;
}

void presence_note(struct presence *presence, const char *user)
{
    pthread_mutex_lock(&presence->lock);

    struct sighting *known = find_sighting(presence, user);
    if (known)
        known->time = clock_monotonic();
    else
        LIST_ADD(
            presence->arena, &presence->sightings,
            ((struct sighting){arena_copy(presence->arena, span_of(user)), clock_monotonic()}));
    pthread_mutex_unlock(&presence->lock);
}

int64_t presence_last_seen(struct presence *presence, const char *user)
{
    pthread_mutex_lock(&presence->lock);

    const struct sighting *known = find_sighting(presence, user);
    int64_t time = known ? known->time : 0;
    pthread_mutex_unlock(&presence->lock);
    return time;
}
