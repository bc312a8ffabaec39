// What a call taker must see at once: what, where, how urgent, how long, who, how far to trust it.
import type { ComponentChildren, JSX } from "preact";
import { userName } from "../api";
import { isWaiting } from "../live/queue";
import type { Call, Incident, Location } from "../types";
import { Copy } from "../ui/Action";
import { Facts, Priority, Trust, Wait } from "../ui/parts";
import { TRUST, coordinates, counted, placeQualities, recentMoment, stateWords } from "../words";

function Where({ location, lead }: { location: Location | null; lead?: Call }): JSX.Element {
  if (!location) return <strong class="failure">No location was sent.</strong>;

  // A call may give its address apart from its position.
  const beside =
    coordinates(lead?.locations[0] ?? null) === coordinates(location) &&
    location.source !== "call_taker";
  const address =
    location.address ?? (beside ? lead?.locations.find((each) => each.address)?.address : null);
  const position = coordinates(location);
  return (
    <>
      {address && (
        <p class="copyable">
          <strong>{address}</strong> <Copy what="address" keyName="y" text={address} />
        </p>
      )}
      <p class="copyable">
        <span>
          {location.doubtful && <span class="flag warning">Doubtful</span>}
          {position && <span class={address ? "" : "strong"}>{position} </span>}
          <span class="quiet">
            {[location.description, placeQualities(location)].filter(Boolean).join(" · ")}
          </span>
        </span>
        {position && <Copy what="coordinates" keyName="Y" text={position} />}
      </p>
    </>
  );
}

function Who({ incident, lead }: { incident: Incident; lead?: Call }): JSX.Element {
  const name = lead?.registered?.name ?? lead?.alert?.info[0]?.sender_name;
  return (
    <>
      <p class="clamp">
        {name && <strong>{name} </strong>}
        <span class={name ? "quiet" : ""}>{incident.sender ?? "An unnamed sender"}</span>
        {incident.origin && incident.origin !== incident.sender && (
          <span class="quiet"> through {incident.origin}</span>
        )}
      </p>
      <p>
        <Trust level={incident.identity_level} />
        <span class="quiet">{TRUST[incident.identity_level].meaning}</span>
      </p>
    </>
  );
}

function Notices({ incident }: { incident: Incident }): JSX.Element {
  const { exercise, cancelled, abandoned_by, shelved_until, state } = incident;
  return (
    <>
      {exercise && (
        <p class="ribbon exercise">
          <strong>Exercise.</strong> This is not a real emergency.
        </p>
      )}
      {cancelled && (
        <p class="ribbon cancelled">
          <strong>Cancelled by its sender.</strong>{" "}
          {state !== "closed" && "It stays until a person closes it."}
        </p>
      )}
      {abandoned_by && (
        <p class="ribbon warning">
          <strong>Dropped.</strong> The console of {abandoned_by} went away.
        </p>
      )}
      {shelved_until && (
        <p class="ribbon">
          <strong>Shelved until {recentMoment(shelved_until)}.</strong> {incident.shelved_reason}
        </p>
      )}
      {incident.has_foreign_call && (
        <p class="ribbon warning">
          <strong>Mixed origins.</strong> A call came from someone other than the first caller.
        </p>
      )}
    </>
  );
}

/** Its children are further notices. */
export function Glance({
  incident,
  lead,
  children,
}: {
  incident: Incident;
  lead?: Call;
  children?: ComponentChildren;
}): JSX.Element {
  const isMine = incident.state === "claimed" && incident.owner === userName();
  return (
    <div class="glance">
      <Notices incident={incident} />
      {children}
      <div class="headline">
        <Priority level={incident.priority} />
        <div>
          <h1 class="clamp">{incident.title}</h1>
          <p class="quiet">
            Incident {incident.id} · opened {recentMoment(incident.opened)} ·{" "}
            {counted(incident.call_count, "call")}
            {incident.queue !== "default" && ` · queue ${incident.queue}`}
          </p>
        </div>
        <p class="state">
          {isMine ? "With you" : stateWords(incident)}{" "}
          {isWaiting(incident) && <Wait incident={incident} />}
        </p>
      </div>
      <Facts
        facts={[
          ["Where", <Where location={incident.location} lead={lead} />],
          ["Urgency", incident.priority_reason],
          ["Sender", <Who incident={incident} lead={lead} />],
        ]}
      />
    </div>
  );
}
