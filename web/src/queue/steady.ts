// Keeps the queue's rows where they are while the pointer is over them.
import { useRef } from "preact/hooks";
import { isWaiting } from "../live/queue";
import type { Incident } from "../types";

export interface Line {
  incident: Incident;
  /** It has left the list, and only keeps its place. */
  isGone: boolean;
}

export interface Steady {
  lines: Line[];
  /** The most urgent waiting incident that belongs higher up than it is shown. */
  heldBack: Incident | undefined;
}

/** While `isHeld`, rows change in place and new ones go to the end. */
export function useSteadyOrder(incidents: Incident[], isHeld: boolean): Steady {
  const shown = useRef<Line[]>([]);
  const unplaced = new Map(incidents.map((incident) => [incident.id, incident]));
  const kept = (isHeld ? shown.current : []).map(({ incident }) => {
    const current = unplaced.get(incident.id);
    unplaced.delete(incident.id);
    return { incident: current ?? incident, isGone: !current };
  });

  const added = [...unplaced.values()].map((incident) => ({ incident, isGone: false }));
  const lines = (shown.current = [...kept, ...added]);
  const places = new Map(lines.filter((line) => !line.isGone).map((line, i) => [line.incident, i]));
  const heldBack = incidents.find((each, i) => isWaiting(each) && (places.get(each) ?? i) > i);
  return { lines, heldBack };
}
