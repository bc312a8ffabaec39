#include "identity-stir/passport.h"

#include <inttypes.h>
#include <jansson.h>
#include <sodium.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define URL_SAFE sodium_base64_VARIANT_URLSAFE_NO_PADDING
enum { JSON_LIMIT = 8192 };

/* The parts of the header's value. */
struct identity_header {
    bytes token;
    bytes info;
    bytes algorithm;
    bytes type;
};

bool passport_reject(struct passport *passport, int status, const char *format, ...)
{
    struct outcome *outcome = &passport->outcome;
    va_list arguments;

    passport->is_judged = true;
    outcome->result = status == 436 ? PSAPD_IDENTITY_UNVERIFIED : PSAPD_IDENTITY_FAILED;
    outcome->status = status;
    outcome->reason = status == 403 ? "Stale Date" : NULL;
    va_start(arguments, format);
    vsnprintf(outcome->detail, sizeof outcome->detail, format, arguments);
    va_end(arguments);
    return false;
}

size_t base64_read(bytes text, unsigned char *place, size_t capacity)
{
    bool is_original = bytes_contain(text, '+') || bytes_contain(text, '/');
    size_t size = 0;

    text = bytes_take(&text, '=');
    if (sodium_base642bin(place, capacity, text.data, text.size, NULL, &size, NULL,
                          is_original ? sodium_base64_VARIANT_ORIGINAL_NO_PADDING : URL_SAFE) != 0)
        return 0;
    return size;
}

static bytes take_item(bytes *rest, char separator)
{
    char closer = '\0';
    size_t size = 0;

    for (; size < rest->size && (closer || rest->data[size] != separator); size++) {
        char c = rest->data[size];

        if (c == closer)
            closer = '\0';
        else if (!closer && (c == '<' || c == '"'))
            closer = c == '<' ? '>' : '"';
    }

    bytes item = bytes_trim(bytes_front(*rest, size));
    *rest = bytes_after(*rest, size + 1);
    return item;
}

bytes identity_take_value(bytes *rest)
{
    return take_item(rest, ',');
}

static bytes unwrapped(bytes value)
{
    bool is_wrapped = value.size >= 2 && (*value.data == '<' || *value.data == '"');

    return is_wrapped ? bytes_front(bytes_after(value, 1), value.size - 2) : value;
}

static struct identity_header split_header(bytes value)
{
    struct identity_header header = {.token = take_item(&value, ';'),
                                     .algorithm = bytes_of("ES256")};

    while (value.size) {
        bytes parameter = take_item(&value, ';');
        bytes name = bytes_trim(bytes_take(&parameter, '='));

        parameter = unwrapped(bytes_trim(parameter));
        if (bytes_are_any_case(name, "info"))
            header.info = parameter;
        else if (bytes_are_any_case(name, "alg"))
            header.algorithm = parameter;
        else if (bytes_are_any_case(name, "ppt"))
            header.type = parameter;
    }
    return header;
}

static bool is_known_type(bytes type)
{
    return type.size == 0 || bytes_are(type, "msg") || bytes_are(type, "shaken");
}

static json_t *decode_object(bytes text)
{
    unsigned char json[JSON_LIMIT];
    size_t size = base64_read(text, json, sizeof json);

    return json_loadb((const char *)json, size, JSON_REJECT_DUPLICATES, NULL);
}

static bytes text_at(const json_t *object, const char *key)
{
    return bytes_of(json_string_value(json_object_get(object, key)));
}

static bool check_freshness(struct passport *passport, int64_t issued,
                            const struct signalling *request)
{
    if (issued >= request->received - request->freshness &&
        issued <= request->received + request->freshness)
        return true;
    return passport_reject(passport, 403,
                           "The caller's signature was not made within %" PRId64
                           " s of the call. It is replayed, or a clock is wrong.",
                           request->freshness);
}

