// One incident with all that belongs to it, kept up to date.
import { useEffect, useState } from "preact/hooks";
import { getAll } from "../api";
import { useSignal } from "../signal";
import type { Call, Incident, Page, Step } from "../types";
import { fetchPulse } from "./fetches";
import { lastChange, queue } from "./queue";
import { useResource, type Loaded } from "./resource";

const RECENT_CALLS = 50;

export function useIncident(id: number | null): Loaded<Incident> {
  const [pushed, setPushed] = useState<Incident | null>(null);
  const isPushed = pushed !== null && pushed.id === id;
  const loaded = useResource<Incident>(id ? `/incidents/${id}` : null, isPushed);

  useEffect(() => {
    setPushed(null);
    return lastChange.subscribe((changed) => {
      if (changed === null || changed.id === id) setPushed(changed);
    });
  }, [id]);

  const listed = queue.value?.find((incident) => incident.id === id);
  return isPushed ? { data: pushed } : { ...loaded, data: listed ?? loaded.data };
}

export interface Dossier {
  /** The latest calls, newest first. */
  calls: Call[];
  /** The call that says what is happening. */
  lead: Call | undefined;
  /** The latest block of each type: an update need not repeat what its alert said. */
  data: Call["data"];
  steps: Step[];
  failure: string | undefined;
}

export function isForeign(call: Call): boolean {
  return call.findings.some(({ code }) => code === "incident.foreign_call");
}

function latestData(calls: Call[]): Call["data"] {
  const source = (type: string): Call | undefined =>
    calls.find((call) => call.data.some((block) => block.type === type));
  return calls.flatMap((call) => call.data.filter((block) => source(block.type) === call));
}

/** A call that a flood has pushed out of the recent ones. */
function useOlderCall(
  id: number | null | undefined,
  recent: Call[],
  version: string,
): Call | undefined {
  return useResource<Call>(id && id < (recent.at(-1)?.id ?? 0) ? `/calls/${id}` : null, version)
    .data;
}

export function useDossier(incident: Incident | undefined): Dossier {
  const id = incident?.id;
  const leadId = incident?.lead_call_id;
  const version = `${incident?.revision} ${useSignal(fetchPulse)}`;
  const recent = useResource<Page<Call>>(
    id ? `/calls?incident_id=${id}&limit=${RECENT_CALLS}` : null,
    `${incident?.call_count} ${version}`,
  );
  const steps = useResource<Step[]>(id ? `/incidents/${id}/timeline?` : null, incident, getAll);

  const calls = recent.data?.items ?? [];
  const olderLead = useOlderCall(leadId, calls, version);
  const first = useOlderCall(
    steps.data?.find((step) => step.kind === "opened")?.call_id,
    calls,
    version,
  );
  const lead = olderLead ?? calls.find((call) => call.id <= (leadId ?? Infinity));

  // A stranger's call is listed among the changes, but adds no contact or data.
  const sources = [
    ...calls,
    ...[olderLead, first?.id === leadId ? undefined : first].flatMap((call) => call ?? []),
  ];
  const data = latestData(
    sources.filter((call) => call === lead || (call.incident_id === id && !isForeign(call))),
  );
  return { calls, lead, data, steps: steps.data ?? [], failure: recent.failure ?? steps.failure };
}
