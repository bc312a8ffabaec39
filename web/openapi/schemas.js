// What the API answers with. docs/api.md says what the members mean.
import {
  about,
  between,
  boolean,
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
  ref,
  text,
  texts,
  time,
  times,
} from "./types.js";

export const role = choice("call_taker supervisor admin");
export const outcome = choice("dispatched false_alarm cancelled transferred no_action");
export const disposition = choice("queued duplicate test rejected forwarded");
export const priority = about("1 is the most urgent.", between(1, 5));
const identityLevel = choice("verified asserted unverified failed");
const values = list(object(texts("name value")));

const site = {
  id,
  identity: text,
  ...texts("name address notes"),
  ...numbers("lat lon radius_m"),
  "civic?": about("In the names of RFC 5139.", orNull(mapOf(text))),
  contacts: list(object(texts("name phone"))),
};

const alertSchemas = {
  Alert: object({
    ...texts("version identifier sender status msg_type source scope restriction note"),
    salvaged: boolean,
    sent: orNull(time),
    ...each("addresses codes incidents", list(text)),
    references: list(object({ sender: orNull(text), identifier: text, sent: orNull(time) })),
    info: list(ref("Info")),
  }),
  Info: object({
    ...texts(`language event urgency severity certainty audience sender_name headline description
      instruction web contact`),
    ...each("categories response_types", list(text)),
    ...times("effective onset expires"),
    ...each("event_codes parameters", values),
    resources: list(
      object({
        ...texts("description media_type uri digest"),
        size: orNull(number),
        embedded: orNull(id),
      }),
    ),
    areas: list(
      object({
        description: orNull(text),
        ...each("polygons circles", list(text)),
        geocodes: values,
        ...numbers("altitude_m ceiling_m"),
      }),
    ),
  }),
};

const callSchemas = {
  Call: object({
    id,
    ...each("incident_id part_of", orNull(id)),
    received: time,
    disposition,
    answer: object({ status: integer, alert_error: orNull(between(100, 103)) }),
    title: text,
    sender: orNull(text),
    request: object({
      ...texts("transport protocol peer call_id target from nena_call_id nena_incident_id"),
      tls: orNull(object(texts("version cipher"))),
    }),
    identity: object({
      level: identityLevel,
      subject: orNull(text),
      checks: list(object({ plugin: text, result: identityLevel, detail: text })),
    }),
    registered: orNull(object({ ...site, proved: boolean })),
    alert: orNull(ref("Alert")),
    locations: list(ref("Location")),
    text: orNull(text),
    data: list(object({ type: text, fields: mapOf(text), contacts: list(ref("Contact")) })),
    callbacks: list(object({ source: text, address: text })),
    fetches: list(ref("Fetch")),
    "policy?": object({ priority: orNull(priority), queue: orNull(text), "forward?": boolean }),
    "elsewhere?": about(
      "The centre that serves its location, if that is another.",
      orNull(object({ uri: text, name: orNull(text) })),
    ),
    findings: list(ref("Finding")),
  }),
  Location: object({
    source: choice("pidf cap registry call_taker"),
    shape: choice("point circle ellipse arcband polygon sphere ellipsoid prism civic"),
    doubtful: boolean,
    ...numbers("lat lon alt_m radius_m uncertainty_m confidence_percent speed_mps heading_deg"),
    dimensions: mapOf(number),
    civic: about("In the names of RFC 5139.", orNull(mapOf(text))),
    ...texts("address description holder method provided_by"),
    time: orNull(time),
    usage_rules: orNull(
      object({
        retransmission_allowed: boolean,
        retention_expiry: orNull(time),
        ...texts("ruleset note"),
      }),
    ),
    geometry: about("GeoJSON.", orNull(object({ type: text, coordinates: { type: "array" } }))),
  }),
  Contact: object({
    ...texts("name organization address url note"),
    phones: list(object(texts("kind number"))),
    ...each("emails languages", list(text)),
  }),
  Fetch: object({
    uri: text,
    purpose: choice("alert location data certificate"),
    state: choice("pending done failed refused"),
    detail: orNull(text),
    "fetched?": orNull(time),
  }),
  Finding: object({ code: text, level: choice("note warning error"), message: text }),
};

