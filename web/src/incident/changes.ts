// What one call says that the one before it did not.
import type { Call } from "../types";
import { coordinates } from "../words";

function statements(call: Call): Map<string, string | null | undefined> {
  const info = call.alert?.info[0];
  const location = call.locations[0] ?? null;
  return new Map([
    ["Event", info?.event],
    ["Severity", info?.severity],
    ["Urgency", info?.urgency],
    ["Certainty", info?.certainty],
    ["Headline", info?.headline],
    ["Description", info?.description],
    ["Instruction", info?.instruction],
    ["Text", call.text],
    ["Note", call.alert?.note],
    ["Address", location?.address],
    ["Position", coordinates(location)],
    ...(info?.parameters ?? []).map(({ name, value }) => [name ?? "Value", value] as const),
  ]);
}

export interface Change {
  name: string;
  before: string | null;
  after: string;
}

/** `earlier` is newest first. Each statement is set against the last call that made it. */
export function changesIn(call: Call, earlier: Call[]): Change[] {
  const past = earlier.map(statements);
  return [...statements(call)].flatMap(([name, after]) => {
    const before = past.find((said) => said.get(name))?.get(name) ?? null;
    return after && after !== before ? [{ name, before, after }] : [];
  });
}
