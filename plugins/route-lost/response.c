#include "response.h"

#include <libxml/parser.h>
#include <stdarg.h>
#include <stdio.h>

#include "request.h"

enum { LONGEST_KEPT = 24 * 60 * 60 };

#define EACH_ELEMENT(each, parent)                                                                 \
    for (xmlNode *each = xmlFirstElementChild(parent); each; each = xmlNextElementSibling(each))

void response_fail(struct response *response, const char *format, ...)
{
    va_list arguments;

    *response = (struct response){.failed = true};
    va_start(arguments, format);
    vsnprintf(response->detail, sizeof response->detail, format, arguments);
    va_end(arguments);
}

static bool is(const xmlNode *element, const char *name)
{
    return element && element->ns && xmlStrEqual(element->ns->href, BAD_CAST LOST_NAMESPACE) &&
           xmlStrEqual(element->name, (const xmlChar *)name);
}

/* Takes over the value. One that is too long is dropped, since half a URI is another URI. */
static void keep(char text[TEXT_SIZE], xmlChar *value)
{
    bytes trimmed = bytes_trim(bytes_of((const char *)value));

    snprintf(text, TEXT_SIZE, "%.*s",
             BYTES_ARGS(trimmed.size < TEXT_SIZE ? trimmed : bytes_of("")));
    xmlFree(value);
}

static time_t expiry_of(const xmlNode *mapping)
{
    time_t latest = time(NULL) + LONGEST_KEPT;
    char text[TEXT_SIZE];
    struct tm parts = {0};

    keep(text, xmlGetProp(mapping, BAD_CAST "expires"));
    if (strcmp(text, "NO-EXPIRATION") == 0)
        return latest;

    const char *zone = strptime(text, "%Y-%m-%dT%H:%M:%S", &parts);
    if (!zone || !strptime(zone + strspn(zone, "." DIGITS), "%z", &parts))
        return 0;

    long offset = parts.tm_gmtoff;
    time_t expires = timegm(&parts) - offset;
    return expires < latest ? expires : latest;
}

static void read_mapping(struct response *response, xmlNode *mapping)
{
    time_t expires = expiry_of(mapping);
    char source[TEXT_SIZE];

    if (response->uri_count == 0 || expires < response->expires)
        response->expires = expires;
    EACH_ELEMENT(each, mapping)
    {
        if (is(each, "displayName") && !*response->name)
            keep(response->name, xmlNodeGetContent(each));
        if (!is(each, "uri") || response->uri_count == MOST_URIS)
            continue;

        char *uri = response->uris[response->uri_count];
        keep(uri, xmlNodeGetContent(each));
        response->uri_count += bytes_begin_any_case(bytes_of(uri), "sip");
    }
    keep(source, xmlGetProp(mapping, BAD_CAST "source"));
    snprintf(response->detail, sizeof response->detail, "%.200s has a mapping for it%s.", source,
             response->uri_count ? "" : ", but with no SIP URI");
}

static void read_validation(struct response *response, xmlNode *validation)
{
    EACH_ELEMENT(each, validation)
    {
        if (is(each, "valid"))
            keep(response->valid, xmlNodeGetContent(each));
        else if (is(each, "invalid"))
            keep(response->invalid, xmlNodeGetContent(each));
        else if (is(each, "unchecked"))
            keep(response->unchecked, xmlNodeGetContent(each));
    }
}

static void quote(struct response *response, const char *verb, const xmlNode *exception)
{
    size_t used = strlen(response->detail);
    char message[TEXT_SIZE];

    keep(message, exception ? xmlGetProp(exception, BAD_CAST "message") : NULL);
    snprintf(response->detail + used, sizeof response->detail - used,
             "%sThe server %s %.40s%s%.160s", used ? " " : "", verb,
             exception ? (const char *)exception->name : "nothing", *message ? ": " : ".", message);
}

static void read_root(struct response *response, xmlNode *root)
{
    const xmlNode *first = xmlFirstElementChild(root);

    if (is(root, "redirect")) {
        keep(response->redirect, xmlGetProp(root, BAD_CAST "target"));
        return;
    }
    if (is(root, "errors")) {
        /* These speak of the question, so another place or service may well have an answer. */
        response->failed = !is(first, "notFound") && !is(first, "serviceNotImplemented") &&
                           !is(first, "locationInvalid") &&
                           !is(first, "locationProfileUnrecognized");
        quote(response, "says", first);
        return;
    }
    EACH_ELEMENT(each, root)
    {
        if (is(each, "mapping"))
            read_mapping(response, each);
        else if (is(each, "locationValidation"))
            read_validation(response, each);
        else if (is(each, "warnings"))
            quote(response, "warns of", xmlFirstElementChild(each));
    }
}

void response_read(struct response *response, bytes content)
{
    xmlDoc *document = xmlReadMemory(content.data, (int)content.size, NULL, NULL,
                                     XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    xmlNode *root = document && !document->intSubset ? xmlDocGetRootElement(document) : NULL;

    *response = (struct response){0};
    if (is(root, "findServiceResponse") || is(root, "errors") || is(root, "redirect"))
        read_root(response, root);
    else
        response_fail(response, "The server's answer is not LoST.");
    xmlFreeDoc(document);
}
