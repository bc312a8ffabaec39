// What leaves the centre: transfers, and texts to the sender.
import type { JSX } from "preact";
import { getAll, isSupervisor } from "../api";
import { useResource } from "../live/resource";
import type { Call, Centre, Incident, Step } from "../types";
import { Choices, Dialog, type Fields } from "../ui/Dialog";
import { Failure, Section } from "../ui/parts";
import { recentMoment } from "../words";
import { act, actOnWhatWasSeen } from "./dialogs";

const OTHER = "other";

/** The centre that serves the place of the latest call that has one. */
export function offerIn(calls: Call[]): Call["elsewhere"] {
  return calls.find((call) => call.locations.length > 0)?.elsewhere;
}

export function TransferDialog({
  incident,
  calls,
}: {
  incident: Incident;
  calls: Call[];
}): JSX.Element {
  const { data, failure } = useResource<Centre[]>("/centres?", null, getAll);
  const offer = offerIn(calls);
  const choices = Object.fromEntries((data ?? []).map(({ uri, name }) => [uri, name]));

  if (offer)
    choices[offer.uri] = `${choices[offer.uri] ?? offer.name ?? offer.uri} (serves this place)`;
  if (isSupervisor()) choices[OTHER] = "Another SIP address";

  function run(fields: Fields): Promise<unknown> {
    const uri = fields.text(fields.text("centre") === OTHER ? "uri" : "centre");
    if (!uri) throw new Error("Choose a centre.");
    return actOnWhatWasSeen(incident, "transfer", { uri });
  }
  return (
    <Dialog title={`Transfer incident ${incident.id}`} submit={{ label: "Transfer", run }}>
      <Failure text={failure} />
      <Choices name="centre" legend="To" choices={choices} initial={offer?.uri} />
      {data?.length === 0 && <p class="quiet">An admin has listed no centres yet.</p>}
      {isSupervisor() && (
        <label>
          The other address
          <input name="uri" placeholder="sip:sos@psap.example.org" />
        </label>
      )}
      <p class="quiet">Its notes go with it. It stays here until that centre has taken it.</p>
    </Dialog>
  );
}

export function ForwardDialog({ incident }: { incident: Incident }): JSX.Element {
  const run = (): Promise<unknown> => actOnWhatWasSeen(incident, "forward", {});
  return (
    <Dialog title="Place the emergency call" submit={{ label: "Call", run }}>
      <p>The alert and its notes go to the emergency centre that serves its location.</p>
    </Dialog>
  );
}

export function MessageDialog({ incident }: { incident: Incident }): JSX.Element {
  const run = (fields: Fields): Promise<unknown> =>
    act(incident, "messages", { text: fields.text("text") });
  return (
    <Dialog title="Write to the sender" submit={{ label: "Send", run }}>
      <label>
        Text
        <input name="text" maxLength={260} autocomplete="off" required />
      </label>
      <p class="quiet">A text can make a device sound. That may endanger someone who is hiding.</p>
    </Dialog>
  );
}

export function TransferNotice({
  incident,
  calls,
}: {
  incident: Incident;
  calls: Call[];
}): JSX.Element | null {
  const { transfer, state } = incident;
  const offer = offerIn(calls);

  if (!transfer) {
    if (!offer || state === "closed") return null;
    return (
      <p class="ribbon warning">
        <strong>Outside our district.</strong> {offer.name ?? offer.uri} serves this place.
      </p>
    );
  }
  const centre = transfer.name ?? transfer.uri ?? "the centre that serves it";
  const heading = {
    pending: transfer.failure
      ? `Not yet with ${centre}. Still trying.`
      : `On its way to ${centre}.`,
    delivered: `Taken by ${centre}.`,
    refused: "The next centre refused it.",
  }[transfer.state];
  return (
    <p class={transfer.failure ? "ribbon warning" : "ribbon"}>
      <strong>{heading}</strong> {transfer.failure}
    </p>
  );
}

/** From the first text that was sent: ours, what became of them, and the sender's. */
export function Conversation({
  steps,
  calls,
}: {
  steps: Step[];
  calls: Call[];
}): JSX.Element | null {
  const sent = steps.filter(({ kind }) => kind.startsWith("message"));
  const since = sent.map(({ at }) => at).sort()[0];
  if (!since) return null;

  const replies = calls
    .filter(({ text, received }) => text && received >= since)
    .map(({ received, text }) => ({ at: received, actor: "Reply", kind: "reply", text }));
  return (
    <Section title="Texts with the sender">
      <ol class="log">
        {[...sent, ...replies]
          .sort((a, b) => a.at.localeCompare(b.at))
          .map(({ at, actor, kind, text }, index) => (
            <li key={index}>
              <time>{recentMoment(at)}</time>
              <p class={kind === "message_failed" ? "prose failure" : "prose"}>
                {actor && <strong>{actor}: </strong>}
                {text}
              </p>
            </li>
          ))}
      </ol>
    </Section>
  );
}
