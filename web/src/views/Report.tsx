// An incident on paper.
import type { JSX } from "preact";
import {
  ContactSection,
  DataSections,
  FindingList,
  RegistrationSection,
  InfoBlock,
} from "../incident/CallSections";
import { Timeline } from "../incident/IncidentSections";
import { useDossier, useIncident, type Dossier } from "../live/incident";
import type { Incident } from "../types";
import { Action } from "../ui/Action";
import { Facts, Failure, Flags, Section } from "../ui/parts";
import {
  TRUST,
  coordinates,
  counted,
  duration,
  moment,
  placeQualities,
  stateWords,
} from "../words";
import { Calls } from "./History";

function Summary({ incident }: { incident: Incident }): JSX.Element {
  const { location, opened, first_claimed, closed } = incident;
  const wait = first_claimed && duration(Date.parse(first_claimed) - Date.parse(opened));
  return (
    <Facts
      facts={[
        ["Priority", `P${incident.priority}. ${incident.priority_reason}`],
        ["Address", location?.address],
        [
          "Position",
          location && [coordinates(location), placeQualities(location)].filter(Boolean).join(" · "),
        ],
        [
          "Sender",
          `${incident.sender ?? "Unnamed"} (${TRUST[incident.identity_level].label.toLowerCase()})`,
        ],
        ["Opened", moment(opened)],
        ["Claimed", first_claimed && `${moment(first_claimed)}, after ${wait}`],
        ["Closed", closed && `${moment(closed)}${incident.owner ? ` by ${incident.owner}` : ""}`],
        ["State", stateWords(incident)],
        ["Times are in", Intl.DateTimeFormat().resolvedOptions().timeZone],
      ]}
    />
  );
}

function Contents({ incident, dossier }: { incident: Incident; dossier: Dossier }): JSX.Element {
  const { calls, lead, data, steps } = dossier;
  const shown = calls.length < incident.call_count ? `The last ${calls.length} of ` : "";
  return (
    <>
      <div class="page-head">
        <h1>
          Incident {incident.id}: {incident.title} <Flags incident={incident} />
        </h1>
        <Action class="primary" keyName="i" run={() => print()}>
          Print
        </Action>
      </div>
      <Summary incident={incident} />
      {lead && (
        <Section title="Alert">
          {lead.alert?.info.map((info, index) => (
            <InfoBlock key={index} call={lead} info={info} />
          ))}
          <p class="prose">{lead.text}</p>
          <FindingList findings={lead.findings.filter(({ level }) => level !== "note")} />
        </Section>
      )}
      {lead && <ContactSection call={lead} data={data} />}
      {lead && <RegistrationSection call={lead} />}
      <DataSections data={data} />
      <Timeline steps={steps} when={moment} />
      <Section title={shown + counted(incident.call_count, "call")}>
        <Calls calls={[...calls].reverse()} />
      </Section>
    </>
  );
}

export function Report({ id }: { id: number | null }): JSX.Element {
  const { data: incident, failure } = useIncident(id);
  const dossier = useDossier(incident);
  return (
    <main class="page scrolls">
      <article class="sheet">
        <Failure text={failure ?? dossier.failure} />
        {incident && <Contents incident={incident} dossier={dossier} />}
      </article>
    </main>
  );
}
