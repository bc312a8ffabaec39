// What the tabs and the relay say to each other.
import type { Heartbeat, Incident } from "../types";

export type News =
  | { kind: "incident"; incident: Incident }
  | { kind: "heartbeat"; heartbeat: Heartbeat }
  | { kind: "reset" }
  | { kind: "lost" };

export type Wish = "join" | "leave";

/** The server sends a heartbeat every 2 s. */
export const SILENCE_LIMIT_MS = 6_000;
