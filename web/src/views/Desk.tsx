// The call taker's one screen: queue, incident and map.
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { NoteBox, moveDraft } from "../incident/NoteBox";
import { Panel } from "../incident/Panel";
import { useDossier, useIncident } from "../live/incident";
import { MapView } from "../map/MapView";
import { Queue } from "../queue/Queue";
import { go } from "../route";
import { Failure } from "../ui/parts";
import { toast } from "../ui/Toast";

export function Desk({ id }: { id: number | null }): JSX.Element {
  const { data: incident, failure } = useIncident(id);
  const dossier = useDossier(incident);

  useLayoutEffect(() => {
    if (!incident?.merged_into) return;
    toast(`Incident ${incident.id} was merged into incident ${incident.merged_into}.`);
    moveDraft(incident.id, incident.merged_into);
    go(`/incidents/${incident.merged_into}`, true);
  }, [incident?.merged_into]);

  return (
    <main class="desk">
      <Queue chosen={id} />
      <section class="incident" aria-label="Incident">
        <div class="incident-body">
          {incident ? <Panel incident={incident} dossier={dossier} /> : <Failure text={failure} />}
          {id === null && (
            <div class="empty">
              <h1>No incident is chosen</h1>
              <p>
                Press <kbd>n</kbd> to take the next one, or <kbd>?</kbd> for all keys.
              </p>
            </div>
          )}
        </div>
        {id !== null && <NoteBox id={id} />}
      </section>
      <MapView incident={incident} dossier={dossier} />
    </main>
  );
}
