// A shared worker that holds one event stream for all of a browser's tabs. A browser allows six
// connections to a server, and with a stream for each tab every other request would hang.
import type { Heartbeat, Incident } from "../types";
import { SILENCE_LIMIT_MS, type News, type Wish } from "./protocol";

const RETRY_MS = 1_000;

const tabs = new Set<MessagePort>();
let source: EventSource | null = null;
let timer: number | undefined;
let lastEventId = "";
let lastHeartbeat: News | null = null;

function tell(news: News): void {
  for (const tab of tabs) tab.postMessage(news);
}

function after(delay: number, action: () => void): void {
  clearTimeout(timer);
  timer = setTimeout(action, delay);
}

function disconnect(): void {
  clearTimeout(timer);
  source?.close();
  source = null;
  lastHeartbeat = null;
}

function lose(): void {
  disconnect();
  tell({ kind: "lost" });
  after(RETRY_MS, connect);
}

function relay(stream: EventSource, name: string, toNews: (data: unknown) => News): void {
  stream.addEventListener(name, (event: MessageEvent<string>) => {
    lastEventId = event.lastEventId || lastEventId;
    after(SILENCE_LIMIT_MS, lose);
    tell(toNews(JSON.parse(event.data)));
  });
}

function readHeartbeat(data: unknown): News {
  const heartbeat = data as Heartbeat;
  lastEventId = String(heartbeat.last_event_id);
  return (lastHeartbeat = { kind: "heartbeat", heartbeat });
}

function connect(): void {
  source = new EventSource(`../api/v1/events${lastEventId && `?last_event_id=${lastEventId}`}`);
  source.onerror = lose;
  for (const name of ["incident.opened", "incident.updated"]) {
    relay(source, name, (data) => ({ kind: "incident", incident: data as Incident }));
  }
  relay(source, "reset", () => ({ kind: "reset" }));
  relay(source, "heartbeat", readHeartbeat);
  after(SILENCE_LIMIT_MS, lose);
}

function grant(tab: MessagePort, wish: Wish): void {
  if (wish === "join") {
    tabs.add(tab);
    if (lastHeartbeat) tab.postMessage(lastHeartbeat);
    if (!source) connect();
  } else if (tabs.delete(tab) && tabs.size === 0) {
    disconnect();
    lastEventId = "";
  }
}

function serve(tab: MessagePort): void {
  tab.onmessage = (event: MessageEvent<Wish>) => grant(tab, event.data);
}

// Without shared workers, each tab runs this as a worker of its own.
if ("onconnect" in self) {
  self.addEventListener("connect", (event) => (event as MessageEvent).ports.forEach(serve));
} else {
  serve(self as unknown as MessagePort);
}
