#include "formats/sender.h"

#include <math.h>
#include <openssl/evp.h>
#include <string.h>

#include "base/text.h"
#include "formats/civic.h"

enum { LINE_LIMIT = 256, NOTES_LIMIT = 4000, CONTACT_LIMIT = 20 };

struct editor {
    struct arena *arena;
    struct error *error;
};

struct sender sender_blank(void)
{
    return (struct sender){.position = {NAN, NAN}, .radius = NAN};
}

static pair_list copy_pairs(struct arena *arena, const pair_list *pairs)
{
    pair_list copy = {0};

    for (size_t i = 0; i < pairs->count; i++) {
        struct pair pair = {text_keep(arena, span_of(pairs->items[i].name)),
                            text_keep(arena, span_of(pairs->items[i].value))};

        LIST_ADD(arena, &copy, pair);
    }
    return copy;
}

struct sender sender_copy(struct arena *arena, const struct sender *sender)
{
    struct sender copy = *sender;
    const char **texts[] = {&copy.identity,    &copy.name,       &copy.address,      &copy.notes,
                            &copy.secret.user, &copy.secret.md5, &copy.secret.sha256};

    for (size_t i = 0; i < COUNT_OF(texts); i++)
        *texts[i] = text_keep(arena, span_of(*texts[i]));
    copy.contacts = copy_pairs(arena, &sender->contacts);
    copy.civic = copy_pairs(arena, &sender->civic);
    return copy;
}

const char *identity_key(struct arena *arena, const char *identity)
{
    struct span rest = span_of(identity);
    struct buffer key = {0};

    if (span_take_prefix(&rest, "sip:") || span_take_prefix(&rest, "sips:"))
        buffer_add_text(&key, "sip:");
    else if (!span_find_byte(rest, '@'))
        return rest.data;
    if (span_find_byte(rest, '@')) {
        buffer_add(&key, span_take_until(&rest, '@'));
        buffer_add_byte(&key, '@');
    }
    for (size_t i = 0; i < rest.size && rest.data[i] != ';'; i++)
        buffer_add_byte(&key, ascii_lower(rest.data[i]));
    return buffer_move(&key, arena).data;
}

bool sender_site(struct arena *arena, const struct sender *sender, struct location *site)
{
    *site = location_blank(LOCATION_FROM_REGISTRY);
    site->centre = sender->position;
    site->dimensions[RADIUS] = sender->radius;
    site->civic = sender->civic;
    site->address = sender->address ? sender->address : civic_line(arena, &sender->civic);
    site->shape = isnan(site->centre.lat) ? SHAPE_CIVIC
                  : isnan(sender->radius) ? SHAPE_POINT
                                          : SHAPE_CIRCLE;
    return site->address || location_has_position(site);
}

static bool edit_text(struct editor editor, const json_t *object, const char *name, size_t limit,
                      const char **text)
{
    const json_t *member = json_object_get(object, name);

    if (!member)
        return true;
    if (!json_is_null(member) && (!json_is_string(member) || json_string_length(member) > limit))
        return error_set(editor.error, "\"%s\" must be text of at most %zu bytes.", name, limit);
    *text = text_keep(editor.arena, span_of(json_string_value(member)));
    return true;
}

static bool edit_number(struct editor editor, const json_t *object, const char *name, double lowest,
                        double highest, double *number)
{
    const json_t *member = json_object_get(object, name);

    if (!member)
        return true;
    *number = json_is_number(member) ? json_number_value(member) : NAN;
    return json_is_null(member) || (*number >= lowest && *number <= highest) ||
           error_set(editor.error, "\"%s\" must be a number from %.0f to %.0f.", name, lowest,
                     highest);
}

static bool edit_contacts(struct editor editor, const json_t *array, pair_list *contacts)
{
    if (!array)
        return true;
    if (!json_is_null(array) && (!json_is_array(array) || json_array_size(array) > CONTACT_LIMIT))
        return error_set(editor.error, "\"contacts\" must be a list of at most %d.", CONTACT_LIMIT);

    *contacts = (pair_list){0};
    for (size_t i = 0; i < json_array_size(array); i++) {
        struct pair contact = {0};

        if (!edit_text(editor, json_array_get(array, i), "name", LINE_LIMIT, &contact.name) ||
            !edit_text(editor, json_array_get(array, i), "phone", LINE_LIMIT, &contact.value))
            return false;
        if (!contact.name && !contact.value)
            return error_set(editor.error, "A contact needs a \"name\" or a \"phone\".");
        LIST_ADD(editor.arena, contacts, contact);
    }
    return true;
}