static bool is_number_of(const char *number, const struct party *party)
{
    char uri[NUMBER_SIZE + 8];

    snprintf(uri, sizeof uri, "tel:%s", number ? number : "");
    return *party->number && strcmp(party_of_uri(uri).number, party->number) == 0;
}

static bool is_uri_of(const char *uri, const struct party *party)
{
    return *party->uri && strcmp(party_of_uri(uri).uri, party->uri) == 0;
}

/* Sets the number that the caller is named by, if any. */
static bool names_caller(const json_t *orig, const struct signalling *request,
                         struct reading *reading)
{
    const char *number = json_string_value(json_object_get(orig, "tn"));
    const struct party *party =
        is_number_of(number, &request->from) ? &request->from : &request->asserted;

    if (json_object_size(orig) != 1)
        return false;
    if (!number)
        return is_uri_of(json_string_value(json_object_get(orig, "uri")), &request->from);
    memcpy(reading->number, party->number, NUMBER_SIZE);
    return is_number_of(number, party);
}

static bool names_callee(const json_t *dest, const struct party *to)
{
    const json_t *numbers = json_object_get(dest, "tn");
    const json_t *uris = json_object_get(dest, "uri");
    bool is_named = false;

    for (size_t i = 0; i < json_array_size(numbers); i++)
        is_named |= is_number_of(json_string_value(json_array_get(numbers, i)), to);
    for (size_t i = 0; i < json_array_size(uris); i++)
        is_named |= is_uri_of(json_string_value(json_array_get(uris, i)), to);
    return is_named;
}

/* RFC 8224's own example gives it as a string. */
static int64_t issued_at(const json_t *claims)
{
    const json_t *iat = json_object_get(claims, "iat");
    double seconds =
        json_is_string(iat) ? strtod(json_string_value(iat), NULL) : json_number_value(iat);

    return seconds > 0 && seconds < 1e15 ? (int64_t)seconds : 0;
}

static bool check_claims(struct passport *passport, const json_t *claims, bytes type,
                         const struct signalling *request)
{
    const json_t *digest = bytes_are(type, "msg") ? json_object_get(claims, "msgi") : NULL;

    if (!names_caller(json_object_get(claims, "orig"), request, &passport->readings[0]))
        return passport_reject(passport, 438,
                               "The caller's signature was made for another caller.");
    if (!names_callee(json_object_get(claims, "dest"), &request->to))
        return passport_reject(passport, 438,
                               "The caller's signature was made for a call to someone else.");
    if (digest)
        snprintf(passport->body_digest, sizeof passport->body_digest, "%s",
                 json_string_length(digest) ? json_string_value(digest) : "none");
    passport->is_partly_attested =
        bytes_are(type, "shaken") && !bytes_are(text_at(claims, "attest"), "A");
    return check_freshness(passport, issued_at(claims), request);
}

static bool check_jose_header(struct passport *passport, const json_t *jose, bytes stated_type)
{
    const char *type = text_at(jose, "ppt").data;

    if (!bytes_are(text_at(jose, "alg"), "ES256"))
        return passport_reject(passport, 437, "The caller's signature is not made with ES256.");
    if (bytes_are(text_at(jose, "typ"), "passport") && !json_object_get(jose, "crit") &&
        bytes_are(text_at(jose, "x5u"), passport->info) &&
        (stated_type.size == 0 || bytes_are(stated_type, type)))
        return true;
    return passport_reject(passport, 438, "The caller's signature does not agree with its header.");
}

/* Returns whether its type is known. */
static bool read_full_form(struct passport *passport, const struct identity_header *header,
                           const struct signalling *request)
{
    bytes rest = header->token;
    json_t *jose = decode_object(bytes_take(&rest, '.'));
    json_t *claims = decode_object(bytes_take(&rest, '.'));
    bytes type = text_at(jose, "ppt");
    bool is_known = is_known_type(type);

    if (!json_is_object(jose) || !json_is_object(claims))
        passport_reject(passport, 438, "The caller's signature cannot be read.");
    else if (is_known && check_jose_header(passport, jose, header->type) &&
             check_claims(passport, claims, type, request))
        passport->readings[passport->reading_count++].signed_text =
            strndup(header->token.data, header->token.size - rest.size - 1);
    json_decref(jose);
    json_decref(claims);
    return is_known;
}

