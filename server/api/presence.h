/*
 * Who is at a console: whoever has an event stream open, or has just made a request. Any thread may
 * call these. Times are monotonic.
 */
#pragma once

#include <stdint.h>

struct presence;

struct presence *presence_new(void);
void presence_free(struct presence *presence);

void presence_note(struct presence *presence, const char *user);

/* 0 for one who has not been seen. */
int64_t presence_last_seen(struct presence *presence, const char *user);
