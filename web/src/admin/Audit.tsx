// What people did.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { SLOW_MS, respond } from "../api";
import { Action } from "../ui/Action";
import { Failure } from "../ui/parts";
import { toastFailure } from "../ui/Toast";
import { moment } from "../words";
import { List } from "./kit";
import type { AuditEntry } from "./types";

interface Verdict {
  fault: string | null;
  entries: number;
  hash: string | null;
}

export function Audit(): JSX.Element {
  const [actor, setActor] = useState("");
  const [verdict, setVerdict] = useState<Verdict>();

  async function verify(): Promise<void> {
    const response = await respond("GET", "/audit/verify", undefined, SLOW_MS);
    setVerdict((await response.json()) as Verdict);
  }

  return (
    <>
      <div class="tools">
        <Action class="primary" run={() => void verify().catch(toastFailure)}>
          Verify the log
        </Action>
        <input
          type="search"
          aria-label="Only by this user"
          placeholder="Only by this user"
          onChange={(event) => setActor(event.currentTarget.value.trim())}
        />
      </div>
      <Failure text={verdict?.fault ?? undefined} />
      {verdict?.fault === null && (
        <p role="status">
          <span class="flag good">Whole</span>No entry up to number {verdict.entries} was altered or
          removed. Its hash is <code>{verdict.hash}</code>.
        </p>
      )}
      <List<AuditEntry>
        path={`/audit?actor=${encodeURIComponent(actor)}`}
        columns={["Number", "When", "Who", "Did", "To", "Detail"]}
        empty="There are no such entries."
        cells={({ id, at, actor, action, subject, detail }) => [
          id,
          moment(at),
          actor,
          action,
          subject,
          <p class="clamp">{detail}</p>,
        ]}
      />
    </>
  );
}
