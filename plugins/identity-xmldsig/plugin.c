/* identity-xmldsig: an alert's own signature. Anyone can replay one, so it proves no caller. */
#include "signature.h"

static const struct psapd_option options[] = {CA_FILE_OPTION, {0}};

static bool configure(const struct psapd_host *host, psapd_plugin *self)
{
    return signature_library_init() ? proof_configure(host, self)
                                    : host->fail(self, "xmlsec1 does not start");
}

static bool is_signed(const struct psapd_host *host, const psapd_element *alert)
{
    for (const psapd_element *child = alert ? host->element_child(alert) : NULL; child;
         child = host->element_next(child)) {
        if (bytes_are(bytes_of(host->element_namespace(child)), SIGNATURE_NAMESPACE))
            return true;
    }
    return false;
}

static enum psapd_verdict check(const struct psapd_host *host, psapd_plugin *self, psapd_call *call)
{
    bytes markup = host->alert_markup(call);

    if (!is_signed(host, host->alert_element(call)))
        return PSAPD_CONTINUE;
    if (markup.size)
        return proof_begin(host, self, call, markup, host->sender(call), signature_examine);
    host->add_identity(self, call, PSAPD_IDENTITY_UNVERIFIED, NULL,
                       "The alert came inside another document, so its signature was not checked.");
    return PSAPD_CONTINUE;
}

static const struct psapd_identifier identifier = {.size = sizeof identifier, .check = check};

PSAPD_PLUGIN(.name = "identity-xmldsig", .summary = "Checks the XML signature of an alert.",
             .options = options, .configure = configure, .reconfigure = proof_configure,
             .release = proof_release, .identifier = &identifier);
