#include "model.h"

enum {
    UNTIL_1_1 = CAP_1_0 | CAP_1_1,
    SINCE_1_1 = CAP_1_1 | CAP_1_2,
    ALL = CAP_1_0 | CAP_1_1 | CAP_1_2,
};

static const struct choice statuses[] = {
    {"Actual", ALL}, {"Exercise", ALL}, {"System", ALL}, {"Test", ALL}, {"Draft", SINCE_1_1}, {0},
};

static const struct choice message_types[] = {
    {"Alert", ALL}, {"Update", ALL}, {"Cancel", ALL}, {"Ack", ALL}, {"Error", ALL}, {0},
};

static const struct choice scopes[] = {
    {"Public", ALL},
    {"Restricted", ALL},
    {"Private", ALL},
    {0},
};

static const struct choice categories[] = {
    {"Geo", ALL},
    {"Met", ALL},
    {"Safety", ALL},
    {"Security", ALL},
    {"Rescue", ALL},
    {"Fire", ALL},
    {"Health", ALL},
    {"Env", ALL},
    {"Transport", ALL},
    {"Infra", ALL},
    {"CBRNE", SINCE_1_1},
    {"Other", ALL},
    {0},
};

static const struct choice response_types[] = {
    {"Shelter", ALL},   {"Evacuate", ALL},
    {"Prepare", ALL},   {"Execute", ALL},
    {"Avoid", CAP_1_2}, {"Monitor", ALL},
    {"Assess", ALL},    {"AllClear", CAP_1_2},
    {"None", ALL},      {0},
};

static const struct choice urgencies[] = {
    {"Immediate", ALL}, {"Expected", ALL}, {"Future", ALL}, {"Past", ALL}, {"Unknown", ALL}, {0},
};

static const struct choice severities[] = {
    {"Extreme", ALL}, {"Severe", ALL}, {"Moderate", ALL}, {"Minor", ALL}, {"Unknown", ALL}, {0},
};

static const struct choice certainties[] = {
    {"Observed", SINCE_1_1},
    {"Very Likely", CAP_1_0},
    {"Likely", ALL},
    {"Possible", ALL},
    {"Unlikely", ALL},
    {"Unknown", ALL},
    {0},
};

static const struct particle named_value[] = {
    {"valueName", ALL, ONCE, TYPE_STRING, NULL, NULL},
    {"value", ALL, ONCE, TYPE_STRING, NULL, NULL},
    {0},
};

static const struct particle resource[] = {
    {"resourceDesc", ALL, ONCE, TYPE_STRING, NULL, NULL},
    {"mimeType", UNTIL_1_1, MAYBE, TYPE_STRING, NULL, NULL},
    {"mimeType", CAP_1_2, ONCE, TYPE_STRING, NULL, NULL},
    {"size", ALL, MAYBE, TYPE_INTEGER, NULL, NULL},
    {"uri", ALL, MAYBE, TYPE_URI, NULL, NULL},
    {"derefUri", SINCE_1_1, MAYBE, TYPE_STRING, NULL, NULL},
    {"digest", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {0},
};

static const struct particle area[] = {
    {"areaDesc", ALL, ONCE, TYPE_STRING, NULL, NULL},
    {"polygon", ALL, ANY_NUMBER, TYPE_STRING, NULL, NULL},
    {"circle", ALL, ANY_NUMBER, TYPE_STRING, NULL, NULL},
    {"geocode", CAP_1_0, ANY_NUMBER, TYPE_STRING, NULL, NULL},
    {"geocode", SINCE_1_1, ANY_NUMBER, TYPE_ELEMENTS, named_value, NULL},
    {"altitude", UNTIL_1_1, MAYBE, TYPE_STRING, NULL, NULL},
    {"altitude", CAP_1_2, MAYBE, TYPE_DECIMAL, NULL, NULL},
    {"ceiling", UNTIL_1_1, MAYBE, TYPE_STRING, NULL, NULL},
    {"ceiling", CAP_1_2, MAYBE, TYPE_DECIMAL, NULL, NULL},
    {0},
};

static const struct particle info[] = {
    {"language", ALL, MAYBE, TYPE_LANGUAGE, NULL, NULL},
    {"category", CAP_1_0, ANY_NUMBER, TYPE_CHOICE, NULL, categories},
    {"category", SINCE_1_1, ONE_OR_MORE, TYPE_CHOICE, NULL, categories},
    {"event", ALL, ONCE, TYPE_STRING, NULL, NULL},
    {"responseType", SINCE_1_1, ANY_NUMBER, TYPE_CHOICE, NULL, response_types},
    {"urgency", ALL, ONCE, TYPE_CHOICE, NULL, urgencies},
    {"severity", ALL, ONCE, TYPE_CHOICE, NULL, severities},
    {"certainty", ALL, ONCE, TYPE_CHOICE, NULL, certainties},
    {"audience", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {"eventCode", CAP_1_0, ANY_NUMBER, TYPE_STRING, NULL, NULL},
    {"eventCode", SINCE_1_1, ANY_NUMBER, TYPE_ELEMENTS, named_value, NULL},
    {"effective", ALL, MAYBE, TYPE_TIME, NULL, NULL},
    {"onset", ALL, MAYBE, TYPE_TIME, NULL, NULL},
    {"expires", ALL, MAYBE, TYPE_TIME, NULL, NULL},
    {"senderName", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {"headline", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {"description", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {"instruction", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {"web", ALL, MAYBE, TYPE_URI, NULL, NULL},
    {"contact", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {"parameter", CAP_1_0, ANY_NUMBER, TYPE_STRING, NULL, NULL},
    {"parameter", SINCE_1_1, ANY_NUMBER, TYPE_ELEMENTS, named_value, NULL},
    {"resource", ALL, ANY_NUMBER, TYPE_ELEMENTS, resource, NULL},
    {"area", ALL, ANY_NUMBER, TYPE_ELEMENTS, area, NULL},
    {0},
};

static const struct particle alert[] = {
    {"identifier", ALL, ONCE, TYPE_STRING, NULL, NULL},
    {"sender", ALL, ONCE, TYPE_STRING, NULL, NULL},
    {"sent", ALL, ONCE, TYPE_TIME, NULL, NULL},
    {"status", ALL, ONCE, TYPE_CHOICE, NULL, statuses},
    {"msgType", ALL, ONCE, TYPE_CHOICE, NULL, message_types},
    {"password", CAP_1_0, MAYBE, TYPE_STRING, NULL, NULL},
    {"source", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {"scope", CAP_1_0, MAYBE, TYPE_CHOICE, NULL, scopes},
    {"scope", SINCE_1_1, ONCE, TYPE_CHOICE, NULL, scopes},
    {"restriction", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {"addresses", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {"code", ALL, ANY_NUMBER, TYPE_STRING, NULL, NULL},
    {"note", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {"references", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {"incidents", ALL, MAYBE, TYPE_STRING, NULL, NULL},
    {"info", ALL, ANY_NUMBER, TYPE_ELEMENTS, info, NULL},
    {0},
};

const struct particle alert_particle = {"alert", ALL, ONCE, TYPE_ELEMENTS, alert, NULL};
