// The desk's middle: the chosen incident.
import type { JSX } from "preact";
import type { Dossier } from "../live/incident";
import { queue } from "../live/queue";
import { useResource } from "../live/resource";
import { useSignal } from "../signal";
import type { Incident, Page } from "../types";
import { Failure } from "../ui/parts";
import { Actions } from "./Actions";
import {
  AlertSection,
  ContactSection,
  DataSections,
  FindingList,
  RegistrationSection,
  LocationSection,
  TechnicalSection,
} from "./CallSections";
import { Glance } from "./Glance";
import { RelatedSection, SenderSection, Timeline, UpdatesSection } from "./IncidentSections";
import { Conversation, TransferNotice } from "./passing";
import { ReferenceSection } from "./References";

export function Panel({
  incident,
  dossier,
}: {
  incident: Incident;
  dossier: Dossier;
}): JSX.Element {
  const { calls, lead, data, steps, failure } = dossier;
  const path = incident.state === "closed" ? null : `/incidents/${incident.id}/related?limit=5`;
  const related = useResource<Page<Incident>>(path, useSignal(queue)).data?.items ?? [];

  const doubts = [
    ...(lead?.findings ?? []),
    ...(calls[0] === lead ? [] : (calls[0]?.findings ?? [])),
  ].filter(({ level, code }) => level !== "note" && code !== "route.elsewhere");

  return (
    <>
      <Glance incident={incident} lead={lead}>
        <TransferNotice incident={incident} calls={calls} />
      </Glance>
      <Actions incident={incident} calls={calls} related={related} />
      <div key={incident.id} class="details scrolls" tabIndex={0} role="group" aria-label="Details">
        <Failure text={failure} />
        <FindingList
          findings={doubts.filter(
            ({ message }, i) => doubts.findIndex((each) => each.message === message) === i,
          )}
        />
        <Conversation steps={steps} calls={calls} />
        {lead && <AlertSection call={lead} />}
        {lead && <RegistrationSection call={lead} />}
        <ReferenceSection calls={[...(lead ? [lead] : []), ...calls]} />
        <RelatedSection related={related} />
        <UpdatesSection incident={incident} calls={calls} />
        {lead && <ContactSection call={lead} data={data} />}
        <DataSections data={data} />
        {lead && lead.locations.length > 1 && <LocationSection call={lead} />}
        <SenderSection incident={incident} />
        <Timeline steps={steps} />
        {lead && <TechnicalSection call={lead} />}
      </div>
    </>
  );
}
