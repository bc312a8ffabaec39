#include "fields.h"

#include <osipparser2/osip_parser.h>
#include <stdio.h>
#include <stdlib.h>

#define URI_CHARACTERS LETTERS DIGITS "-._~:/?[]@!$&'()*+,;=%"

enum { FIELD_LIMIT = 4096 };

void fields_init(void)
{
    parser_init();
    osip_trace_initialize(TRACE_LEVEL0, stderr); /* no level, or it writes to standard output */
}

/* The place of the first `wanted` outside quotes and angle brackets, or the size. */
static size_t index_outside_quotes(bytes field, char wanted)
{
    bool quoted = false;
    bool bracketed = false;

    for (size_t i = 0; i < field.size; i++) {
        char c = field.data[i];

        if (c == wanted && !quoted && !bracketed)
            return i;
        if (quoted && c == '\\')
            i++;
        else if (c == '"' && !bracketed)
            quoted = !quoted;
        else if ((c == '<' || c == '>') && !quoted)
            bracketed = c == '<';
    }
    return field.size;
}

bytes field_take(bytes *rest, char separator)
{
    size_t end = index_outside_quotes(*rest, separator);
    bytes item = bytes_trim(bytes_front(*rest, end));

    *rest = bytes_after(*rest, end + 1);
    return item;
}

/* libosip2 takes C strings, and a quoted string may hold a NUL. */
static bool copy_field(char copy[FIELD_LIMIT], bytes field)
{
    if (field.size == 0 || field.size >= FIELD_LIMIT)
        return false;
    for (size_t i = 0; i < field.size; i++)
        copy[i] = (char)(field.data[i] ? field.data[i] : '?');
    copy[field.size] = '\0';
    return true;
}

/* RFC 8876's Figure 4 has "SIP/2.0/TCP sip:host", which would read as the host "sip". */
static bool remove_scheme(char *via)
{
    char *scheme = strcasestr(via, " sip:");

    if (!scheme || scheme > via + strcspn(via, ";") || !scheme[5 + strspn(scheme + 5, DIGITS)] ||
        scheme[5 + strspn(scheme + 5, DIGITS)] == ';')
        return false;
    memmove(scheme + 1, scheme + 5, strlen(scheme + 5) + 1);
    return true;
}

struct via via_read_top(const struct message *message)
{
    bytes values = message_header(message, "Via");
    struct via via = {.text = field_take(&values, ',')};
    osip_generic_param_t *rport = NULL;
    osip_via_t *parsed;
    char copy[FIELD_LIMIT];

    if (!copy_field(copy, via.text) || osip_via_init(&parsed) != 0)
        return via;
    via.was_mended = remove_scheme(copy);
    via.is_readable = osip_via_parse(parsed, copy) == 0 && parsed->host;
    if (via.is_readable) {
        long port = parsed->port ? strtol(parsed->port, NULL, 10) : 0;

        snprintf(via.host, sizeof via.host, "%s", parsed->host);
        via.port = port > 0 && port <= UINT16_MAX ? (uint16_t)port : 0;
        via.has_rport = osip_via_param_get_byname(parsed, (char *)"rport", &rport) == 0;
    }
    osip_via_free(parsed);
    return via;
}

static bytes uri_within(bytes address)
{
    size_t bracket = index_outside_quotes(address, '<');

    /* A display name whose quote is never closed hides the bracket. */
    if (bracket == address.size)
        bracket = bytes_index(address, '<');
    if (bracket == address.size)
        return address;
    address = bytes_after(address, bracket + 1);
    return bytes_trim(bytes_take(&address, '>'));
}

struct party party_read(bytes field)
{
    bytes parameters = field;
    struct party party = {.uri = uri_within(field_take(&parameters, ';'))};

    while (parameters.size) {
        bytes parameter = field_take(&parameters, ';');

        party.has_tag |= bytes_are_any_case(bytes_trim(bytes_take(&parameter, '=')), "tag");
    }
    return party;
}

bool party_is_readable(bytes field)
{
    osip_from_t *parsed;
    char copy[FIELD_LIMIT];

    if (!copy_field(copy, field) || osip_from_init(&parsed) != 0)
        return false;

    bool is_readable = osip_from_parse(parsed, copy) == 0 && parsed->url;
    osip_from_free(parsed);
    return is_readable;
}

bool is_uri(const char *text)
{
    osip_uri_t *uri;

    if (text[strspn(text, URI_CHARACTERS)] || osip_uri_init(&uri) != 0)
        return false;

    bool parsed = osip_uri_parse(uri, text) == 0;
    osip_uri_free(uri);
    return parsed;
}
