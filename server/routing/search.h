/*
 * Finds who serves a call, one route at a time, so that nothing is asked before it is needed.
 * The most precise location goes first; for it, each plugin in order; for that, the service and
 * then those above it. Runs on the event loop.
 */
#pragma once

#include "host/routers.h"

struct route {
    const char *uri;
    const char *name; /* or NULL */
};

/* One question and its answer, for those who ask why. */
struct search_step {
    const char *plugin;
    const char *service;
    const struct location *location;
    struct route_answer answer;
};

struct route_search {
    struct host *host;
    struct arena *arena;
    int64_t timeout; /* for one answer */
    bool wants_validation;

    LIST_OF(struct search_step) steps;
    LIST_OF(struct route) routes; /* all that have been found */

    LIST_OF(const struct location *) places;
    string_list services;
    size_t place;
    size_t plugin;
    size_t service;
    string_list failed; /* plugins, which are not asked again */
    int64_t deadline;
    struct route_question question;
    size_t known;
    void (*done)(void *context);
    void *context;
};

/* The first four members are set. `target` is the URI that was called. */
void search_begin(struct route_search *search, const location_list *locations, const char *target);

/* Adds to `routes` if it can, by the deadline. `done` may be called before this returns. */
void search_more(struct route_search *search, int64_t deadline, void (*done)(void *context),
                 void *context);

/* The target if it is a service URN, and else that for any emergency. */
const char *service_of(const char *target);

json_t *search_steps_json(const struct route_search *search);
