/*
 * CAP 1.0, 1.1 and 1.2, read for what the sender meant: in any order, with any prefix or
 * namespace, in any letter case. Judging the form is the plugin validate-cap's job.
 *
 * Texts are trimmed, and NULL if absent; times are 0 if absent or unreadable. An enumeration has
 * its standard spelling, or the sender's own if it is none of the standard's values.
 */
#pragma once

#include "formats/document.h"
#include "formats/location.h"
#include "formats/xml.h"

struct cap_resource {
    const char *description;
    const char *media_type;
    const char *uri;
    const char *digest;
    double size;         /* as stated, or NAN */
    struct span content; /* empty unless it is embedded */
    size_t number;       /* counts the alert's embedded resources from 1; else 0 */
};

struct cap_area {
    const char *description;
    string_list polygons;
    string_list circles;
    pair_list geocodes;
    double altitude; /* in metres, or NAN */
    double ceiling;
};

struct cap_info {
    const char *language;
    string_list categories;
    const char *event;
    string_list response_types;
    const char *urgency;
    const char *severity;
    const char *certainty;
    const char *audience;
    pair_list event_codes;
    int64_t effective;
    int64_t onset;
    int64_t expires;
    const char *sender_name;
    const char *headline;
    const char *description;
    const char *instruction;
    const char *web;
    const char *contact;
    pair_list parameters;
    LIST_OF(struct cap_resource) resources;
    LIST_OF(struct cap_area) areas;
};

struct cap_reference {
    const char *sender; /* NULL if only an identifier was given */
    const char *identifier;
    int64_t sent;
};

struct alert {
    const struct xml_element *element;
    struct span markup;       /* if it is a well-formed document of its own */
    struct original original; /* that holds it */
    bool salvaged;            /* from XML that is not well-formed */

    const char *version; /* NULL if the namespace does not say */
    const char *identifier;
    const char *sender;
    int64_t sent;
    const char *status;
    const char *msg_type;
    const char *source;
    const char *scope;
    const char *restriction;
    string_list addresses;
    string_list codes;
    const char *note;
    LIST_OF(struct cap_reference) references;
    string_list incidents;
    LIST_OF(struct cap_info) infos;

    location_list locations; /* of the areas */
    size_t embedded_count;
    size_t *item_count; /* of all the request's alerts, towards CAP_ITEM_LIMIT */
};

/* The values of the standard. Each table ends with NULL. */
extern const char *const cap_categories[];
extern const char *const cap_urgencies[];
extern const char *const cap_severities[];
extern const char *const cap_certainties[];

/* Whether the element is an alert. An <alert> that holds no element of CAP's is not. */
bool cap_is_alert(const struct xml_element *element);

/* NULL only if memory is short. */
struct alert *cap_read(struct findings *findings, const struct xml_element *element, bool salvaged,
                       size_t *item_count);

/* Whether any info block gives an event, a category, a headline or a description. */
bool alert_says_what_happened(const struct alert *alert);

/* An Update, a Cancel, an Ack or an Error, which has its purpose from the alert that it follows. */
bool alert_follows_another(const struct alert *alert);

const char *alert_parameter(const struct alert *alert, const char *name);
