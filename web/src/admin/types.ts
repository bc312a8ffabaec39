// What the admin's routes answer with.
import type { Finding, Registration } from "../types";

export interface User {
  id: number;
  name: string;
  role: string;
  created: string;
}

export interface Token {
  id: number;
  user: string;
  label: string | null;
  created: string;
  token?: string;
}

export interface Sender extends Omit<Registration, "proved"> {
  id: number;
  identity: string;
  lat: number | null;
  lon: number | null;
  radius_m: number | null;
  civic: Record<string, string> | null;
  credential: { username: string } | null;
}

export interface Routes {
  routes: { uri: string; name: string | null }[];
  default_uri: string | null;
  steps: {
    plugin: string;
    detail: string | null;
    validation: Record<"valid" | "invalid" | "unchecked", string[]> | null;
  }[];
}

export interface Option {
  value: string | null;
  is_set: boolean;
  source: "default" | "file" | "api";
  type: string;
  choices: string[];
  help: string | null;
  live: boolean;
  secret: boolean;
}

export interface Plugin {
  name: string;
  summary: string | null;
  allows_dry_run: boolean;
  options: Record<string, Option>;
  counters: { uses: number; failures: number; refusals: number; time_s: number };
}

export interface Effect {
  priority: number;
  queue: string;
  refusal: string | null;
  findings: Finding[];
}

export interface DryRun {
  examined: number;
  unreadable: number;
  changes: { call_id: number; title: string; before: Effect; after: Effect }[];
}

export interface Notice {
  id: number;
  recipient: string;
  incident_id: number;
  created: string;
  attempts: number;
  failure: string | null;
  next_attempt: string | null;
}

export interface AuditEntry {
  id: number;
  at: string;
  actor: string;
  action: string;
  subject: string | null;
  detail: string | null;
}

export interface Backup {
  name: string;
  size: number;
  created: string;
}
