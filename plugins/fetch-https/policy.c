#include "fetch-https/policy.h"

#include <ctype.h>
#include <curl/curl.h>
#include <stdarg.h>
#include <stdio.h>

#include "fetch-https/addresses.h"
#include "fetch-https/names.h"

PSAPD_PRINTF(2) static bool refuse(char refusal[SENTENCE_SIZE], const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(refusal, SENTENCE_SIZE, format, arguments);
    va_end(arguments);
    return false;
}

void policy_refuse_address(const char *address, const char *objection, char refusal[SENTENCE_SIZE])
{
    refuse(refusal, "%s is %s, and is not in \"allow_addresses\".", address, objection);
}

static const char *rule_for(const struct psapd_host *host, psapd_plugin *self, const char *option,
                            const char *name)
{
    const char *pattern;

    for (size_t i = 0; (pattern = host->option_item(self, option, i)); i++) {
        if (pattern_matches(pattern, name))
            return pattern;
    }
    return NULL;
}

/* An address that a name leads to is checked when the connection is made. */
static bool admits_host(const struct psapd_host *host, psapd_plugin *self, const char *name,
                        char refusal[SENTENCE_SIZE])
{
    const char *denial = rule_for(host, self, "deny", name);
    bytes bare = bytes_after(bytes_of(name), name[0] == '[');
    struct in6_addr address;
    char literal[256];

    if (denial)
        return refuse(refusal, "The host %s is refused by \"deny = %s\".", name, denial);
    if (!rule_for(host, self, "allow", name))
        return refuse(refusal, "The host %s is not in \"allow\".", name);

    bare = bytes_take(&bare, ']');
    snprintf(literal, sizeof literal, "%.*s", BYTES_ARGS(bare));
    const char *objection = address_read(literal, &address)
                                ? address_objection(address, host->option(self, "allow_addresses"))
                                : NULL;
    if (objection)
        policy_refuse_address(literal, objection, refusal);
    return !objection;
}

static bool read_host(CURLU *url, struct target *target)
{
    char *name = NULL;
    bool is_sound = !curl_url_get(url, CURLUPART_HOST, &name, 0) && name_is_sound(name);
    size_t size = 0;

    for (; is_sound && name[size] && !(name[size] == '.' && !name[size + 1]); size++)
        target->host[size] = (char)tolower((unsigned char)name[size]);
    target->host[size] = '\0';
    curl_free(name);
    return is_sound;
}

/* Or a stranger could have the centre try passwords on someone's server. */
static bool drop_userinfo(CURLU *url)
{
    return !curl_url_set(url, CURLUPART_USER, NULL, 0) &&
           !curl_url_set(url, CURLUPART_PASSWORD, NULL, 0);
}

bool policy_admits(const struct psapd_host *host, psapd_plugin *self, const char *uri,
                   struct target *target, char refusal[SENTENCE_SIZE])
{
    CURLU *url = curl_url();
    bool is_admitted = false;

    target->url = NULL;
    if (!bytes_begin_any_case(bytes_of(uri), "https://"))
        refuse(refusal, "Only https: URIs are fetched.");
    else if (!url || curl_url_set(url, CURLUPART_URL, uri, 0) || !read_host(url, target) ||
             !drop_userinfo(url) || curl_url_get(url, CURLUPART_URL, &target->url, 0))
        refuse(refusal, "The URI is not well-formed, or its host is not a name in ASCII.");
    else
        is_admitted = admits_host(host, self, target->host, refusal);
    curl_url_cleanup(url);
    if (!is_admitted) {
        curl_free(target->url);
        target->url = NULL;
    }
    return is_admitted;
}

bool policy_check_options(const struct psapd_host *host, psapd_plugin *self)
{
    static const char *const lists[] = {"allow", "deny"};
    const char *pattern;

    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        for (size_t j = 0; (pattern = host->option_item(self, lists[i], j)); j++) {
            if (!pattern_is_sound(pattern))
                return host->fail(self,
                                  "\"%s\" in %s must be a name such as lis.example.org, "
                                  "*.example.org or *, with no scheme, port or path",
                                  pattern, lists[i]);
        }
    }
    return true;
}
