// Every route, by tag. Each is "METHOD PATH ROLE", a summary, and what it takes and gives:
// `query` and `body` list members, `gives` is a schema or a media type, and `status` is for a
// success that is not 200. One that gives nothing answers 204.
import { disposition, outcome, priority, role } from "./schemas.js";
import {
  about,
  between,
  choice,
  each,
  id,
  integer,
  list,
  mapOf,
  number,
  numbers,
  object,
  orNull,
  page,
  ref,
  text,
  texts,
  time,
} from "./types.js";

const paged = { limit: about("100 by default, and at most 1,000.", id), cursor: text };
const period = { from: time, to: time };
const search = {
  q: about("Words that must each begin a word.", text),
  sender: text,
  outcome,
  ...period,
};
const callFilter = {
  call_id: about("SIP's Call-ID.", text),
  incident_id: id,
  disposition,
  ...search,
};
const incidentFilter = { state: choice("open waiting claimed closed"), queue: text, ...search };
const DOWNLOAD = "application/octet-stream";

const listOf = (name, query) => ({ query: { ...query, ...paged }, gives: page(name) });
const making = (name, body) => ({ body, status: 201, gives: ref(name) });

function work(members) {
  const seen = about("As last read. If it has risen since, the answer is 409.", integer);
  return { body: { ...members, ...each("news_call_id? revision?", seen) }, gives: ref("Incident") };
}

const sender = {
  ...texts("name? address? notes?"),
  ...numbers("lat? lon? radius_m?"),
  "civic?": orNull(mapOf(text)),
  "contacts?": orNull(list(object(texts("name? phone?")))),
  "credential?": orNull(object({ username: text, password: text })),
};

const options = about(
  "Text as in the file, or null for the file's own. An option of the type json also takes JSON.",
  mapOf({ type: ["string", "null", "array", "object"] }),
);

