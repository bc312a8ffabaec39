#include "psapctl/order.h"

#include <getopt.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "formats/cap.h"
#include "formats/limits.h"

const char order_usage[] =
    "Usage: psapctl send --to URI FLAG...\n"
    "\n"
    "Places a call as a sensor does, and prints the answer.\n"
    "\n"
    "Where it goes\n"
    "  --to URI               such as 'sip:sos@127.0.0.1:5060;transport=tcp' or sips:sos@HOST\n"
    "  --service URN          the service to call through --to, such as urn:service:sos.fire\n"
    "  --from URI             the caller (default: the alert's sender, if that is a SIP URI)\n"
    "  --user NAME            answer a Digest challenge, with --password-file FILE\n"
    "  --ca-file FILE         the authorities that vouch for the server (default: the system's)\n"
    "  --cert FILE            a client certificate, with --key FILE\n"
    "  --dns-server IP:PORT   instead of the system's\n"
    "  --timeout S            how many seconds to wait for the answer (default: 32)\n"
    "\n"
    "An alert from flags, which needs --from or --sender\n"
    "  --event TEXT           what happened\n"
    "  --severity, --urgency, --certainty, --category VALUE    as in CAP\n"
    "  --headline TEXT, --description TEXT, --param NAME=VALUE\n"
    "  --sender, --id, --incident TEXT    its sender, identifier and incidents\n"
    "  --update REFERENCE     follow the alert for which that reference was printed\n"
    "  --cancel REFERENCE     cancel it\n"
    "  --test                 a test call, which reaches no call taker\n"
    "  --area                 also put the location into the alert, as an area\n"
    "\n"
    "The place. Without one, the areas of --alert become a PIDF-LO\n" PLACE_USAGE
    "  --location-uri URL     a location by reference\n"
    "\n"
    "Other content. Files go byte for byte\n"
    "  --alert FILE           a CAP alert\n"
    "  --alert-uri URL        an alert by reference\n"
    "  --data FILE            a block of additional data, or crash data\n"
    "  --text TEXT            a plain text\n"
    "  --print alert|location  print that document, and send nothing\n"
    "\n"
    "Exits with 0 on a 2xx answer, and with 1 on any other or none.\n";

enum flag_kind { URI, WORD, CHOICE, TEXT, SETTING, SWITCH, OTHER };

/* `place` is that of its member in struct order. */
struct flag {
    const char *name;
    enum flag_kind kind;
    unsigned place;
    const char *const *choices;
    const char *option; /* of the transport */
    bool (*apply)(struct order *order, const char *value, struct error *error);
    bool describes_alert;
};

static bool add_file(struct order *order, const char *path, enum document_kind kind,
                     struct error *error)
{
    struct span content;

    if (!file_read(order->arena, path, CALL_SIZE_LIMIT, &content, error))
        return false;
    if (kind == DOCUMENT_DATA && document_kind_of(order->arena, content) != kind)
        return error_set(error, "%s is not a block of additional data", path);
    LIST_ADD(order->arena, &order->documents, document_new(order->arena, content, kind));
    return true;
}

static bool add_alert(struct order *order, const char *path, struct error *error)
{
    return add_file(order, path, DOCUMENT_ALERT, error);
}

static bool add_data(struct order *order, const char *path, struct error *error)
{
    return add_file(order, path, DOCUMENT_DATA, error);
}

static bool add_text(struct order *order, const char *text, struct error *error)
{
    LIST_ADD(order->arena, &order->documents, document_of_text(text));
    return *text || error_set(error, "--text is empty");
}

static bool add_position(struct order *order, const char *text, struct error *error)
{
    return place_add_position(&order->place, text, error);
}

static bool add_field(struct order *order, const char *setting, struct error *error)
{
    return place_add_field(&order->place, setting, error);
}

static bool add_location(struct order *order, const char *path, struct error *error)
{
    return place_add_file(&order->place, path, error);
}

static bool add_parameter(struct order *order, const char *setting, struct error *error)
{
    struct span rest = span_of(setting);
    const char *name = arena_copy(order->arena, span_take_until(&rest, '='));

    LIST_ADD(order->arena, &order->alert.parameters, ((struct pair){name, rest.data}));
    return (*name && strchr(setting, '=')) || error_set(error, "--param takes NAME=VALUE");
}

static bool follow(struct order *order, const char *msg_type, const char *reference,
                   struct error *error)
{
    const char *comma = strchr(reference, ',');

    order->alert.msg_type = msg_type;
    order->alert.references = reference;
    return (comma && strchr(comma + 1, ',')) ||
           error_set(error, "a reference is SENDER,IDENTIFIER,SENT, not \"%s\"", reference);
}

static bool set_update(struct order *order, const char *reference, struct error *error)
{
    return follow(order, "Update", reference, error);
}

static bool set_cancel(struct order *order, const char *reference, struct error *error)
{
    return follow(order, "Cancel", reference, error);
}

static bool set_timeout(struct order *order, const char *text, struct error *error)
{
    if (span_to_number(span_of(text), &order->timeout) && order->timeout > 0 &&
        order->timeout <= 3600)
        return true;
    return error_set(error, "--timeout takes seconds, up to 3600, not \"%s\"", text);
}