static const char *hash_hex(struct arena *arena, const EVP_MD *algorithm, const char *text)
{
    unsigned char hash[EVP_MAX_MD_SIZE];
    unsigned size = 0;
    struct buffer hex = {0};

    EVP_Digest(text, strlen(text), hash, &size, algorithm, NULL);
    for (unsigned i = 0; i < size; i++)
        buffer_format(&hex, "%02x", hash[i]);
    return text_keep(arena, buffer_move(&hex, arena));
}

static bool edit_secret(struct editor editor, const json_t *credential, const char *realm,
                        struct digest_secret *secret)
{
    const char *password = json_string_value(json_object_get(credential, "password"));

    if (!credential)
        return true;
    *secret = (struct digest_secret){0};
    if (json_is_null(credential))
        return true;
    if (!edit_text(editor, credential, "username", LINE_LIMIT, &secret->user))
        return false;
    if (!secret->user || !password || !*password || strpbrk(secret->user, "\"\\"))
        return error_set(editor.error,
                         "A credential needs a \"username\" without quotes, and a \"password\".");

    const char *a1 = arena_format(editor.arena, "%s:%s:%s", secret->user, realm, password);
    secret->md5 = hash_hex(editor.arena, EVP_md5(), a1);
    secret->sha256 = hash_hex(editor.arena, EVP_sha256(), a1);
    return true;
}

/* A misspelt "latitude" that was passed over would register a site with no place. */
static bool check_names(const json_t *changes, struct error *error)
{
    static const char *const names[] = {"id",    "identity",   "name",    "lat",
                                        "lon",   "radius_m",   "address", "contacts",
                                        "notes", "credential", "civic"};
    const char *key;
    json_t *value;

    json_object_foreach ((json_t *)changes, key, value) {
        struct nearest nearest = {0};

        for (size_t i = 0; i < COUNT_OF(names); i++)
            nearest_offer(&nearest, key, names[i]);
        if (!text_equal(nearest.name, key))
            return error_set(error, "A sender has no \"%.60s\"; did you mean \"%s\"?", key,
                             nearest.name);
    }
    return true;
}

bool sender_apply(struct sender *sender, struct arena *arena, const json_t *changes,
                  const char *realm, struct error *error)
{
    struct editor editor = {arena, error};

    if (!check_names(changes, error) ||
        !edit_text(editor, changes, "identity", LINE_LIMIT, &sender->identity) ||
        !edit_text(editor, changes, "name", LINE_LIMIT, &sender->name) ||
        !edit_number(editor, changes, "lat", -90, 90, &sender->position.lat) ||
        !edit_number(editor, changes, "lon", -180, 180, &sender->position.lon) ||
        !edit_number(editor, changes, "radius_m", 0, 1e6, &sender->radius) ||
        !edit_text(editor, changes, "address", LINE_LIMIT, &sender->address) ||
        !civic_from_json(&sender->civic, arena, json_object_get(changes, "civic"), error) ||
        !edit_text(editor, changes, "notes", NOTES_LIMIT, &sender->notes) ||
        !edit_contacts(editor, json_object_get(changes, "contacts"), &sender->contacts) ||
        !edit_secret(editor, json_object_get(changes, "credential"), realm, &sender->secret))
        return false;

    if (!sender->identity || strpbrk(sender->identity, " \t\r\n"))
        return error_set(
            error,
            "\"identity\" is required, and has no spaces: sip:USER@HOST, or the alert's <sender>.");
    if (isnan(sender->position.lat) != isnan(sender->position.lon) ||
        (isnan(sender->position.lat) && !isnan(sender->radius)))
        return error_set(error, "A position needs both \"lat\" and \"lon\".");
    return true;
}

void emit_sender_members(struct emitter *out, const struct sender *sender)
{
    emit_id(out, "id", sender->id);
    emit_text(out, "identity", sender->identity);
    emit_text(out, "name", sender->name);
    emit_measure(out, "lat", sender->position.lat);
    emit_measure(out, "lon", sender->position.lon);
    emit_measure(out, "radius_m", sender->radius);
    emit_text(out, "address", sender->address);
    emit_civic(out, &sender->civic);
    emit_pairs(out, "contacts", &sender->contacts, "name", "phone");
    emit_text(out, "notes", sender->notes);
}
