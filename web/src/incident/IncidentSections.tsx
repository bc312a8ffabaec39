// What is known of an incident beyond its lead call.
import type { JSX } from "preact";
import { isForeign } from "../live/incident";
import { useResource } from "../live/resource";
import type { Call, Incident, Page, Step } from "../types";
import { Flags, Priority, Section } from "../ui/parts";
import { counted, moment, outcomeWords, placeName, recentMoment, stateWords } from "../words";
import { changesIn } from "./changes";

const MOST_CALLS = 8;
const EARLIER_COUNTED = 100;
const EARLIER_SHOWN = 5;

function IncidentLinks({
  incidents,
  describe,
}: {
  incidents: Incident[];
  describe: (incident: Incident) => string;
}): JSX.Element {
  return (
    <ul class="plain">
      {incidents.map((each) => (
        <li key={each.id}>
          <Priority level={each.priority} /> <Flags incident={each} />
          <a href={`#/incidents/${each.id}`}>{each.title}</a>{" "}
          <span class="quiet">{describe(each)}</span>
        </li>
      ))}
    </ul>
  );
}

export function RelatedSection({ related }: { related: Incident[] }): JSX.Element | null {
  if (related.length === 0) return null;
  return (
    <Section title="Open nearby: the same event?">
      <IncidentLinks
        incidents={related}
        describe={(each) => `${each.id} · ${placeName(each.location)} · ${stateWords(each)}`}
      />
    </Section>
  );
}

export function SenderSection({ incident }: { incident: Incident }): JSX.Element | null {
  const query = incident.sender && new URLSearchParams({ sender: incident.sender }).toString();
  const { data } = useResource<Page<Incident>>(
    query && `/incidents?${query}&limit=${EARLIER_COUNTED}`,
  );
  if (!data) return null;

  const others = data.items.filter((each) => each.id !== incident.id && !each.merged_into);
  const falseAlarms = others.filter((each) => each.outcome === "false_alarm").length;
  return (
    <Section title="Other incidents from this sender">
      <p>
        {others.length === 0 ? (
          "None."
        ) : (
          <>
            <a href={`#/history?${query}`}>
              {data.next ? "Of the last " : ""}
              {counted(others.length, "incident")}
            </a>
            , <strong>{counted(falseAlarms, "false alarm")}</strong>.
          </>
        )}
      </p>
      <IncidentLinks
        incidents={others.slice(0, EARLIER_SHOWN)}
        describe={(each) => `${moment(each.opened)} · ${stateWords(each)}`}
      />
    </Section>
  );
}

function CallLine({ call, earlier }: { call: Call; earlier: Call[] }): JSX.Element {
  const changes = earlier.length ? changesIn(call, earlier) : [];
  const kind = call.disposition === "duplicate" ? "Duplicate" : (call.alert?.msg_type ?? "Call");
  return (
    <li>
      <time>{recentMoment(call.received)}</time>
      <div>
        <a href={`#/calls/${call.id}`}>{kind}</a>{" "}
        {isForeign(call) && <span class="flag warning">Other origin</span>}
        {changes.length === 0 && (
          <span class="quiet">{earlier.length ? "Nothing new" : call.title}</span>
        )}
        {changes.map(({ name, before, after }) => (
          <p key={name} class="clamp">
            <span class="quiet">
              {name}: {before && `${before} → `}
            </span>
            <strong>{after}</strong>
          </p>
        ))}
      </div>
    </li>
  );
}

export function UpdatesSection({
  incident,
  calls,
}: {
  incident: Incident;
  calls: Call[];
}): JSX.Element | null {
  if (calls.length < 2) return null;
  const unshown = incident.call_count - Math.min(calls.length, MOST_CALLS);
  return (
    <Section title="What changed, newest first">
      <ol class="log">
        {calls.slice(0, MOST_CALLS).map((call, i) => (
          <CallLine key={call.id} call={call} earlier={calls.slice(i + 1)} />
        ))}
      </ol>
      {unshown > 0 && (
        <a href={`#/history?list=calls&incident_id=${incident.id}`}>
          {counted(unshown, "earlier call")}
        </a>
      )}
    </Section>
  );
}

export function Timeline({
  steps,
  when = recentMoment,
}: {
  steps: Step[];
  when?: (time: string) => string;
}): JSX.Element {
  return (
    <Section title="Timeline">
      <ol class="log">
        {steps.map(({ id, at, actor, kind, text, moved_from }) => (
          <li key={id} class={kind === "note" ? "note" : ""}>
            <time>{when(at)}</time>
            <p class="prose">
              {actor && <strong>{actor}: </strong>}
              {kind === "closed" ? `Closed as ${outcomeWords(text).toLowerCase()}.` : text}
              {moved_from && <span class="quiet"> (incident {moved_from})</span>}
            </p>
          </li>
        ))}
      </ol>
    </Section>
  );
}
