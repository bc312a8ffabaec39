#include "identity-stir/party.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/bytes.h"

#define UNRESERVED LETTERS DIGITS "-._~"

static bytes take_until_any(bytes *rest, const char *separators)
{
    size_t size = 0;

    while (size < rest->size && !strchr(separators, rest->data[size]))
        size++;

    bytes front = bytes_front(*rest, size);
    *rest = bytes_after(*rest, size);
    return front;
}

/* Section 8.3. Whether a string of digits is meant as a number is for the signature to show. */
static void read_number(bytes text, char number[NUMBER_SIZE])
{
    size_t size = 0;

    text = bytes_take(&text, ';');
    if (text.size >= NUMBER_SIZE || bytes_run(text, DIGITS "+#*-.()") < text.size)
        return;
    for (size_t i = 0; i < text.size; i++) {
        if (strchr(DIGITS "#*", text.data[i]))
            number[size++] = text.data[i];
    }
}

/* Section 8.5: lower case, and no escape for a character that needs none. */
static void normalise(char *uri)
{
    char *end = uri;

    for (const char *c = uri; *c; c++) {
        bool is_escape =
            *c == '%' && isxdigit((unsigned char)c[1]) && isxdigit((unsigned char)c[2]);
        char meant = (char)(is_escape ? strtol((char[]){c[1], c[2], '\0'}, NULL, 16) : 0);

        if (meant && strchr(UNRESERVED, meant))
            c += 2;
        else
            meant = *c;
        *end++ = (char)tolower((unsigned char)meant);
    }
    *end = '\0';
}

static void read_sip_uri(bytes scheme, bytes rest, struct party *party)
{
    bytes userinfo = bytes_contain(rest, '@') ? bytes_take(&rest, '@') : bytes_of("");
    bytes user = bytes_take(&userinfo, ':');
    bytes host = take_until_any(&rest, bytes_begin_any_case(rest, "[") ? "]" : ":;?");

    host.size += bytes_begin_any_case(rest, "]");
    read_number(user, party->number);
    snprintf(party->uri, sizeof party->uri, "%.*s:%.*s%s%.*s", BYTES_ARGS(scheme), BYTES_ARGS(user),
             user.size ? "@" : "", BYTES_ARGS(host));
}

struct party party_of_uri(const char *uri)
{
    struct party party = {0};
    bytes rest = bytes_of(uri);

    if (rest.size == 0 || rest.size >= URI_SIZE)
        return party;

    bytes scheme = bytes_take(&rest, ':');
    if (bytes_are_any_case(scheme, "tel"))
        read_number(rest, party.number);
    else if (bytes_are_any_case(scheme, "sip") || bytes_are_any_case(scheme, "sips"))
        read_sip_uri(scheme, rest, &party);
    else if (bytes_run(scheme, DIGITS) == bytes_of(uri).size)
        read_number(scheme, party.number); /* "To: 112", as in RFC 8876's Figure 4 */
    else
        snprintf(party.uri, sizeof party.uri, "%s", uri);
    normalise(party.uri);
    return party;
}
