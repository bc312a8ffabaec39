// Notices that have not reached the dispatch system yet.
import type { JSX } from "preact";
import { Action } from "../ui/Action";
import { toastFailure } from "../ui/Toast";
import { recentMoment } from "../words";
import { Delete, List, change } from "./kit";
import type { Notice } from "./types";

export function Outbox(): JSX.Element {
  return (
    <List<Notice>
      path="/outbox?"
      columns={["Incident", "For", "Since", "Attempts", "Why it waits", "Actions"]}
      empty="Everything has been delivered."
      cells={({ id, incident_id, recipient, created, attempts, failure, next_attempt }) => [
        <a href={`#/incidents/${incident_id}`}>Incident {incident_id}</a>,
        recipient,
        recentMoment(created),
        attempts,
        next_attempt ? failure : "An earlier notice of this incident goes first.",
        <div class="tools">
          {next_attempt && (
            <Action
              class="small"
              run={() => void change("POST", `/outbox/${id}/retry`).catch(toastFailure)}
            >
              Try now<span class="unseen"> notice {id}</span>
            </Action>
          )}
          <Delete path={`/outbox/${id}`} what={`notice ${id}`}>
            It will never be delivered.
          </Delete>
        </div>,
      ]}
    />
  );
}
