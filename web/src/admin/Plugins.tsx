// Each plugin's form is made from its table of options.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { messageOf, post } from "../api";
import type { Page } from "../types";
import { Action } from "../ui/Action";
import { Failure, Section, Table } from "../ui/parts";
import { toast } from "../ui/Toast";
import { counted } from "../words";
import { change, useAdmin } from "./kit";
import type { DryRun, Effect, Option, Plugin } from "./types";

type Changes = Record<string, string | null>;

function shownValue({ type, value }: Option): string {
  if (type === "json" && value) return JSON.stringify(JSON.parse(value), null, 2);
  if (type === "boolean" && value) return /^(yes|true|on|1)$/i.test(value) ? "yes" : "no";
  return value ?? "";
}

interface ControlProps {
  id: string;
  option: Option;
  value: string;
  edit: (value: string) => void;
}

function Control({ id, option, value, edit }: ControlProps): JSX.Element {
  const choices = option.type === "boolean" ? ["yes", "no"] : option.choices;
  const shared = {
    id,
    value,
    disabled: !option.live,
    onInput: (event: { currentTarget: { value: string } }) => edit(event.currentTarget.value),
  };

  if (choices.length > 0)
    return (
      <select {...shared}>
        {choices.map((choice) => (
          <option key={choice}>{choice}</option>
        ))}
      </select>
    );
  if (option.type === "json") return <textarea {...shared} rows={12} spellcheck={false} />;
  if (!option.secret) return <input {...shared} autocomplete="off" spellcheck={false} />;
  return (
    <input
      {...shared}
      type="password"
      autocomplete="new-password"
      placeholder={option.is_set ? "Set, and never shown" : "Not set"}
    />
  );
}

function effectWords({ priority, queue, refusal, findings }: Effect): string {
  if (refusal !== null) return `Refused: ${refusal}`;
  return [`P${priority} in ${queue}`, ...findings.map(({ message }) => message)].join(" · ");
}

function DryRunResult({ examined, unreadable, changes }: DryRun): JSX.Element {
  return (
    <div role="status">
      <p class="strong">
        {changes.length} of the last {counted(examined, "call")} would change.{" "}
        {unreadable > 0 && `${unreadable} more could not be read again.`}
      </p>
      {changes.length > 0 && (
        <Table columns={["Call", "Now", "Would be"]}>
          {changes.map(({ call_id, title, before, after }) => (
            <tr key={call_id}>
              <td>
                {call_id}: {title}
              </td>
              <td>{effectWords(before)}</td>
              <td class={after.refusal === null ? "" : "failure"}>{effectWords(after)}</td>
            </tr>
          ))}
        </Table>
      )}
    </div>
  );
}

function PluginForm({ plugin }: { plugin: Plugin }): JSX.Element {
  const [changes, setChanges] = useState<Changes>({});
  const [outcome, setOutcome] = useState<{ failure?: string; dryRun?: DryRun }>({});
  const path = `/plugins/${encodeURIComponent(plugin.name)}`;
  const fail = (error: unknown): void => setOutcome({ failure: messageOf(error) });

  async function save(options: Changes): Promise<void> {
    await change("PATCH", path, { options });
    setChanges((all) =>
      Object.fromEntries(Object.entries(all).filter(([name]) => !(name in options))),
    );
    setOutcome({});
    toast(`Saved. ${plugin.name} works that way from now on.`);
  }

  async function tryOut(): Promise<void> {
    setOutcome({ dryRun: await post<DryRun>(`${path}/dry-run`, { options: changes }) });
  }

  function submit(event: Event): void {
    event.preventDefault();
    save(changes).catch(fail);
  }

  return (
    <form onSubmit={submit} aria-label={plugin.name}>
      {Object.entries(plugin.options).map(([name, option]) => (
        <div key={name} class="option">
          <label for={`${plugin.name} ${name}`}>{name}</label>
          <Control
            id={`${plugin.name} ${name}`}
            option={option}
            value={changes[name] ?? shownValue(option)}
            edit={(value) => setChanges({ ...changes, [name]: value })}
          />
          <p class="quiet">
            {option.help} {!option.live && "Set in the file."}
            {option.source === "api" && (
              <Action class="small" run={() => void save({ [name]: null }).catch(fail)}>
                Use the file's value<span class="unseen"> of {name}</span>
              </Action>
            )}
          </p>
        </div>
      ))}
      <Failure text={outcome.failure} />
      {Object.keys(changes).length > 0 && (
        <div class="tools">
          <button class="primary">Save</button>
          {plugin.allows_dry_run && (
            <Action run={() => void tryOut().catch(fail)}>Try on recent calls</Action>
          )}
        </div>
      )}
      {outcome.dryRun && <DryRunResult {...outcome.dryRun} />}
    </form>
  );
}

function Counters({ uses, failures, refusals, time_s }: Plugin["counters"]): JSX.Element | null {
  if (uses === 0) return null;
  return (
    <span class={failures ? "failure" : "quiet"}>
      Used {counted(uses, "time")}, for {((time_s / uses) * 1000).toFixed(2)} ms each; {failures}{" "}
      failed and {refusals} refused.
    </span>
  );
}

export function Plugins(): JSX.Element {
  const { data, failure } = useAdmin<Page<Plugin>>("/plugins");

  return (
    <>
      <Failure text={failure} />
      {data?.items.map((plugin) => (
        <div key={plugin.name} class="sheet">
          <Section title={plugin.name}>
            <p>
              {plugin.summary} <Counters {...plugin.counters} />
            </p>
            <PluginForm plugin={plugin} />
          </Section>
        </div>
      ))}
    </>
  );
}
