#include "psapctl/verbs.h"

#include <stddef.h>

#define SENDER_FLAGS "--name --lat --lon --radius-m --address --civic --notes --contacts --username"

/* clang-format off */
const struct verb verbs[] = {
    {"users", "list", "", "GET", "/users", "id name role created",
     "list the users"},
    {"users", "add", "NAME ROLE password", "POST", "/users", NULL,
     "add a call_taker, a supervisor or an admin"},
    {"users", "role", "USER ROLE", "PATCH", "/users/{user}", NULL,
     "change a user's role"},
    {"users", "password", "USER password", "PATCH", "/users/{user}", NULL,
     "change a user's password, and end their sessions"},
    {"users", "delete", "USER", "DELETE", "/users/{user}", NULL,
     "delete a user, with their tokens"},

    {"tokens", "list", "", "GET", "/tokens", "id user label scope created",
     "list the API tokens"},
    {"tokens", "add", "USER --label --scope", "POST", "/tokens", NULL,
     "make a token, which is shown this once; the scope \"metrics\" is for Prometheus"},
    {"tokens", "label", "ID LABEL", "PATCH", "/tokens/{id}", NULL,
     "change a token's label"},
    {"tokens", "delete", "ID", "DELETE", "/tokens/{id}", NULL,
     "revoke a token"},

    {"senders", "list", "--identity", "GET", "/senders", "id identity name address",
     "list the registered senders"},
    {"senders", "show", "ID", "GET", "/senders/{id}", NULL,
     "show a sender"},
    {"senders", "add", "IDENTITY " SENDER_FLAGS, "POST", "/senders", NULL,
     "register a sender; --civic and --contacts are JSON, and --username asks for a password"},
    {"senders", "change", "ID --identity " SENDER_FLAGS, "PATCH", "/senders/{id}", NULL,
     "change a sender; an empty value clears its field"},
    {"senders", "import", "FILE", "POST", "/senders/import", NULL,
     "import senders from CSV, all or none"},
    {"senders", "delete", "ID", "DELETE", "/senders/{id}", NULL,
     "delete a sender"},

    {"queues", "list", "", "GET", "/queues", "name description",
     "list the queues"},
    {"queues", "add", "NAME --description", "POST", "/queues", NULL,
     "add a queue"},
    {"queues", "describe", "NAME DESCRIPTION", "PATCH", "/queues/{name}", NULL,
     "change a queue's description"},
    {"queues", "delete", "NAME", "DELETE", "/queues/{name}", NULL,
     "delete a queue, and move its open incidents to the default one"},

    {"centres", "list", "", "GET", "/centres", "id name uri",
     "list the centres in the directory"},
    {"centres", "add", "NAME URI", "POST", "/centres", NULL,
     "add a centre"},
    {"centres", "change", "ID --name --uri", "PATCH", "/centres/{id}", NULL,
     "change a centre"},
    {"centres", "delete", "ID", "DELETE", "/centres/{id}", NULL,
     "delete a centre"},

    {"plugins", "list", "", "GET", "/plugins", "name counters.uses counters.failures summary",
     "list the plugins that are loaded"},
    {"plugins", "show", "NAME", "GET", "/plugins/{name}", NULL,
     "show a plugin's options"},
    {"plugins", "set", "NAME OPTION=VALUE...", "PATCH", "/plugins/{name}", NULL,
     "change live options; a value of @FILE is read from that file"},
    {"plugins", "unset", "NAME OPTION...", "PATCH", "/plugins/{name}", NULL,
     "give live options the values of the configuration file again"},
    {"plugins", "dry-run", "NAME OPTION=VALUE... --calls", "POST", "/plugins/{name}/dry-run", NULL,
     "show what other options would have done to recent calls"},

    {"outbox", "list", "", "GET", "/outbox", "id recipient incident_id created attempts failure",
     "list the notices that have not been delivered"},
    {"outbox", "retry", "ID", "POST", "/outbox/{id}/retry", NULL,
     "try a notice again now"},
    {"outbox", "delete", "ID", "DELETE", "/outbox/{id}", NULL,
     "give a notice up"},

    {"audit", "list", "--actor --action --subject --from --to --limit", "GET", "/audit",
     "id at actor action subject detail",
     "list what people did, newest first"},
    {"audit", "verify", "--hash", "GET", "/audit/verify", NULL,
     "find an altered or removed entry; --hash is one that an earlier run showed"},

    {"retention", "show", "", "GET", "/retention", NULL,
     "show how many days closed incidents are kept"},
    {"retention", "set", "DAYS", "PUT", "/retention", NULL,
     "remove closed incidents after that many days, or never with \"off\""},

    {"backups", "list", "", "GET", "/backups", "name size created",
     "list the backups in the data folder"},
    {"backups", "create", "", "POST", "/backups", NULL,
     "copy the database, while calls arrive"},
    {"backups", "download", "NAME FILE", "GET", "/backups/{name}", NULL,
     "copy a backup to a new file"},
    {"backups", "delete", "NAME", "DELETE", "/backups/{name}", NULL,
     "delete a backup"},
    {0},
};
/* clang-format on */
