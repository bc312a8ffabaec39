// The API's JSON, as far as the console reads it. docs/api.md is the reference.
import type { Point, Polygon } from "geojson";

export type Role = "call_taker" | "supervisor" | "admin";
export type IdentityLevel = "verified" | "asserted" | "unverified" | "failed";

export interface Session {
  name: string;
  role: Role;
  domain: string;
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
  exercise: boolean;
  cancelled: boolean;
  call_count: number;
  location: Location | null;
  sender: string;
  identity_level: IdentityLevel;
  merged_into: number | null;
  shelved_until: string | null;
  opened: string;
}

export interface Heartbeat {
  time: string;
  last_event_id: number;
  alarms: { code: string; message: string }[];
}
