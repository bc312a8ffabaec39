// What a call says. Senders' links are shown as text, never as links.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { API, respond } from "../api";
import { useKey } from "../keys";
import { useResource } from "../live/resource";
import type { Call, Contact, Finding, Info, Resource } from "../types";
import { Action, Copy } from "../ui/Action";
import { Dialog, showDialog } from "../ui/Dialog";
import { Facts, Failure, Section, type Fact } from "../ui/parts";
import { counted, fieldName, placeName, placeQualities } from "../words";

const MOST_LOCATIONS = 20;

const CALLBACK_SOURCES: Record<string, string> = {
  contact: "Device",
  asserted_identity: "Asserted",
  from: "Caller",
  cap: "In the alert",
};

function resourceFact(call: Call, { description, media_type, uri, embedded }: Resource): Fact {
  const download = embedded && (
    <a href={`${API}/calls/${call.id}/resources/${embedded}`}>Download</a>
  );
  return [
    "Attachment",
    <>
      {[description, media_type, uri].filter(Boolean).join(" · ")} {download}
    </>,
  ];
}

export function InfoBlock({ call, info }: { call: Call; info: Info }): JSX.Element {
  const values = [...info.parameters, ...info.event_codes];
  return (
    <>
      {info.headline && <p class="strong">{info.headline}</p>}
      {info.description && <p class="prose">{info.description}</p>}
      <Facts class="values" facts={values.map(({ name, value }) => [name ?? "Value", value])} />
      <Facts
        facts={[
          ["Instruction", info.instruction],
          [
            "Event",
            [info.event, ...info.categories, ...info.response_types].filter(Boolean).join(" · "),
          ],
          [
            "Area",
            info.areas
              .map((area) => area.description)
              .filter(Boolean)
              .join("; "),
          ],
          ["Web page", info.web],
          ...info.resources.map((resource) => resourceFact(call, resource)),
        ]}
      />
    </>
  );
}

function Languages({ call, infos }: { call: Call; infos: Info[] }): JSX.Element {
  const languages = [...new Set(infos.map((info) => info.language))];
  const [wanted, setWanted] = useState(() =>
    languages.find((tag) => tag.startsWith(navigator.language.slice(0, 2))),
  );
  const index = Math.max(0, languages.indexOf(wanted ?? ""));

  useKey(languages.length > 1 ? "g" : undefined, () =>
    setWanted(languages[(index + 1) % languages.length]),
  );
  return (
    <>
      {languages.length > 1 && (
        <div class="tabs languages" role="group" aria-label="Language">
          {languages.map((tag, i) => (
            <Action key={tag} pressed={i === index} run={() => setWanted(tag)}>
              {tag}
            </Action>
          ))}
        </div>
      )}
      {infos
        .filter((info) => info.language === languages[index])
        .map((info, i) => (
          <InfoBlock key={i} call={call} info={info} />
        ))}
    </>
  );
}

export function AlertSection({ call }: { call: Call }): JSX.Element | null {
  const infos = call.alert?.info ?? [];
  if (infos.length === 0 && !call.text && !call.alert?.note) return null;
  return (
    <Section
      title={
        call.alert?.salvaged ? "Alert, salvaged from a damaged one" : call.alert ? "Alert" : "Text"
      }
    >
      <Languages call={call} infos={infos} />
      {[call.text, call.alert?.note].map(
        (text, i) =>
          text && (
            <p key={i} class="prose">
              {text}
            </p>
          ),
      )}
    </Section>
  );
}

function contactFacts(contact: Contact): Fact[] {
  const who = [
    contact.name,
    contact.organization,
    contact.address,
    ...contact.emails,
    contact.note,
  ];
  return [
    ["Contact", who.filter(Boolean).join(" · ")],
    ...contact.phones.map(({ kind, number }): Fact => {
      const text = number.replace(/^tel:/, "");
      return [
        kind ? `Phone, ${kind}` : "Phone",
        <p class="copyable">
          {text} <Copy what="number" text={text} />
        </p>,
      ];
    }),
  ];
}

