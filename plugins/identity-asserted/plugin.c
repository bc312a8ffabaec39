/* identity-asserted: believes P-Asserted-Identity (RFC 3325), and only from the centre's own peers.
 */
#include <psapd/plugin.h>

static const struct psapd_option options[] = {
    {.name = "trusted_peers",
     .type = PSAPD_NETWORKS,
     .live = true,
     .help = "The proxies whose word on who is calling is believed."},
    {0},
};

static bool trusts_peer(const struct psapd_host *host, psapd_plugin *self, const psapd_call *call)
{
    return host->peer_is_in(self, call, "trusted_peers");
}

static enum psapd_verdict check(const struct psapd_host *host, psapd_plugin *self, psapd_call *call)
{
    const char *caller = host->header_uri(call, "P-Asserted-Identity");

    if (caller && trusts_peer(host, self, call))
        host->add_identity(self, call, PSAPD_IDENTITY_ASSERTED, caller,
                           "A trusted proxy says that the caller is %s.", caller);
    else if (caller)
        host->add_identity(self, call, PSAPD_IDENTITY_UNVERIFIED, NULL,
                           "The call asserts an identity, but did not come from a trusted proxy.");
    return PSAPD_CONTINUE;
}

static const struct psapd_identifier identifier = {
    .size = sizeof identifier, .check = check, .trusts_peer = trusts_peer};

PSAPD_PLUGIN(.name = "identity-asserted",
             .summary = "Believes what trusted proxies say of who is calling.", .options = options,
             .identifier = &identifier);
