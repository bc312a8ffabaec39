// The supervisor's statistics.
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { serverNow } from "../live/clock";
import { useResource } from "../live/resource";
import type { Statistics } from "../types";
import { Action } from "../ui/Action";
import { Failure, Section, Table } from "../ui/parts";
import { counted, outcomeWords } from "../words";
import { VolumeChart } from "./VolumeChart";

const MINUTE = 60_000;

/** Each ends at the next multiple of its grain, so that the chart's bars begin at round times. */
const PERIODS = [
  { name: "Hour", length: 60 * MINUTE, grain: MINUTE },
  { name: "Day", length: 24 * 60 * MINUTE, grain: 60 * MINUTE },
  { name: "Week", length: 7 * 24 * 60 * MINUTE, grain: 6 * 60 * MINUTE },
  { name: "Month", length: 30 * 24 * 60 * MINUTE, grain: 24 * 60 * MINUTE },
] as const;

function pathFor({ length, grain }: (typeof PERIODS)[number]): string {
  const zone = new Date().getTimezoneOffset() * MINUTE;
  const to = Math.ceil((serverNow() - zone) / grain) * grain + zone;
  return `/statistics?from=${new Date(to - length).toISOString()}&to=${new Date(to).toISOString()}`;
}

function Target({
  within_s,
  target_percent,
  incidents,
  met,
}: Statistics["time_to_claim"][number]): JSX.Element {
  const percent = Math.floor((1000 * met) / incidents) / 10;
  const isMet = percent >= target_percent;
  return (
    <Section title={`Claimed within ${within_s} s`}>
      <p class="figure">
        {incidents ? `${percent}%` : "–"}
        {incidents > 0 && (
          <span class={isMet ? "flag good" : "flag error"}>
            {isMet ? "Target met" : "Target missed"}
          </span>
        )}
      </p>
      <p class="quiet">
        {met} of {counted(incidents, "incident")}. NENA's target is {target_percent}%.
      </p>
    </Section>
  );
}

function Outcomes({ outcomes }: Statistics): JSX.Element {
  const total = outcomes.reduce((sum, { incidents }) => sum + incidents, 0);
  return (
    <Table columns={["Outcome", "Incidents", "Share"]}>
      {outcomes.map(({ outcome, incidents }) => (
        <tr key={outcome}>
          <td>{outcomeWords(outcome)}</td>
          <td>{incidents}</td>
          <td>
            <progress max={total} value={incidents} aria-hidden="true" />{" "}
            {Math.round((100 * incidents) / total)}%
          </td>
        </tr>
      ))}
    </Table>
  );
}

function Senders({ senders }: Statistics): JSX.Element {
  return (
    <Table columns={["Sender", "Calls", "Incidents", "False alarms"]}>
      {senders.map(({ sender, calls, incidents, false_alarms }) => (
        <tr key={sender}>
          <td>
            {sender ? (
              <a href={`#/history?list=calls&sender=${encodeURIComponent(sender)}`}>{sender}</a>
            ) : (
              "Unnamed"
            )}
          </td>
          <td>{calls}</td>
          <td>{incidents}</td>
          <td>{false_alarms}</td>
        </tr>
      ))}
    </Table>
  );
}

export function Figures(): JSX.Element {
  const [chosen, choose] = useState<{ period: (typeof PERIODS)[number] }>({ period: PERIODS[1] });
  const { data, failure } = useResource<Statistics>(
    useMemo(() => pathFor(chosen.period), [chosen]),
    chosen,
  );

  return (
    <main class="page scrolls">
      <div class="page-head">
        <h1>Statistics</h1>
        <div class="tabs" role="group" aria-label="Period">
          {PERIODS.map((period) => (
            <Action
              key={period.name}
              pressed={period === chosen.period}
              run={() => choose({ period })}
            >
              {period.name}
            </Action>
          ))}
        </div>
      </div>
      <Failure text={failure} />
      {data && (
        <div class="cards">
          {data.time_to_claim.map((target) => (
            <Target key={target.within_s} {...target} />
          ))}
          <Section title="Volume">
            <VolumeChart {...data} />
          </Section>
          <Section title="Outcomes">
            <Outcomes {...data} />
          </Section>
          <Section title="The ten noisiest senders">
            <Senders {...data} />
          </Section>
        </div>
      )}
    </main>
  );
}