export const routes = {
  Server: [
    ["GET /healthz anyone", "Whether psapd is alive", { gives: ref("Health") }],
    ["GET /readyz anyone", "Whether it can store calls", { gives: ref("Health") }],
    ["GET /metrics call_taker", "Metrics for Prometheus", { gives: "text/plain" }],
    ["GET /openapi.json anyone", "This document", { gives: { type: "object" } }],
    [
      "GET /events call_taker",
      "The event stream",
      { query: { last_event_id: text }, gives: "text/event-stream" },
    ],
  ],
  Session: [
    [
      "POST /session anyone",
      "Sign in",
      { body: each("name password", text), gives: ref("Session") },
    ],
    ["GET /session call_taker", "Who is asking", { gives: ref("Session") }],
    ["DELETE /session call_taker", "Sign out"],
  ],
  Calls: [
    ["GET /calls call_taker", "Calls, newest first", listOf("Call", callFilter)],
    ["GET /calls/{id} call_taker", "A call", { gives: ref("Call") }],
    ["GET /calls/{id}/raw call_taker", "Its exact bytes", { gives: DOWNLOAD }],
    ["GET /calls/{id}/resources/{n} call_taker", "A file in its alert", { gives: DOWNLOAD }],
    [
      "POST /calls/{id}/fetches/{n}/retry call_taker",
      "Ask again for a document",
      { status: 202, gives: ref("Call") },
    ],
    ["GET /calls.csv supervisor", "Calls as CSV", { query: callFilter, gives: "text/csv" }],
  ],
  Incidents: [
    [
      "GET /incidents call_taker",
      "Open ones by priority, or all by age",
      listOf("Incident", incidentFilter),
    ],
    ["GET /incidents/{id} call_taker", "An incident", { gives: ref("Incident") }],
    ["GET /incidents/{id}/timeline call_taker", "What happened to it", listOf("Step")],
    ["GET /incidents/{id}/related call_taker", "Open ones close to it", listOf("Incident")],
    [
      "POST /incidents/next call_taker",
      "Claim the first that waits",
      { body: { "queue?": text }, gives: ref("Incident"), mayBeEmpty: true },
    ],
    ["POST /incidents/{id}/claim call_taker", "Claim it", work()],
    ["POST /incidents/{id}/release call_taker", "Give it back", work()],
    ["POST /incidents/{id}/notes call_taker", "Add a note", work({ text })],
    [
      "POST /incidents/{id}/priority call_taker",
      "Change its priority",
      work({ priority, "reason?": text }),
    ],
    ["POST /incidents/{id}/queue call_taker", "Move it to a queue", work({ queue: text })],
    [
      "POST /incidents/{id}/location call_taker",
      "Correct its location",
      work({ ...each("lat? lon? radius_m?", orNull(number)), ...texts("address?") }),
    ],
    ["POST /incidents/{id}/close call_taker", "Close it", work({ outcome })],
    ["POST /incidents/{id}/transfer call_taker", "Pass it on to a centre", work({ uri: text })],
    [
      "DELETE /incidents/{id}/transfer call_taker",
      "Stop passing it on",
      { gives: ref("Incident") },
    ],
    [
      "POST /incidents/{id}/forward call_taker",
      "As an aggregator, place its emergency call",
      work(),
    ],
    [
      "POST /incidents/{id}/messages call_taker",
      "Send a text to its sender",
      work({ text, "uri?": text }),
    ],
    ["POST /incidents/{id}/reopen call_taker", "Reopen it", work()],
    ["POST /incidents/{id}/merge call_taker", "Merge it into another", work({ into: id })],
    ["POST /incidents/{id}/split call_taker", "Split calls off", work({ call_ids: list(id) })],
    ["POST /incidents/{id}/unshelve call_taker", "Bring it back", work()],
    [
      "POST /incidents/{id}/shelve supervisor",
      "Shelve it",
      work({ duration_s: between(1, 86400), reason: text }),
    ],
    ["POST /incidents/{id}/take-over supervisor", "Take it from its owner", work()],
    [
      "GET /incidents.csv supervisor",
      "Incidents as CSV",
      { query: incidentFilter, gives: "text/csv" },
    ],
    [
      "GET /statistics supervisor",
      "Figures for a period",
      { query: period, gives: ref("Statistics") },
    ],
  ],
  Map: [
    ["GET /map call_taker", "The base map and its layers", { gives: ref("Map") }],
    ["GET /map/layers/{id} call_taker", "A layer", { gives: "application/geo+json" }],
    ["GET /map/tiles/{z}/{x}/{y} call_taker", "A tile", { gives: "image/*" }],
  ],
  Users: [
    ["GET /users admin", "Users", listOf("User")],
    ["POST /users admin", "Add a user", making("User", { name: text, password: text, role })],
    ["GET /users/{user} admin", "A user, by name or id", { gives: ref("User") }],
    [
      "PATCH /users/{user} admin",
      "Change a user",
      { body: { "role?": role, "password?": text }, gives: ref("User") },
    ],
    ["DELETE /users/{user} admin", "Delete a user"],
    ["GET /tokens admin", "API tokens", listOf("Token")],
    [
      "POST /tokens admin",
      "Make a token",
      making("Token", { user: text, ...texts("label?"), "scope?": choice("all metrics") }),
    ],
    ["PATCH /tokens/{id} admin", "Label a token", { body: { label: text }, gives: ref("Token") }],
    ["DELETE /tokens/{id} admin", "Revoke a token"],
  ],
  Senders: [
    ["GET /senders admin", "Registered senders", listOf("Sender", { identity: text })],
    ["POST /senders admin", "Register a sender", making("Sender", { identity: text, ...sender })],
    [
      "POST /senders/import admin",
      "Import senders, all or none",
      { body: "text/csv", gives: ref("Import") },
    ],
    ["GET /senders/{id} admin", "A sender", { gives: ref("Sender") }],
    [
      "PATCH /senders/{id} admin",
      "Change a sender",
      { body: { "identity?": text, ...sender }, gives: ref("Sender") },
    ],
    ["DELETE /senders/{id} admin", "Delete a sender"],
  ],
  Queues: [
    ["GET /queues call_taker", "Queues", listOf("Queue")],
    [
      "POST /queues admin",
      "Add a queue",
      making("Queue", { name: text, ...texts("description?") }),
    ],
    [
      "PATCH /queues/{name} admin",
      "Describe a queue",
      { body: texts("description?"), gives: ref("Queue") },
    ],
    [
      "DELETE /queues/{name} admin",
      "Delete a queue, and move its open incidents to the default one",
    ],
  ],
  Routing: [
    ["GET /centres call_taker", "The directory of centres", listOf("Centre")],
    ["POST /centres admin", "Add a centre", making("Centre", each("name uri", text))],
    [
      "PATCH /centres/{id} admin",
      "Change a centre",
      { body: each("name? uri?", text), gives: ref("Centre") },
    ],
    ["DELETE /centres/{id} admin", "Delete a centre"],
    [
      "POST /route admin",
      "Where a call from a place would go, and why",
      {
        body: {
          ...numbers("lat? lon? radius_m?"),
          "civic?": mapOf(text),
          ...each("pidf? service?", text),
        },
        gives: ref("Routes"),
      },
    ],
    [
      "POST /senders/{id}/route admin",
      "The same for a sender's site, with its address validated",
      { gives: ref("Routes") },
    ],
  ],
  Plugins: [
    ["GET /plugins admin", "The plugins that are loaded", { gives: page("Plugin") }],
    ["GET /plugins/{name} admin", "A plugin", { gives: ref("Plugin") }],
    [
      "PATCH /plugins/{name} admin",
      "Change live options, all or none",
      { body: { options }, gives: ref("Plugin") },
    ],
    [
      "POST /plugins/{name}/dry-run admin",
      "Try options on recent calls",
      { body: { options, "calls?": between(1, 5000) }, gives: ref("DryRun") },
    ],
    ["GET /outbox supervisor", "Notices that have not been delivered", listOf("Notice")],
    ["POST /outbox/{id}/retry supervisor", "Try a notice again now"],
    ["DELETE /outbox/{id} admin", "Give a notice up"],
  ],
  Data: [
    [
      "GET /audit admin",
      "The audit log, newest first",
      listOf("AuditEntry", { ...each("actor action subject", text), ...period }),
    ],
    [
      "GET /audit/verify admin",
      "Whether it is whole",
      {
        query: { hash: about("One that must be in the chain.", text) },
        gives: ref("AuditVerdict"),
      },
    ],
    ["GET /retention admin", "How long closed incidents are kept", { gives: ref("Retention") }],
    [
      "PUT /retention admin",
      "Set that",
      { body: { days: orNull(between(1, 36500)) }, gives: ref("Retention") },
    ],
    ["GET /backups admin", "Backups, newest first", { gives: page("Backup") }],
    ["POST /backups admin", "Make a backup", making("Backup")],
    ["GET /backups/{name} admin", "Download a backup", { gives: DOWNLOAD }],
    ["DELETE /backups/{name} admin", "Delete a backup"],
  ],
};
