/* identity-tls: the client certificate of the connection on which a call came. */
#include <openssl/x509v3.h>

#include "common/proof.h"

static const struct psapd_option options[] = {CA_FILE_OPTION, {0}};

/* A sound certificate for someone else is no fault: a proxy presents its own. */
static void examine(struct proof *proof)
{
    certificate_chain *chain = sk_X509_new_null();
    const char *fault = "it is damaged";

    if (chain_add_der(chain, proof->evidence))
        fault = chain_fault(proof->authorities, chain, X509_PURPOSE_SSL_CLIENT);
    proof->proves_caller = !fault && certificate_covers(sk_X509_value(chain, 0), proof->claimed);
    chain_free(chain);

    if (fault)
        proof_conclude(proof, PSAPD_IDENTITY_FAILED,
                       "The connection's certificate is not believed: %s.", fault);
    else if (proof->proves_caller)
        proof_conclude(proof, PSAPD_IDENTITY_VERIFIED,
                       "The connection's certificate proves that the caller is %s.",
                       proof->claimed);
    else
        proof_conclude(proof, PSAPD_IDENTITY_UNVERIFIED,
                       "The connection's certificate is sound, but is not the caller's.");
}

static enum psapd_verdict check(const struct psapd_host *host, psapd_plugin *self, psapd_call *call)
{
    bytes certificates = host->peer_certificates(call);

    if (certificates.size == 0)
        return PSAPD_CONTINUE;

    const char *from = host->header_uri(call, "From");
    return proof_begin(host, self, call, certificates, from ? from : host->sender(call), examine);
}

static const struct psapd_identifier identifier = {.size = sizeof identifier, .check = check};

PSAPD_PLUGIN(.name = "identity-tls",
             .summary = "Checks the client certificate of a TLS connection.", .options = options,
             .configure = proof_configure, .reconfigure = proof_configure, .release = proof_release,
             .identifier = &identifier);
