// The server's time, so that a wrong clock on this machine cannot shorten a wait.
import { Signal } from "../signal";

let offset = 0;

export function serverNow(): number {
  return Date.now() + offset;
}

/** Changes once a second. */
export const now = new Signal(serverNow());

export function setServerTime(time: string): void {
  const measured = Date.parse(time) - Date.now();
  // A heartbeat can be a little old when it arrives, which must not make the counters stutter.
  if (measured > offset || measured < offset - 3_000) offset = measured;
  // A hidden tab's timers may run only once a minute, but its messages still arrive.
  if (document.hidden) now.value = serverNow();
}

setInterval(() => (now.value = serverNow()), 1_000);