static bool read_password(struct order *order, const char *path, struct error *error)
{
    struct span content;

    if (!file_read(order->arena, path, KIB, &content, error))
        return false;
    content = text_from_file(order->arena, content);
    order->password = arena_copy(order->arena, span_take_line(&content));
    return true;
}

#define AT(member) offsetof(struct order, member)

static const struct flag flags[] = {
    {"to", URI, .place = AT(to)},
    {"from", URI, .place = AT(from)},
    {"service", URI, .place = AT(service)},
    {"alert-uri", URI, .place = AT(alert_uri)},
    {"location-uri", URI, .place = AT(location_uri)},
    {"user", TEXT, .place = AT(user)},
    {"print", CHOICE, AT(print), .choices = (const char *const[]){"alert", "location", NULL}},
    {"ca-file", SETTING, .option = "ca_file"},
    {"cert", SETTING, .option = "tls_cert"},
    {"key", SETTING, .option = "tls_key"},
    {"dns-server", SETTING, .option = "dns_servers"},
    {"event", TEXT, AT(alert.event), .describes_alert = true},
    {"headline", TEXT, AT(alert.headline), .describes_alert = true},
    {"description", TEXT, AT(alert.description), .describes_alert = true},
    {"sender", WORD, AT(alert.sender), .describes_alert = true},
    {"id", WORD, AT(alert.identifier), .describes_alert = true},
    {"incident", WORD, AT(alert.incident), .describes_alert = true},
    {"category", CHOICE, AT(alert.category), cap_categories, .describes_alert = true},
    {"urgency", CHOICE, AT(alert.urgency), cap_urgencies, .describes_alert = true},
    {"severity", CHOICE, AT(alert.severity), cap_severities, .describes_alert = true},
    {"certainty", CHOICE, AT(alert.certainty), cap_certainties, .describes_alert = true},
    {"param", OTHER, .apply = add_parameter, .describes_alert = true},
    {"update", OTHER, .apply = set_update, .describes_alert = true},
    {"cancel", OTHER, .apply = set_cancel, .describes_alert = true},
    {"alert", OTHER, .apply = add_alert},
    {"data", OTHER, .apply = add_data},
    {"text", OTHER, .apply = add_text},
    {"at", OTHER, .apply = add_position},
    {"civic", OTHER, .apply = add_field},
    {"location", OTHER, .apply = add_location},
    {"timeout", OTHER, .apply = set_timeout},
    {"password-file", OTHER, .apply = read_password},
    {"test", SWITCH, .place = AT(is_test)},
    {"area", SWITCH, AT(wants_area), .describes_alert = true},
    {"help", SWITCH, .place = AT(wants_help)},
};

static bool choose(const struct flag *flag, const char **value, struct error *error)
{
    int index = text_index(flag->choices, *value);
    struct buffer all = {0};

    if (index >= 0) {
        *value = flag->choices[index];
        return true;
    }
    for (const char *const *each = flag->choices; *each; each++)
        buffer_join(&all, ", ", *each);
    error_set(error, "--%s takes one of %s; not \"%s\"", flag->name, buffer_span(&all).data,
              *value);
    buffer_release(&all);
    return false;
}

static bool apply(struct order *order, const struct flag *flag, const char *value,
                  struct error *error)
{
    void *place = (char *)order + flag->place;

    if (flag->describes_alert && !order->alert_flag)
        order->alert_flag = flag->name;
    if (flag->kind == OTHER)
        return flag->apply(order, value, error);
    if (flag->kind == SETTING)
        return bench_add_option(order->bench,
                                arena_format(order->arena, "%s=%s", flag->option, value), error);
    if (flag->kind == SWITCH) {
        *(bool *)place = true;
        return true;
    }
    *(const char **)place = value;
    if (flag->kind == URI && !fits_in_header(value))
        return error_set(error, "\"%s\" is not a URI such as sip:USER@HOST", value);
    if (flag->kind == WORD && value[strcspn(value, " \t\r\n,<&")])
        return error_set(error, "CAP allows no space, comma, < or & in --%s", flag->name);
    if (flag->kind == CHOICE)
        return choose(flag, place, error);
    return *value || error_set(error, "--%s is empty", flag->name);
}

bool order_read(struct order *order, int argc, char **argv, struct error *error)
{
    struct option table[COUNT_OF(flags) + 1] = {0};
    int index;

    for (size_t i = 0; i < COUNT_OF(flags); i++)
        table[i] = (struct option){
            flags[i].name, flags[i].kind == SWITCH ? no_argument : required_argument, NULL, 0};
    for (int found; (found = getopt_long(argc, argv, "h", table, &index)) != -1;) {
        order->wants_help |= found == 'h';
        if (found == '?')
            return error_set(error, "try \"psapctl send --help\"");
        if (found == 0 && !apply(order, &flags[index], optarg, error))
            return false;
    }
    place_finish(&order->place);
    if (optind < argc)
        return error_set(error, "unexpected \"%s\"; a file goes after --alert or --location",
                         argv[optind]);
    if (!order->user != !order->password || (order->user && strpbrk(order->user, "\r\n")))
        return error_set(error, "--user takes a name, and goes with --password-file");
    return true;
}
