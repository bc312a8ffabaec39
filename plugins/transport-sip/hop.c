#include "hop.h"

#include <osipparser2/osip_parser.h>
#include <stdio.h>
#include <stdlib.h>

#include "fields.h"

const char *protocol_name(enum protocol protocol)
{
    static const char *const names[] = {[UDP] = "UDP", [TCP] = "TCP", [TLS] = "TLS"};

    return names[protocol];
}

static bool read_protocol(struct hop *hop, osip_uri_t *uri)
{
    osip_uri_param_t *parameter = NULL;

    osip_uri_uparam_get_byname(uri, (char *)"transport", &parameter);
    if (!parameter)
        return true;
    for (enum protocol each = UDP; each <= TLS; each++) {
        if (bytes_are_any_case(bytes_of(parameter->gvalue), protocol_name(each))) {
            hop->protocol = hop->is_secure ? TLS : each;
            return !hop->is_secure || each != UDP;
        }
    }
    return false;
}

static bool read_parts(struct hop *hop, osip_uri_t *uri)
{
    osip_uri_param_t *loose = NULL;
    bytes host = bytes_of(uri->host);
    bytes digits = bytes_of(uri->port);
    long port = uri->port ? strtol(uri->port, NULL, 10) : 0;

    if (host.size == 0 || host.size >= sizeof hop->host ||
        bytes_run(host, LETTERS DIGITS ".-_:") < host.size)
        return false;
    if (uri->port && (bytes_run(digits, DIGITS) < digits.size || port < 1 || port > UINT16_MAX))
        return false;
    snprintf(hop->host, sizeof hop->host, "%s", uri->host);
    hop->port = (uint16_t)port;
    hop->routes_loosely = osip_uri_uparam_get_byname(uri, (char *)"lr", &loose) == 0;
    return read_protocol(hop, uri);
}

bool hop_read(struct hop *hop, bytes uri)
{
    osip_uri_t *parsed;

    uri = bytes_take(&uri, '?');
    *hop = (struct hop){.is_secure = bytes_begin_any_case(uri, "sips:")};
    if (uri.size >= sizeof hop->uri || !(hop->is_secure || bytes_begin_any_case(uri, "sip:")))
        return false;
    memcpy(hop->uri, uri.data, uri.size);
    if (!is_uri(hop->uri) || osip_uri_init(&parsed) != 0)
        return false;

    bool is_read = osip_uri_parse(parsed, hop->uri) == 0 && read_parts(hop, parsed);
    osip_uri_free(parsed);
    return is_read;
}
