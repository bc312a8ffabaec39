// Calls for attention, by sound and in the tab's title, for as long as something needs it.
import { session, userName } from "../api";
import { Signal } from "../signal";
import type { Incident } from "../types";
import { toast } from "../ui/Toast";
import { now, serverNow } from "./clock";
import { alarms, isLost, isWaiting, queue } from "./queue";
import { isSoundBlocked, play, type Sound } from "./sound";

/** NENA's first target for answering a call. */
const OVERDUE_MS = 15_000;
const HUSH_MS = 60_000;
const REPEAT_MS: Record<Sound, number> = { waiting: 5_000, overdue: 2_000, trouble: 10_000 };

export const isHushed = new Signal(false);

/** The news that has been announced of each incident that concerns this user. */
let announced = new Map<number, number>();

export function waitOf(incident: Incident, time: number): number {
  return incident.waiting_since ? time - Date.parse(incident.waiting_since) : 0;
}

export function isOverdue(incident: Incident, time: number): boolean {
  return isWaiting(incident) && waitOf(incident, time) >= OVERDUE_MS;
}

// Both times are shared by a browser's tabs, so that eight of them sound like one.
const stored = (name: string): number => Number(localStorage.getItem(name));
const isWithin = (name: string, span: number): boolean =>
  Math.abs(Date.now() - stored(name)) < span;

export function hush(): void {
  localStorage.setItem("hushed", isHushed.value ? "0" : String(Date.now()));
  attend();
}

function sound(kind: Sound, gap = REPEAT_MS[kind]): void {
  if (isSoundBlocked.value || isHushed.value || isWithin("sounded", gap - 100)) return;
  localStorage.setItem("sounded", String(Date.now()));
  play(kind);
}

function trouble(): string | null {
  if (session.value === "expired") return "SIGNED OUT";
  if (typeof session.value === "string") return null;
  if (isLost.value) return "NO CONNECTION";
  return alarms.value.length > 0 ? "ALARM" : null;
}

function attend(): void {
  const time = serverNow();
  const waiting = queue.value?.filter(isWaiting) ?? [];
  const overdue = waiting.some((incident) => isOverdue(incident, time));
  const problem = trouble();
  const count = waiting.length > 0 && `(${waiting.length})`;

  document.title = [count, problem ?? (overdue && "OVERDUE"), "psapd"].filter(Boolean).join(" ");
  isHushed.value = isWithin("hushed", HUSH_MS);
  if (overdue) sound("overdue");
  else if (problem) sound("trouble");
  else if (count) sound("waiting");
}

/** A hush is for what is known. Anything new ends it. */
function announce(incidents: Incident[] | null): void {
  const mine = incidents?.filter((each) => isWaiting(each) || each.owner === userName()) ?? [];
  const known = announced;
  announced = new Map(mine.map((each) => [each.id, each.news_call_id]));

  const news = mine.filter((each) => known.get(each.id) !== announced.get(each.id));
  const held = news.find((each) => each.owner && known.has(each.id));
  if (held) toast(`A new call came for your incident ${held.id}.`);
  if (held || news.some(isWaiting)) {
    localStorage.removeItem("hushed");
    isHushed.value = false;
    sound("waiting", 1_000);
  }
  attend();
}

export function startCallingAttention(): void {
  queue.subscribe(announce);
  now.subscribe(attend);
  isLost.subscribe(attend);
}
