// One call by itself, which may be a refused one or a test.
import type { JSX } from "preact";
import {
  AlertSection,
  ContactSection,
  DataSections,
  FindingList,
  RegistrationSection,
  LocationSection,
  TechnicalSection,
} from "../incident/CallSections";
import { ReferenceSection } from "../incident/References";
import { fetchPulse } from "../live/fetches";
import { useResource } from "../live/resource";
import { useSignal } from "../signal";
import type { Call } from "../types";
import { Facts, Failure, Trust } from "../ui/parts";
import { DISPOSITIONS, moment } from "../words";

function Contents({ call }: { call: Call }): JSX.Element {
  return (
    <>
      <h1>{call.title}</h1>
      <Facts
        facts={[
          ["Call", `${call.id}, received ${moment(call.received)}`],
          ["Result", DISPOSITIONS[call.disposition]],
          [
            "Incident",
            call.incident_id && (
              <a href={`#/incidents/${call.incident_id}`}>Incident {call.incident_id}</a>
            ),
          ],
          [
            "Sender",
            <>
              <Trust level={call.identity.level} />
              {call.sender}
            </>,
          ],
        ]}
      />
      <FindingList findings={call.findings.filter(({ level }) => level !== "note")} />
      <AlertSection call={call} />
      <RegistrationSection call={call} />
      <ReferenceSection calls={[call]} />
      {call.locations.length > 0 && <LocationSection call={call} />}
      <ContactSection call={call} data={call.data} />
      <DataSections data={call.data} />
      <TechnicalSection call={call} />
    </>
  );
}

export function CallPage({ id }: { id: number | null }): JSX.Element {
  const { data, failure } = useResource<Call>(`/calls/${id}`, useSignal(fetchPulse));
  return (
    <main class="page scrolls">
      <article class="sheet">
        <Failure text={failure} />
        {data && <Contents call={data} />}
      </article>
    </main>
  );
}
