#include "fetch-https/names.h"

#include <arpa/inet.h>
#include <stdio.h>

#include "common/bytes.h"

enum { NAME_LIMIT = 253 };

static bytes without_root(const char *name)
{
    bytes view = bytes_of(name);

    return view.size && name[view.size - 1] == '.' ? bytes_front(view, view.size - 1) : view;
}

static bool read_ipv6(const char *name, struct in6_addr *address)
{
    char inner[INET6_ADDRSTRLEN];
    size_t size = strlen(name);

    if (size < 3 || size - 2 >= sizeof inner || name[0] != '[' || name[size - 1] != ']')
        return false;
    snprintf(inner, sizeof inner, "%.*s", (int)size - 2, name + 1);
    return inet_pton(AF_INET6, inner, address) == 1;
}

/* Other letters would be mapped to ASCII only after the rules had seen the name. */
static bool has_sound_labels(const char *name)
{
    bytes labels = without_root(name);

    return labels.size && labels.size <= NAME_LIMIT && name[0] != '.' && !strstr(name, "..") &&
           bytes_run(labels, LETTERS DIGITS "-_.") == labels.size;
}

bool name_is_sound(const char *name)
{
    struct in6_addr address;

    return has_sound_labels(name) || read_ipv6(name, &address);
}

bool pattern_is_sound(const char *pattern)
{
    if (strncmp(pattern, "*.", 2) == 0)
        return has_sound_labels(pattern + 2);
    return strcmp(pattern, "*") == 0 || name_is_sound(pattern);
}

bool pattern_matches(const char *pattern, const char *name)
{
    bytes wanted = without_root(pattern);
    bytes given = without_root(name);
    struct in6_addr first;
    struct in6_addr second;

    if (read_ipv6(pattern, &first))
        return read_ipv6(name, &second) && memcmp(&first, &second, sizeof first) == 0;
    if (pattern[0] == '*') {
        wanted = bytes_after(wanted, 1);
        if (given.size <= wanted.size)
            return false;
        given = bytes_after(given, given.size - wanted.size);
    }
    return given.size == wanted.size && strncasecmp(given.data, wanted.data, given.size) == 0;
}
