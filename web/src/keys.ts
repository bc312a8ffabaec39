// Every action's key. Help lists this table, and a key works while its action is on the screen.
import { useLayoutEffect, useRef } from "preact/hooks";

export const KEYS = {
  Queue: {
    n: "Take the next waiting incident",
    j: "Show the incident below (also ↓)",
    k: "Show the incident above (also ↑)",
    v: "Switch between open, mine and shelved",
    h: "Hush the sound for a minute",
  },
  Incident: {
    c: "Claim",
    r: "Release",
    a: "Add a note (Enter saves, Esc leaves)",
    x: "Close with an outcome",
    o: "Reopen",
    p: "Change the priority",
    l: "Correct the location",
    q: "Move to another queue",
    T: "Transfer to another centre",
    F: "Call for help (at an aggregator)",
    X: "Cancel a transfer",
    W: "Write to the sender",
    m: "Merge into another",
    s: "Split off calls",
    t: "Take over (supervisors)",
    z: "Shelve (supervisors), or bring back",
  },
  "Reading and copying": {
    u: "Ask again for a location or a document by reference",
    y: "Copy the address",
    Y: "Copy the coordinates",
    b: "Copy the callback address",
    g: "Next language of the alert",
    w: "Show the raw call",
    i: "Show the report, then print it",
    f: "Fit the map to the incident",
    M: "Switch OpenStreetMap on or off",
  },
  Console: {
    "1": "Desk",
    "2": "History",
    "3": "Statistics (supervisors)",
    "4": "Admin (admins)",
    "/": "Search the history",
    e: "Export as CSV (supervisors)",
    d: "Light or dark",
    Q: "Sign out",
    "?": "This list",
  },
} as const;

type KeysOf<Group> = Group extends unknown ? keyof Group : never;
export type Key = KeysOf<(typeof KEYS)[keyof typeof KEYS]>;

const ARROWS: Record<string, Key> = { ArrowDown: "j", ArrowUp: "k" };
const actions = new Map<string, () => void>();

export function useKey(key: Key | undefined, action: () => void): void {
  const latest = useRef(action);
  latest.current = action;

  useLayoutEffect(() => {
    if (!key) return;
    const run = (): void => latest.current();
    actions.set(key, run);
    return () => void (actions.get(key) === run && actions.delete(key));
  }, [key]);
}

/** Shift decides the letter's case, so that Caps Lock cannot turn one action into another. */
function keyOf(event: KeyboardEvent, target: HTMLElement): string {
  const arrow = target.closest(".scrolls, .map") ? undefined : ARROWS[event.key];
  if (event.key.length > 1) return arrow ?? event.key;
  return event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase();
}

addEventListener("keydown", (event) => {
  const target = event.target as HTMLElement;
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]"))
    return;
  if (target.matches("textarea, select, input:not([type=checkbox])")) {
    if (event.key === "Escape") target.blur();
    return;
  }

  const key = keyOf(event, target);
  const action = actions.get(key);
  if (!action) return;
  event.preventDefault();
  // A key that is held down moves through the queue, but claims only one incident.
  if (!event.repeat || key === "j" || key === "k") action();
});