/* RFC 8225 section 9. Takes over `object`. */
static bool encode_object(json_t *object, char *place, size_t capacity)
{
    char json[JSON_LIMIT];
    size_t size = json_dumpb(object, json, sizeof json, JSON_COMPACT | JSON_SORT_KEYS);

    json_decref(object);
    return size && size <= sizeof json && sodium_base64_encoded_len(size, URL_SAFE) <= capacity &&
           sodium_bin2base64(place, capacity, (const unsigned char *)json, size, URL_SAFE);
}

/* A party as a claim names it: by "tn" or by "uri". */
struct name {
    const char *kind;
    const char *value;
};

static void add_reading(struct passport *passport, const char *jose, struct name caller,
                        struct name callee, int64_t date)
{
    struct reading *reading = &passport->readings[passport->reading_count];
    char claims[JSON_LIMIT];

    if (!*caller.value || !*callee.value)
        return;
    if (!encode_object(json_pack("{s:{s:s}, s:{s:[s]}, s:I}", "orig", caller.kind, caller.value,
                                 "dest", callee.kind, callee.value, "iat", (json_int_t)date),
                       claims, sizeof claims) ||
        asprintf(&reading->signed_text, "%s.%s", jose, claims) < 0)
        return;
    if (strcmp(caller.kind, "tn") == 0)
        memcpy(reading->number, caller.value, NUMBER_SIZE);
    passport->reading_count++;
}

static void read_compact_form(struct passport *passport, bytes type,
                              const struct signalling *request)
{
    const struct name callers[] = {
        {"uri", request->from.uri}, {"tn", request->from.number}, {"tn", request->asserted.number}};
    const struct name callees[] = {{"uri", request->to.uri}, {"tn", request->to.number}};
    const char *extension = type.size ? "msg" : NULL;
    char jose[JSON_LIMIT];

    if (!request->date) {
        passport_reject(passport, 438, "The caller's signature needs a Date header, and has none.");
        return;
    }
    if (!check_freshness(passport, request->date, request) ||
        !encode_object(json_pack("{s:s, s:s*, s:s, s:s}", "alg", "ES256", "ppt", extension, "typ",
                                 "passport", "x5u", passport->info),
                       jose, sizeof jose))
        return;
    for (size_t i = 0; i < COUNT_OF(callers); i++) {
        for (size_t j = 0; j < COUNT_OF(callees); j++)
            add_reading(passport, jose, callers[i], callees[j], request->date);
    }
}

bool passport_read(struct passport *passport, bytes value, const struct signalling *request)
{
    struct identity_header header = split_header(value);
    bytes signature = header.token;

    *passport = (struct passport){0};
    if (!is_known_type(header.type))
        return false;
    bytes_take(&signature, '.');
    bytes_take(&signature, '.');
    snprintf(passport->info, sizeof passport->info, "%.*s", BYTES_ARGS(header.info));

    if (!bytes_are(header.algorithm, "ES256"))
        passport_reject(passport, 437, "The caller's signature is not made with ES256.");
    else if (header.info.size == 0 ||
             base64_read(signature, passport->signature, SIGNATURE_SIZE) != SIGNATURE_SIZE)
        passport_reject(passport, 438, "The caller's signature cannot be read.");
    else if (bytes_begin_any_case(header.token, ".."))
        read_compact_form(passport, header.type, request);
    else
        return read_full_form(passport, &header, request);
    return true;
}

void passport_release(struct passport *passport)
{
    while (passport->reading_count)
        free(passport->readings[--passport->reading_count].signed_text);
}
