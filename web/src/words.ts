// How things are put into words.
import type { IdentityLevel, Incident, Location } from "./types";

export const OUTCOMES: Record<string, string> = {
  dispatched: "Dispatched",
  false_alarm: "False alarm",
  cancelled: "Cancelled",
  transferred: "Transferred",
  no_action: "No action",
};

export const TRUST: Record<IdentityLevel, { label: string; meaning: string }> = {
  verified: { label: "Verified", meaning: "A password, certificate or signature checks out." },
  asserted: { label: "Vouched for", meaning: "A trusted proxy says who is calling." },
  unverified: { label: "Unverified", meaning: "Anyone could have sent this." },
  failed: { label: "Check failed", meaning: "The caller's proof of identity is wrong." },
};

export const DISPOSITIONS: Record<string, string> = {
  queued: "Queued",
  duplicate: "Duplicate",
  test: "Test",
  rejected: "Refused",
  forwarded: "Forwarded",
};

const METHODS: Record<string, string> = {
  manual: "entered by hand",
  default: "a default, not measured",
};

export function outcomeWords(outcome: string | null): string {
  return outcome === null ? "Still open" : (OUTCOMES[outcome] ?? outcome);
}

export function stateWords(incident: Incident): string {
  if (incident.merged_into) return `Merged into ${incident.merged_into}`;
  if (incident.state === "closed") return outcomeWords(incident.outcome);
  if (incident.shelved_until) return "Shelved";
  return incident.owner ? `With ${incident.owner}` : "Waiting";
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

const twoDigits = (number: number): string => String(number).padStart(2, "0");

/** 0:07, 12:30, 3 h 05. */
export function duration(milliseconds: number): string {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes}:${twoDigits(seconds % 60)}`;
  return `${Math.floor(minutes / 60)} h ${twoDigits(minutes % 60)}`;
}

/** Local time, on a 24-hour clock. */
export function timeOfDay(time: string | number): string {
  const date = new Date(time);
  return [date.getHours(), date.getMinutes(), date.getSeconds()].map(twoDigits).join(":");
}

export function day(time: string | number): string {
  const date = new Date(time);
  return `${date.getFullYear()}-${twoDigits(date.getMonth() + 1)}-${twoDigits(date.getDate())}`;
}

export function moment(time: string): string {
  return `${day(time)} ${timeOfDay(time)}`;
}

/** Without the date, if that is today's. */
export function recentMoment(time: string): string {
  return day(time) === day(Date.now()) ? timeOfDay(time) : moment(time);
}

function distance(metres: number): string {
  return metres < 1000 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(1)} km`;
}

export function coordinates(location: Location | null): string | null {
  if (!location || location.lat === null || location.lon === null) return null;
  return `${location.lat.toFixed(5)}, ${location.lon.toFixed(5)}`;
}

export function placeName(location: Location | null): string {
  return location?.address ?? location?.description ?? coordinates(location) ?? "No location";
}

/** How exact a location is, where it is from, and how its holder moves. */
export function placeQualities(location: Location): string {
  const { source, method, provided_by, uncertainty_m, speed_mps, heading_deg } = location;
  const qualities = [
    uncertainty_m && `within ${distance(uncertainty_m)}`,
    location.confidence_percent && `${location.confidence_percent}% sure`,
    location.alt_m !== null && `altitude ${Math.round(location.alt_m)} m`,
    source === "call_taker"
      ? `corrected by ${provided_by}`
      : method && (METHODS[method.toLowerCase()] ?? `by ${method}`),
    source === "registry" && "the sender's registered site",
    source === "cap" && "the alert's area",
    speed_mps !== null && `${Math.round(speed_mps * 3.6)} km/h`,
    heading_deg !== null && `heading ${Math.round(heading_deg)}°`,
  ];
  return qualities.filter(Boolean).join(" · ");
}

/** "Crash.Airbag[2].AirbagDeployedIndicator" becomes "Airbag 2 › Airbag deployed". */
export function fieldName(path: string): string {
  const spaced = (name: string): string =>
    name
      .replace(/(?<=.)(Indicator|CategoryCode|Text)(?=$|\[)/, "")
      .replace(/([a-z])([A-Z])/g, "$1 $2")
      .replace(/ [A-Z](?=[a-z])/g, (initial) => initial.toLowerCase())
      .replace(/\[(\d+)\]/, " $1");
  const steps = path
    .split(".")
    .filter((step, i, all) => i === all.length - 1 || !/^Crash(Vehicle)?$/.test(step));
  return steps
    .map(spaced)
    .join(" › ")
    .replace(/^./, (initial) => initial.toUpperCase());
}
