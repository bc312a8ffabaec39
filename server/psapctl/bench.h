/* The plugins that a call is inspected or sent with: the usual ones, and those of --plugin. */
#pragma once

#include "host/host.h"

struct test_bench {
    struct host host;
    struct config config;
    bool is_wait_over;
};

/* It must be released, also if this fails. */
bool bench_begin(struct test_bench *bench, struct arena *arena, struct error *error);

/* A file, or the name of a bundled plugin. */
bool bench_add_plugin(struct test_bench *bench, const char *name, struct error *error);

/* KEY=VALUE or KEY=@FILE, for the plugin that was added last. */
bool bench_add_option(struct test_bench *bench, const char *setting, struct error *error);

bool bench_start(struct test_bench *bench, struct error *error);

/* Runs the event loop until bench_end_wait() is called with the bench, unless it has been. */
void bench_wait(struct test_bench *bench);
void bench_end_wait(void *context);

void bench_release(struct test_bench *bench);
