// The actions that ask something first. Each works on the incident as it was when it opened.
import type { JSX } from "preact";
import { post } from "../api";
import { go } from "../route";
import type { Call, Incident } from "../types";
import { Choices, Dialog, type Fields } from "../ui/Dialog";
import { toast } from "../ui/Toast";
import { OUTCOMES, coordinates, placeName, recentMoment } from "../words";

interface Props {
  incident: Incident;
}

export function act(incident: Incident, action: string, body?: object): Promise<Incident> {
  return post(`/incidents/${incident.id}/${action}`, body);
}

/** For what could hide an alarm: it is refused if news has come since the dialog opened. */
export function actOnWhatWasSeen(
  incident: Incident,
  action: string,
  body: object,
): Promise<Incident> {
  const { news_call_id, revision } = incident;
  return act(incident, action, { ...body, news_call_id, revision });
}

export function CloseDialog({ incident }: Props): JSX.Element {
  async function run(fields: Fields): Promise<void> {
    await actOnWhatWasSeen(incident, "close", { outcome: fields.text("outcome") });
    toast(`Closed incident ${incident.id}.`);
  }
  return (
    <Dialog title={`Close incident ${incident.id}`} submit={{ label: "Close incident", run }}>
      <Choices name="outcome" legend="Outcome" choices={OUTCOMES} />
    </Dialog>
  );
}

export function PriorityDialog({ incident }: Props): JSX.Element {
  const levels = { 1: "P1, the most urgent", 2: "P2", 3: "P3", 4: "P4", 5: "P5, the least urgent" };

  function run(fields: Fields): Promise<unknown> {
    const [priority, reason] = [Number(fields.text("priority")), fields.text("reason")];
    if (priority > incident.priority && !reason) throw new Error("Say why you lower the priority.");
    return actOnWhatWasSeen(incident, "priority", { priority, reason });
  }
  return (
    <Dialog title="Change the priority" submit={{ label: "Change", run }}>
      <Choices
        name="priority"
        legend="Priority"
        choices={levels}
        initial={String(incident.priority)}
      />
      <label>
        Reason (needed to lower it)
        <input name="reason" maxLength={250} />
      </label>
    </Dialog>
  );
}

function readPosition(text: string): { lat?: number; lon?: number } {
  if (!text) return {};
  const match = /^(-?\d+(?:\.\d+)?)\s*[,; ]\s*(-?\d+(?:\.\d+)?)$/.exec(text);
  if (!match || !text.includes("."))
    throw new Error("Write the latitude first, as in 56.5032, -15.2046.");
  return { lat: Number(match[1]), lon: Number(match[2]) };
}

export function LocationDialog({ incident, picked }: Props & { picked?: string }): JSX.Element {
  const current = coordinates(incident.location) ?? "";

  function run(fields: Fields): Promise<unknown> {
    const position = readPosition(fields.text("position"));
    const radius_m =
      position.lat !== undefined && fields.text("radius")
        ? Number(fields.text("radius"))
        : undefined;
    if (position.lat === undefined && !fields.text("address"))
      throw new Error("Give an address or coordinates.");
    return act(incident, "location", { ...position, radius_m, address: fields.text("address") });
  }
  return (
    <Dialog title="Correct the location" submit={{ label: "Correct", run }}>
      <label>
        Address
        <input name="address" maxLength={250} defaultValue={incident.location?.address ?? ""} />
      </label>
      <label>
        Latitude, longitude
        <input name="position" defaultValue={picked ?? current} />
      </label>
      <label>
        Within metres
        <input name="radius" type="number" min={0} />
      </label>
      <p class="quiet">
        Clear what is no longer true. A right click on the map fills in a position.
      </p>
    </Dialog>
  );
}

export function ShelveDialog({ incident }: Props): JSX.Element {
  const times = {
    900: "15 minutes",
    3600: "1 hour",
    14400: "4 hours",
    43200: "12 hours",
    86400: "24 hours",
  };
  const run = (fields: Fields): Promise<unknown> =>
    actOnWhatWasSeen(incident, "shelve", {
      duration_s: Number(fields.text("time")),
      reason: fields.text("reason"),
    });

  return (
    <Dialog title="Shelve this repeating alarm" submit={{ label: "Shelve", run }}>
      <Choices name="time" legend="For" choices={times} initial="3600" />
      <label>
        Reason
        <input name="reason" maxLength={250} required />
      </label>
      <p class="quiet">
        Anything different, graver or elsewhere from this sender still comes to the queue.
      </p>
    </Dialog>
  );
}

export function MergeDialog({ incident, related }: Props & { related: Incident[] }): JSX.Element {
  async function run(fields: Fields): Promise<void> {
    go(`/incidents/${(await act(incident, "merge", { into: Number(fields.text("into")) })).id}`);
  }
  return (
    <Dialog title={`Merge incident ${incident.id} into another`} submit={{ label: "Merge", run }}>
      <label>
        Number of the incident that stays
        <input
          name="into"
          type="number"
          min={1}
          defaultValue={String(related[0]?.id ?? "")}
          required
        />
      </label>
      <ul class="plain quiet">
        {related.map((other) => (
          <li key={other.id}>
            {other.id}: {other.title}, {placeName(other.location)}
          </li>
        ))}
      </ul>
    </Dialog>
  );
}

export function SplitDialog({ incident, calls }: Props & { calls: Call[] }): JSX.Element {
  async function run(fields: Fields): Promise<void> {
    const call_ids = fields.all("call").map(Number);
    if (call_ids.length === 0) throw new Error("Tick the calls to move.");
    toast(`The calls are now incident ${(await act(incident, "split", { call_ids })).id}.`);
  }
  return (
    <Dialog title="Split off calls" submit={{ label: "Split", run }}>
      <fieldset class="scrolls">
        <legend>Calls that are another event</legend>
        {calls.map((call) => (
          <label key={call.id} class="choice">
            <input type="checkbox" name="call" value={call.id} />
            {recentMoment(call.received)} {call.title}, {placeName(call.locations[0] ?? null)}
          </label>
        ))}
      </fieldset>
    </Dialog>
  );
}

export function QueueDialog({ incident, queues }: Props & { queues: string[] }): JSX.Element {
  const run = (fields: Fields): Promise<unknown> =>
    act(incident, "queue", { queue: fields.text("queue") });
  const choices = Object.fromEntries(queues.map((name) => [name, name]));

  return (
    <Dialog title="Move to another queue" submit={{ label: "Move", run }}>
      <Choices name="queue" legend="Queue" choices={choices} initial={incident.queue} />
    </Dialog>
  );
}
