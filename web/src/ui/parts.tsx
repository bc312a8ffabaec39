// Small pieces that several views share. Each says in words what its colour says.
import type { ComponentChildren, JSX } from "preact";
import { isOverdue, waitOf } from "../live/attention";
import { now } from "../live/clock";
import { useSignal } from "../signal";
import type { IdentityLevel, Incident } from "../types";
import { TRUST, duration } from "../words";

export function Priority({ level }: { level: number }): JSX.Element {
  return <span class={`priority p${level}`}>P{level}</span>;
}

export function Flags({ incident }: { incident: Incident }): JSX.Element {
  return (
    <>
      {incident.exercise && <span class="flag exercise">Exercise</span>}
      {incident.cancelled && <span class="flag cancelled">Cancelled</span>}
      {incident.queue !== "default" && <span class="flag">{incident.queue}</span>}
      {incident.transfer?.failure && <span class="flag warning">Not passed on</span>}
      {incident.abandoned_by && <span class="flag warning">Dropped</span>}
    </>
  );
}

export function Trust({ level }: { level: IdentityLevel }): JSX.Element {
  return <span class={`flag trust-${level}`}>{TRUST[level].label}</span>;
}

export function Wait({ incident }: { incident: Incident }): JSX.Element {
  const time = useSignal(now);
  const overdue = isOverdue(incident, time);
  return (
    <span class={overdue ? "wait overdue" : "wait"}>
      {overdue && "! "}
      {duration(waitOf(incident, time))}
    </span>
  );
}

export function Section({
  title,
  children,
}: {
  title: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class="section">
      <h2>{title}</h2>
      {children}
    </section>
  );
}

export type Fact = [name: string, value: ComponentChildren];

/** Facts with no value are left out. */
export function Facts({
  facts,
  class: kind = "facts",
}: {
  facts: Fact[];
  class?: string;
}): JSX.Element | null {
  const known = facts.filter(([, value]) => value);
  if (known.length === 0) return null;
  return (
    <dl class={kind}>
      {known.map(([name, value], index) => (
        <div key={index}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Failure({ text }: { text: string | undefined }): JSX.Element | null {
  return text ? (
    <p class="notice danger" role="alert">
      {text}
    </p>
  ) : null;
}

export function Table({
  columns,
  children,
}: {
  columns: string[];
  children: ComponentChildren;
}): JSX.Element {
  return (
    <table>
      <thead>
        <tr>
          {columns.map((name) => (
            <th key={name} scope="col">
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}
