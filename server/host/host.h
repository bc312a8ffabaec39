/*
 * Loads plugins, and is the only part of the server that calls into them. Runs on the event loop.
 * The host and its plugins live in the configuration's arena.
 */
#pragma once

#include "base/loop.h"
#include "base/options.h"
#include "formats/call.h"

/* Of its checks, fetches, routes and notices, since the start. */
struct plugin_counters {
    int64_t uses;
    int64_t failures; /* time-outs too */
    int64_t refusals;
    int64_t microseconds;
};

/* One instance. Its tables are copies, filled up with zeros to the size that this psapd knows. */
struct plugin {
    struct host *host;
    const char *name; /* "notify-webhook:cad" */
    void *library;
    struct psapd_descriptor descriptor;
    struct psapd_transport transport;
    struct psapd_validator validator;
    struct psapd_identifier identifier;
    struct psapd_fetcher fetcher;
    struct psapd_notifier notifier;
    struct psapd_router router;
    struct options written;  /* as the file has them */
    struct options options;  /* with the overrides */
    struct arena *overrides; /* that holds those, or NULL */
    struct plugin_counters counters;
    bool configured;
    bool started;
    void *state;
    struct error failure;
};

/* Where plugins' calls to the host lead. Intake fills these in, so the host need not know it. */
struct host_intake {
    void *context;
    void (*submit)(void *context, struct plugin *transport, struct call *call, void *token);
    bool (*is_ready)(const void *context);
    const struct sender *(*find_digest_user)(void *context, struct arena *arena, const char *user);
    const char *accepted_types;
    const char *accepted_encodings;
    void (*note_shedding)(void *context);
};

struct host_checks {
    void *context;
    struct call *(*pending_call)(void *context, const struct plugin *plugin, psapd_ticket ticket);
    void (*complete)(void *context, const struct plugin *plugin, psapd_ticket ticket,
                     enum psapd_verdict verdict);
};

struct host {
    struct loop *loop;
    const char *domain;
    bool is_proxy;
    bool is_stopping;               /* so no plugin is given new work */
    _Atomic int64_t last_downgrade; /* when a request last went without TLS, or 0 */
    struct workers *workers;        /* from the start on */
    uint64_t last_serial;
    LIST_OF(struct plugin *) plugins;
    struct host_intake intake;
    struct host_checks checks;
};

/* Loads NAME.so, for the instance NAME or NAME:LABEL, from the first of `folders` that has it. */
bool host_load(struct host *host, struct arena *arena, const string_list *folders, const char *name,
               struct error *error);

/* The same from a file, under the name that the plugin gives itself. */
bool host_load_file(struct host *host, struct arena *arena, const char *path, struct error *error);

struct plugin *host_find_plugin(const struct host *host, const char *name);

/* Gives each plugin the section of its name. */
bool host_configure(struct host *host, const struct config *config, struct error *error);

/* A tool that takes no calls leaves the transports out. */
bool host_start(struct host *host, bool with_transports, struct error *error);

/* Whether every transport has answered what it took. Call it until it has. */
bool host_drain(struct host *host);

void host_release(struct host *host);

bool host_has_transport(const struct host *host);

/* Has the first transport that recognises a saved request make a call of it. */
struct call *host_read_saved(struct host *host, struct span saved);

/* Whether any identity plugin counts the call's last hop as the centre's own. */
bool host_trusts_peer(struct host *host, const struct call *call);

/* Lets the identity plugins name the certificates that they want. */
void host_prepare_checks(struct host *host, struct call *call);

/* In the order in which a call passes them. */
enum stage {
    STAGE_IDENTIFY,
    STAGE_VALIDATE,
    STAGE_COUNT,
};

/* `began` is by clock_microseconds(). */
void plugin_count_use(struct plugin *plugin, int64_t began, bool failed);

/* Puts why the plugin's last callback failed into the error, and returns false. */
bool plugin_report_failure(struct plugin *plugin, struct error *error);

bool plugin_checks_at(const struct plugin *plugin, enum stage stage);
enum psapd_verdict plugin_check(struct plugin *plugin, enum stage stage, struct call *call);
void plugin_answer(struct plugin *transport, void *token, const struct psapd_answer *answer);
