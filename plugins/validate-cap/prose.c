#include "prose.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "values.h"

struct point {
    double lat;
    double lon;
};

static void check_not_empty(struct review *review, const psapd_element *parent, const char *name)
{
    const psapd_element *element = child_named(review, parent, name);

    if (element && text_of(review, element).size == 0)
        report(review, FAULT_EMPTY, "<%s> is empty, but CAP requires a value. Fill it in.", name);
}

static void check_name(struct review *review, const char *name)
{
    bytes text = text_of(review, child_named(review, review->alert, name));

    check_not_empty(review, review->alert, name);
    for (const char *c = " \t\n,<&"; *c; c++) {
        if (bytes_contain(text, *c)) {
            report(review, FAULT_CHARACTERS,
                   "<%s> has a space, a comma, < or &, so no later alert can refer to it. Remove "
                   "them.",
                   name);
            return;
        }
    }
}

static bool is_reference(const struct review *review, bytes text)
{
    if (review->version == CAP_1_0)
        return bytes_take(&text, '/').size && text.size;

    bytes sender = bytes_take(&text, ',');
    bytes identifier = bytes_take(&text, ',');
    return sender.size && identifier.size && is_date_time(text);
}

static void check_references(struct review *review)
{
    static const char *const followers[] = {"Update", "Cancel", "Ack", "Error"};
    bytes type = text_of(review, child_named(review, review->alert, "msgType"));
    bytes references = text_of(review, child_named(review, review->alert, "references"));

    for (size_t i = 0; references.size == 0 && i < COUNT_OF(followers); i++) {
        if (bytes_are_any_case(type, followers[i]))
            report(review, FAULT_REFERENCES,
                   "The %s does not say which alert it follows. Name that alert in <references>.",
                   followers[i]);
    }
    for (bytes reference; (reference = bytes_take_word(&references)).size;) {
        if (!is_reference(review, reference)) {
            report(review, FAULT_REFERENCES,
                   "The reference \"%.*s\" is malformed. Write %s, with spaces only between "
                   "references.",
                   QUOTED_ARGS(reference),
                   review->version == CAP_1_0 ? "identifier/sender" : "sender,identifier,sent");
            return;
        }
    }
}

static bool read_number(bytes text, double *number)
{
    char digits[64];

    snprintf(digits, sizeof digits, "%.*s", BYTES_ARGS(bytes_front(text, sizeof digits - 1)));
    *number = strtod(digits, NULL);
    return is_decimal(text);
}

static bool read_point(struct review *review, bytes text, struct point *point)
{
    bytes lon = text;
    bytes lat = bytes_take(&lon, ',');

    if (!read_number(lat, &point->lat) || !read_number(lon, &point->lon))
        return false;
    if (fabs(point->lat) > 90 || fabs(point->lon) > 180)
        report(review, FAULT_RANGE,
               "The point %.*s is out of range. Give the latitude, up to 90, then the longitude, "
               "up to 180.",
               QUOTED_ARGS(text));
    return true;
}

static void check_polygon(struct review *review, bytes text)
{
    struct point first = {0};
    struct point last = {0};
    size_t count = 0;

    for (bytes word; (word = bytes_take_word(&text)).size;) {
        if (!read_point(review, word, &last)) {
            report(review, FAULT_POLYGON,
                   "A polygon has the point \"%.*s\". Write latitude,longitude, with spaces only "
                   "between points.",
                   QUOTED_ARGS(word));
            return;
        }
        if (count++ == 0)
            first = last;
    }
    if (count < 4)
        report(review, FAULT_POLYGON,
               "A polygon has %zu points. Give at least four, or leave it out.", count);
    else if (first.lat != last.lat || first.lon != last.lon)
        report(review, FAULT_POLYGON,
               "A polygon is not closed. Repeat its first point at the end.");
}

static void check_circle(struct review *review, bytes text)
{
    bytes rest = text;
    struct point centre;
    double radius;

    if (!read_point(review, bytes_take_word(&rest), &centre) ||
        !read_number(bytes_trim(rest), &radius) || radius < 0)
        report(review, FAULT_CIRCLE,
               "The circle \"%.*s\" is malformed. Write latitude,longitude, a space, and the "
               "radius in kilometres.",
               QUOTED_ARGS(text));
}

static void check_area(struct review *review, const psapd_element *area)
{
    bool has_shape = false;

    EACH_CHILD (child, review, area) {
        if (element_is(review, child, "polygon"))
            check_polygon(review, text_of(review, child));
        else if (element_is(review, child, "circle"))
            check_circle(review, text_of(review, child));
        else
            continue;
        has_shape = true;
    }
    if (child_named(review, area, "ceiling") && !child_named(review, area, "altitude"))
        report(review, FAULT_CEILING,
               "An area has a <ceiling> but no <altitude>. Give both, or neither.");
    if (has_shape && !review->host->header(review->call, "Geolocation", 0))
        report(review, FAULT_AREA,
               "The place is given only as a CAP area, by which no call is routed. "
               "Also send it as a PIDF-LO, named in a Geolocation header.");
}

static void check_resource(struct review *review, const psapd_element *resource)
{
    bytes embedded = text_of(review, child_named(review, resource, "derefUri"));

    if (bytes_run(embedded, LETTERS DIGITS "+/= \t\r\n") != embedded.size)
        report(review, FAULT_RESOURCE,
               "A resource's <derefUri> is not base64. Put the encoded file there, and a link in "
               "<uri>.");
}

static void check_info(struct review *review, const psapd_element *info)
{
    check_not_empty(review, info, "event");
    EACH_CHILD (child, review, info) {
        if (element_is(review, child, "area"))
            check_area(review, child);
        else if (element_is(review, child, "resource"))
            check_resource(review, child);
    }
}

/* Another sender than the caller is allowed. The caller's own address less its scheme is a slip. */
static void check_sender(struct review *review)
{
    bytes sender = text_of(review, child_named(review, review->alert, "sender"));
    bytes from = bytes_of(review->host->header(review->call, "From", 0));

    bytes_take(&from, ':');
    from = bytes_take(&from, '>');
    from = bytes_take(&from, ';');
    if (sender.size && sender.size == from.size && memcmp(sender.data, from.data, from.size) == 0)
        report(review, FAULT_SENDER,
               "<sender> is the caller's address without its scheme. Give the whole SIP URI.");
}

static void check_profile(struct review *review)
{
    if (text_of(review, child_named(review, review->alert, "incidents")).size == 0)
        report(review, FAULT_INCIDENTS,
               "The alert has no <incidents>, which RFC 8876 requires. "
               "Give each event an identifier there.");
    if (text_of(review, child_named(review, review->alert, "addresses")).size)
        report(review, FAULT_ADDRESSES,
               "RFC 8876 does not use <addresses>, since SIP routes the call. Leave it out.");
    check_sender(review);
}

void prose_check(struct review *review)
{
    bytes scope = text_of(review, child_named(review, review->alert, "scope"));

    check_name(review, "identifier");
    check_name(review, "sender");
    check_references(review);

    /* CAP also wants <addresses> with the scope Private, but RFC 8876 lifts that. */
    if (bytes_are_any_case(scope, "Restricted") &&
        text_of(review, child_named(review, review->alert, "restriction")).size == 0)
        report(review, FAULT_RESTRICTION,
               "The scope is Restricted, but no rule is given. Add a <restriction>.");
    EACH_CHILD (child, review, review->alert) {
        if (element_is(review, child, "info"))
            check_info(review, child);
    }
    check_profile(review);
}