const incidentSchemas = {
  Incident: object({
    id,
    state: choice("waiting claimed closed"),
    priority,
    ...each("priority_reason title queue", text),
    ...texts("owner abandoned_by sender origin shelved_reason"),
    ...each("exercise cancelled has_foreign_call", boolean),
    identity_level: identityLevel,
    ...each("call_count revision", integer),
    ...each("lead_call_id news_call_id merged_into", orNull(id)),
    location: orNull(ref("Location")),
    ...each("opened last_call", time),
    ...times("shelved_until waiting_since first_claimed closed"),
    outcome: orNull(outcome),
    transfer: orNull(
      object({
        kind: choice("transfer forward relay"),
        state: choice("pending delivered refused"),
        ...texts("uri name failure"),
      }),
    ),
  }),
  Step: object({
    id,
    at: time,
    actor: orNull(text),
    kind: text,
    text,
    ...each("call_id moved_from", orNull(id)),
  }),
  Statistics: object({
    ...each("from to", time),
    step_s: integer,
    time_to_claim: list(object(each("within_s target_percent incidents met", integer))),
    volume: list(object({ from: time, ...each("calls incidents", integer) })),
    outcomes: list(object({ outcome: orNull(outcome), incidents: integer })),
    senders: list(object({ sender: text, ...each("calls incidents false_alarms", integer) })),
  }),
  Map: object({
    base: orNull(
      object({ url: text, ...each("min_zoom max_zoom", integer), attribution: orNull(text) }),
    ),
    layers: list(object({ id, name: text })),
  }),
};

const effect = object({
  priority,
  queue: text,
  refusal: orNull(text),
  findings: list(ref("Finding")),
});

const adminSchemas = {
  Session: object({
    name: text,
    role,
    expires: orNull(time),
    domain: text,
    server_role: choice("psap aggregator esrp"),
  }),
  User: object({ id, name: text, role, created: time }),
  Token: object({
    scope: choice("all metrics"),
    id,
    user: text,
    label: orNull(text),
    created: time,
    "token?": about("Only when it is made.", text),
  }),
  Sender: object({ ...site, credential: orNull(object({ username: text })) }),
  Import: object({ ...each("created changed", integer), warning: orNull(text) }),
  Queue: object({ name: text, description: orNull(text) }),
  Centre: object({ id, ...each("name uri", text) }),
  Routes: object({
    routes: list(object({ uri: text, name: orNull(text), own: boolean })),
    default_uri: orNull(text),
    steps: list(
      object({
        ...each("plugin service location", text),
        uris: list(text),
        detail: orNull(text),
        failed: boolean,
        validation: orNull(object(each("valid invalid unchecked", list(text)))),
      }),
    ),
  }),
  Plugin: object({
    name: text,
    summary: orNull(text),
    kinds: list(text),
    allows_dry_run: boolean,
    options: mapOf(ref("Option")),
    counters: object({ ...each("uses failures refusals", integer), time_s: number }),
  }),
  Option: object({
    value: about("Null if it is empty or secret.", orNull(text)),
    source: choice("default file api"),
    type: choice("text boolean integer duration choice path list endpoints networks json"),
    ...texts("default help"),
    choices: list(text),
    ...each("is_set live secret", boolean),
  }),
  DryRun: object({
    ...each("examined unreadable", integer),
    changes: list(
      object({
        call_id: id,
        incident_id: orNull(id),
        received: time,
        title: text,
        sender: orNull(text),
        before: effect,
        after: effect,
      }),
    ),
  }),
  Notice: object({
    ...each("id incident_id", id),
    ...each("recipient event", text),
    created: time,
    attempts: integer,
    failure: orNull(text),
    next_attempt: about("Null while it waits for an earlier one.", orNull(time)),
  }),
  AuditEntry: object({
    id,
    at: time,
    ...each("actor action", text),
    ...texts("subject detail hash"),
  }),
  AuditVerdict: object({ sound: boolean, entries: integer, ...texts("fault hash") }),
  Retention: object({ days: about("Null keeps everything.", orNull(between(1, 36500))) }),
  Backup: object({ name: text, size: integer, created: time }),
};

export const schemas = {
  ...callSchemas,
  ...alertSchemas,
  ...incidentSchemas,
  ...adminSchemas,
  Health: object({ status: text }),
  Problem: object({
    ...each("type title detail", text),
    status: integer,
    "errors?": list(object({ row: integer, detail: text })),
  }),
};
