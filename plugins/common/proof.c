#include "common/proof.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct errand {
    struct proof proof;
    const struct psapd_host *host;
    psapd_plugin *self;
    psapd_ticket ticket;
    void (*examine)(struct proof *proof);
    char copies[]; /* the evidence, then the claimed identity */
};

void proof_conclude(struct proof *proof, enum psapd_identity result, const char *format, ...)
{
    va_list arguments;

    proof->result = result;
    va_start(arguments, format);
    vsnprintf(proof->detail, sizeof proof->detail, format, arguments);
    va_end(arguments);
}

static void work(void *context)
{
    struct errand *errand = context;

    errand->examine(&errand->proof);
}

static void report(void *context)
{
    struct errand *errand = context;
    const struct psapd_host *host = errand->host;
    const struct proof *proof = &errand->proof;
    psapd_call *call = host->pending_call(errand->self, errand->ticket);

    if (call)
        host->add_identity(errand->self, call, proof->result,
                           proof->proves_caller ? proof->claimed : NULL, "%s", proof->detail);
    host->complete(errand->self, errand->ticket, PSAPD_CONTINUE);
    X509_STORE_free(proof->authorities);
    free(errand);
}

enum psapd_verdict proof_begin(const struct psapd_host *host, psapd_plugin *self, psapd_call *call,
                               bytes evidence, const char *claimed,
                               void (*examine)(struct proof *proof))
{
    bytes name = bytes_of(claimed);
    struct errand *errand = malloc(sizeof *errand + evidence.size + name.size + 1);

    if (!errand)
        return PSAPD_FAILED;
    *errand = (struct errand){
        .host = host, .self = self, .ticket = host->ticket(call), .examine = examine};
    errand->proof.authorities = host->state(self);
    errand->proof.evidence =
        (bytes){memcpy(errand->copies, evidence.data, evidence.size), evidence.size};
    errand->proof.claimed = memcpy(errand->copies + evidence.size, name.data, name.size + 1);
    X509_STORE_up_ref(errand->proof.authorities);
    if (host->run_on_worker(self, work, report, errand))
        return PSAPD_PENDING;
    X509_STORE_free(errand->proof.authorities);
    free(errand);
    return PSAPD_FAILED;
}

bool proof_configure(const struct psapd_host *host, psapd_plugin *self)
{
    X509_STORE *authorities = authorities_load(host, self);

    if (!authorities)
        return false;
    X509_STORE_free(host->state(self));
    host->set_state(self, authorities);
    return true;
}

void proof_release(const struct psapd_host *host, psapd_plugin *self)
{
    X509_STORE_free(host->state(self));
}
