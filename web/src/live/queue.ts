// The open incidents, kept up to date from the event stream.
import { checkSession, getAll } from "../api";
import { Signal } from "../signal";
import type { Heartbeat, Incident } from "../types";
import { setServerTime } from "./clock";
import { SILENCE_LIMIT_MS, type News, type Wish } from "./protocol";

const REDRAW_MS = 50;

/** By priority, then oldest. It is null until it is known, and so never falsely empty. */
export const queue = new Signal<Incident[] | null>(null);
export const isLost = new Signal(false);
export const alarms = new Signal<Heartbeat["alarms"]>([]);

/** The latest change to any incident, open or not. It is null when changes may have been missed. */
export const lastChange = new Signal<Incident | null>(null);

let open = new Map<number, Incident>();
let needsLoading = true;
/** While the queue loads, changes wait here. Each is a whole incident, so the last one wins. */
let backlog: Incident[] | null = null;
let redraw: number | undefined;
let watchdog: number | undefined;
let relay: MessagePort | Worker | null = null;

function publish(): void {
  redraw = undefined;
  queue.value = [...open.values()].sort((a, b) => a.priority - b.priority || a.id - b.id);
}

function apply(incident: Incident): void {
  if (incident.state === "closed") open.delete(incident.id);
  else open.set(incident.id, incident);
  lastChange.value = incident;
  if (queue.value) redraw ??= setTimeout(publish, REDRAW_MS);
}

async function load(): Promise<void> {
  const changes: Incident[] = (backlog = []);
  needsLoading = false;
  try {
    const incidents = await getAll<Incident>("/incidents?state=open");
    open = new Map(incidents.map((incident) => [incident.id, incident]));
    lastChange.value = null;
    changes.forEach(apply);
    publish();
    isLost.value = false;
  } catch {
    needsLoading = true;
    isLost.value = true;
  }
  backlog = null;
}

function takeHeartbeat(heartbeat: Heartbeat): void {
  setServerTime(heartbeat.time);
  if (JSON.stringify(heartbeat.alarms) !== JSON.stringify(alarms.value)) {
    alarms.value = heartbeat.alarms;
  }
  if (backlog) return;
  if (needsLoading) void load();
  else isLost.value = false;
}

function take(news: News): void {
  expectNews();
  if (news.kind === "heartbeat") {
    takeHeartbeat(news.heartbeat);
  } else if (news.kind === "incident") {
    if (backlog) backlog.push(news.incident);
    else apply(news.incident);
  } else if (news.kind === "reset") {
    needsLoading = true;
  } else {
    isLost.value = true;
    void checkSession();
  }
}

/** The relay speaks even when the server does not, so silence means that the relay has died. */
function expectNews(): void {
  clearTimeout(watchdog);
  watchdog = setTimeout(() => {
    isLost.value = true;
    leaveRelay();
    startFollowing();
  }, SILENCE_LIMIT_MS + 2_000);
}

/** Whether it waits for a call taker now. */
export function isWaiting(incident: Incident): boolean {
  return incident.state === "waiting" && incident.shelved_until === null;
}

function tellRelay(wish: Wish): void {
  relay?.postMessage(wish);
}

export function startFollowing(): void {
  const script = "assets/relay.js";
  relay = "SharedWorker" in window ? new SharedWorker(script).port : new Worker(script);
  relay.onmessage = (event: MessageEvent<News>) => take(event.data);
  needsLoading = true;
  tellRelay("join");
  expectNews();
}

function leaveRelay(): void {
  clearTimeout(watchdog);
  tellRelay("leave");
  if (relay) relay.onmessage = null;
  relay = null;
}

export function stopFollowing(): void {
  leaveRelay();
  queue.value = null;
}

// Browsers do not freeze a background tab that holds a lock.
if ("locks" in navigator) {
  void navigator.locks.request("psapd", { mode: "shared" }, () => new Promise(() => {}));
}

addEventListener("pagehide", () => tellRelay("leave"));
