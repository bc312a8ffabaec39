// The documents that calls name by URI, and how fetching each one stands.
import type { JSX } from "preact";
import { retryFetch, usePendingFetches } from "../live/fetches";
import type { Call, Fetch } from "../types";
import { Action } from "../ui/Action";
import { Facts, Section, type Fact } from "../ui/parts";
import { toastFailure } from "../ui/Toast";
import { recentMoment } from "../words";

const MOST_SHOWN = 16;

const PURPOSES: Record<Fetch["purpose"], string> = {
  alert: "Alert",
  location: "Location",
  data: "Data",
  certificate: "Certificate",
};

const STATES: Record<Fetch["state"], { label: string; look: string }> = {
  pending: { label: "Fetching", look: "" },
  done: { label: "Fetched", look: "good" },
  failed: { label: "Failed", look: "error" },
  refused: { label: "Refused", look: "warning" },
};

interface Reference {
  call: Call;
  fetch: Fetch;
  number: number;
}

/** Each URI once, from the first of the calls that names it. */
function referencesOf(calls: Call[]): Reference[] {
  const all = calls.flatMap((call) =>
    call.fetches.map((fetch, index) => ({ call, fetch, number: index + 1 })),
  );
  const firsts = all.filter(
    (each) => all.find(({ fetch }) => fetch.uri === each.fetch.uri) === each,
  );
  return firsts.slice(0, MOST_SHOWN);
}

function Row({ reference, hasKey }: { reference: Reference; hasKey: boolean }): JSX.Element {
  const { call, fetch, number } = reference;
  const isDone = fetch.state === "done";
  const isUnderWay = fetch.state === "pending" && !fetch.detail;
  const mayAsk = !isUnderWay && (!isDone || fetch.purpose === "location");
  const ask = (): void => void retryFetch(call, number).catch(toastFailure);

  return (
    <>
      <p class="copyable">
        <span>
          <span class={`flag ${STATES[fetch.state].look}`}>{STATES[fetch.state].label}</span>
          {fetch.fetched && `Last came at ${recentMoment(fetch.fetched)}. `}
          {fetch.detail}
        </span>
        {mayAsk && (
          <Action class="small" keyName={hasKey ? "u" : undefined} run={ask}>
            {isDone ? "Update location" : "Try again"}
          </Action>
        )}
      </p>
      <p class="quiet clamp">{fetch.uri}</p>
    </>
  );
}

export function ReferenceSection({ calls }: { calls: Call[] }): JSX.Element | null {
  const references = referencesOf(calls);
  const location = references.find(({ fetch }) => fetch.purpose === "location");

  usePendingFetches(calls);
  if (references.length === 0) return null;
  return (
    <Section title="Documents by reference">
      <Facts
        facts={references.map((each): Fact => [
          PURPOSES[each.fetch.purpose],
          <Row reference={each} hasKey={each === (location ?? references[0])} />,
        ])}
      />
    </Section>
  );
}
