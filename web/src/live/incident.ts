// One incident with all that belongs to it, kept up to date.
import { useEffect, useState } from "preact/hooks";
import { getAll } from "../api";
import type { Call, Incident, Page, Step } from "../types";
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
  steps: Step[];
  failure: string | undefined;
}

export function useDossier(incident: Incident | undefined): Dossier {
  const id = incident?.id;
  const leadId = incident?.lead_call_id;
  const recent = useResource<Page<Call>>(
    id ? `/calls?incident_id=${id}&limit=${RECENT_CALLS}` : null,
    incident?.call_count,
  );
  const steps = useResource<Step[]>(id ? `/incidents/${id}/timeline?` : null, incident, getAll);

  const calls = recent.data?.items ?? [];
  const isOlder = leadId && leadId < (calls.at(-1)?.id ?? 0);
  const older = useResource<Call>(isOlder ? `/calls/${leadId}` : null);
  const lead = isOlder
    ? older.data
    : (calls.find((call) => call.id <= (leadId ?? Infinity)) ?? calls[0]);

  return { calls, lead, steps: steps.data ?? [], failure: recent.failure ?? steps.failure };
}
