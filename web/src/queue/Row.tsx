import type { JSX } from "preact";
import { userName } from "../api";
import { isWaiting } from "../live/queue";
import type { Incident } from "../types";
import { Flags, Priority, Wait } from "../ui/parts";
import { placeName, timeOfDay } from "../words";
import type { Line } from "./steady";

export const ROW_HEIGHT = 64;

function Status({ incident, isGone }: Line): JSX.Element {
  if (isGone) return <span class="status">Gone</span>;
  if (isWaiting(incident)) return <Wait incident={incident} />;
  if (incident.shelved_until)
    return <span class="status">until {timeOfDay(incident.shelved_until).slice(0, 5)}</span>;
  return <span class="status owner">{incident.owner === userName() ? "You" : incident.owner}</span>;
}

function classOf(incident: Incident, isGone: boolean): string {
  const states = [
    isWaiting(incident) && !isGone && "waiting",
    isGone && "gone",
    incident.exercise && "exercise",
    incident.cancelled && "cancelled",
  ];
  return ["row", ...states.filter(Boolean)].join(" ");
}

interface Props extends Line {
  index: number;
  total: number;
  isChosen: boolean;
}

export function Row({ incident, isGone, index, total, isChosen }: Props): JSX.Element {
  return (
    <li
      style={{ top: index * ROW_HEIGHT, height: ROW_HEIGHT }}
      aria-posinset={index + 1}
      aria-setsize={total}
    >
      <a
        class={classOf(incident, isGone)}
        href={`#/incidents/${incident.id}`}
        aria-current={isChosen || undefined}
      >
        <Priority level={incident.priority} />
        <span class="title">{incident.title}</span>
        <Status incident={incident} isGone={isGone} />
        <span class="where">
          <Flags incident={incident} />
          {placeName(incident.location)}
        </span>
        <span class="count">{incident.call_count > 1 && `×${incident.call_count}`}</span>
      </a>
    </li>
  );
}