export function RegistrationSection({ call }: { call: Call }): JSX.Element | null {
  if (!call.registered) return null;

  const { name, address, contacts, notes, proved } = call.registered;
  const people = contacts.map((each): Fact => [
    "Contact",
    <p class="copyable">
      {[each.name, each.phone].filter(Boolean).join(" · ")}{" "}
      {each.phone && <Copy what="number" text={each.phone} />}
    </p>,
  ]);
  return (
    <Section title="Registered sender">
      {!proved && (
        <p>
          <span class="flag warning">By name only</span>The call bears this sender's name, but has
          not proved it.
        </p>
      )}
      <Facts
        facts={[
          ["Name", name],
          ["Site", address],
          ["Notes", notes && <strong class="prose">{notes}</strong>],
          ...people,
        ]}
      />
    </Section>
  );
}

export function ContactSection({
  call,
  data,
}: {
  call: Call;
  data: Call["data"];
}): JSX.Element | null {
  const facts: Fact[] = [
    ...call.callbacks.map(({ source, address }, index): Fact => [
      CALLBACK_SOURCES[source] ?? source,
      <p class="copyable">
        {address}{" "}
        <Copy what="callback address" text={address} keyName={index === 0 ? "b" : undefined} />
      </p>,
    ]),
    ...data.flatMap((block) => block.contacts).flatMap(contactFacts),
    ...call.identity.checks.map(({ detail }): Fact => ["Identity", detail]),
  ];
  return facts.length ? (
    <Section title="Contacts and callback">
      <Facts facts={facts} />
    </Section>
  ) : null;
}

export function DataSections({ data }: { data: Call["data"] }): JSX.Element {
  const plain = (value: string): string =>
    value === "true" ? "Yes" : value === "false" ? "No" : value;
  return (
    <>
      {data.map(({ type, fields }, index) => {
        const facts = Object.entries(fields).filter(([path]) => path !== "DataProviderReference");
        return (
          facts.length > 0 && (
            <Section key={index} title={type === "VEDS" ? "Crash data" : fieldName(type)}>
              <Facts
                class="facts long"
                facts={facts.map(([path, value]) => [fieldName(path), plain(value)])}
              />
            </Section>
          )
        );
      })}
    </>
  );
}

export function LocationSection({ call }: { call: Call }): JSX.Element {
  const { locations } = call;
  return (
    <Section title={`${counted(locations.length, "location")} in the call`}>
      <Facts
        facts={locations.slice(0, MOST_LOCATIONS).map((each) => [
          each.shape === "civic" ? "address" : each.shape,
          <>
            {placeName(each)} <span class="quiet">{placeQualities(each)}</span>
          </>,
        ])}
      />
    </Section>
  );
}

export function FindingList({ findings }: { findings: Finding[] }): JSX.Element {
  return (
    <ul class="plain findings">
      {findings.map(({ level, message }, index) => (
        <li key={index}>
          <span class={`flag ${level}`}>{level}</span> <span>{message}</span>
        </li>
      ))}
    </ul>
  );
}

const loadText = async (path: string): Promise<string> => (await respond("GET", path)).text();

function RawDialog({ id }: { id: number }): JSX.Element {
  const { data, failure } = useResource(`/calls/${id}/raw`, null, loadText);
  return (
    <Dialog title={`Call ${id} as it was received`} wide>
      <pre class="scrolls" tabIndex={0}>
        {data}
      </pre>
      <Failure text={failure} />
      <a href={`${API}/calls/${id}/raw`}>Download the exact bytes</a>
    </Dialog>
  );
}

export function TechnicalSection({ call }: { call: Call }): JSX.Element {
  const { protocol, peer, target } = call.request;
  return (
    <Section title="How the call arrived">
      <p class="copyable">
        <span class="quiet">
          To {target}, over {protocol.toUpperCase()} from {peer}; answered {call.answer.status}.
        </span>
        <Action class="small" keyName="w" run={() => showDialog(<RawDialog id={call.id} />)}>
          Raw call
        </Action>
      </p>
      <FindingList findings={call.findings.filter(({ level }) => level === "note")} />
    </Section>
  );
}
