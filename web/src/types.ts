// The API's JSON, as far as the console reads it. docs/api.md is the reference.
import type { Point, Polygon } from "geojson";

export type Role = "call_taker" | "supervisor" | "admin";
export type IdentityLevel = "verified" | "asserted" | "unverified" | "failed";

export interface Session {
  name: string;
  role: Role;
  domain: string;
  server_role: "psap" | "aggregator" | "esrp";
}

export interface Centre {
  id: number;
  name: string;
  uri: string;
}

export interface Transfer {
  state: "pending" | "delivered" | "refused";
  uri: string | null;
  name: string | null;
  failure: string | null;
}

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

export interface Location {
  source: string;
  shape: string;
  doubtful: boolean;
  lat: number | null;
  lon: number | null;
  alt_m: number | null;
  uncertainty_m: number | null;
  address: string | null;
  description: string | null;
  holder: string | null;
  method: string | null;
  provided_by: string | null;
  time: string | null;
  confidence_percent: number | null;
  speed_mps: number | null;
  heading_deg: number | null;
  geometry: Point | Polygon | null;
}

export interface Incident {
  id: number;
  state: "waiting" | "claimed" | "closed";
  priority: number;
  priority_reason: string;
  title: string;
  owner: string | null;
  transfer?: Transfer | null;
  exercise: boolean;
  cancelled: boolean;
  call_count: number;
  revision: number;
  queue: string;
  location: Location | null;
  sender: string | null;
  identity_level: IdentityLevel;
  merged_into: number | null;
  shelved_until: string | null;
  shelved_reason: string | null;
  abandoned_by: string | null;
  origin: string | null;
  has_foreign_call: boolean;
  lead_call_id: number | null;
  news_call_id: number;
  opened: string;
  last_call: string;
  waiting_since: string | null;
  first_claimed: string | null;
  closed: string | null;
  outcome: string | null;
}

export interface Step {
  id: number;
  at: string;
  actor: string | null;
  kind: string;
  text: string;
  call_id: number | null;
  moved_from: number | null;
}

export interface NamedValue {
  name: string | null;
  value: string | null;
}

export interface Resource {
  description: string | null;
  media_type: string | null;
  uri: string | null;
  embedded: number | null;
}

export interface Info {
  language: string;
  categories: string[];
  event: string | null;
  response_types: string[];
  urgency: string | null;
  severity: string | null;
  certainty: string | null;
  sender_name: string | null;
  headline: string | null;
  description: string | null;
  instruction: string | null;
  web: string | null;
  event_codes: NamedValue[];
  parameters: NamedValue[];
  resources: Resource[];
  areas: { description: string | null }[];
}

export interface Contact {
  name: string | null;
  organization: string | null;
  phones: { kind: string | null; number: string }[];
  emails: string[];
  address: string | null;
  note: string | null;
}

export interface Finding {
  code: string;
  level: "note" | "warning" | "error";
  message: string;
}

export interface Registration {
  name: string | null;
  address: string | null;
  contacts: { name: string | null; phone: string | null }[];
  notes: string | null;
  proved: boolean;
}

export interface NamedQueue {
  name: string;
  description: string | null;
}

export interface Fetch {
  uri: string;
  purpose: "alert" | "location" | "data" | "certificate";
  state: "pending" | "done" | "failed" | "refused";
  detail: string | null;
  fetched?: string | null;
}

export interface Call {
  id: number;
  incident_id: number | null;
  received: string;
  disposition: "queued" | "duplicate" | "test" | "rejected" | "forwarded";
  elsewhere?: { uri: string; name: string | null } | null;
  answer: { status: number; alert_error: number | null };
  title: string;
  sender: string | null;
  request: { protocol: string; peer: string | null; from: string | null; target: string | null };
  identity: { level: IdentityLevel; checks: { detail: string }[] };
  alert: { msg_type: string | null; note: string | null; salvaged: boolean; info: Info[] } | null;
  registered: Registration | null;
  locations: Location[];
  text: string | null;
  data: { type: string; fields: Record<string, string>; contacts: Contact[] }[];
  callbacks: { source: string; address: string }[];
  fetches: Fetch[];
  findings: Finding[];
}

export interface MapSetup {
  base: { url: string; min_zoom: number; max_zoom: number; attribution: string | null } | null;
  layers: { id: number; name: string }[];
}

export interface Statistics {
  step_s: number;
  time_to_claim: { within_s: number; target_percent: number; incidents: number; met: number }[];
  volume: { from: string; calls: number; incidents: number }[];
  outcomes: { outcome: string | null; incidents: number }[];
  senders: { sender: string; calls: number; incidents: number; false_alarms: number }[];
}

export interface Heartbeat {
  time: string;
  last_event_id: number;
  alarms: { code: string; message: string }[];
}
