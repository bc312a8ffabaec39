// Retention and backups.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { API } from "../api";
import { Action } from "../ui/Action";
import { Dialog, type Fields } from "../ui/Dialog";
import { Failure } from "../ui/parts";
import { toastFailure } from "../ui/Toast";
import { counted, moment } from "../words";
import { Delete, Input, List, Opens, change, useAdmin } from "./kit";
import type { Backup } from "./types";

function RetentionDialog({ days }: { days: number | null }): JSX.Element {
  const run = (fields: Fields): Promise<unknown> =>
    change("PUT", "/retention", { days: fields.text("days") ? Number(fields.text("days")) : null });

  return (
    <Dialog title="Retention" submit={{ label: "Save", run }}>
      <p>Older closed incidents are removed at once and for good, with their calls and notes.</p>
      <Input
        label="Days to keep them; empty is for ever"
        name="days"
        type="number"
        min={1}
        initial={days}
      />
    </Dialog>
  );
}

export function Retention(): JSX.Element {
  const { data, failure } = useAdmin<{ days: number | null }>("/retention");

  if (!data) return <Failure text={failure} />;
  return (
    <div class="tools">
      <Opens dialog={<RetentionDialog days={data.days} />}>Change retention</Opens>
      Closed incidents are kept {data.days ? `for ${counted(data.days, "day")}` : "for ever"}.
    </div>
  );
}

export function Backups(): JSX.Element {
  const [isBusy, setBusy] = useState(false);

  function make(): void {
    if (isBusy) return;
    setBusy(true);
    void change("POST", "/backups")
      .catch(toastFailure)
      .finally(() => setBusy(false));
  }

  return (
    <>
      <div class="tools">
        <Action class="primary" run={make}>
          {isBusy ? "Making a backup…" : "Make a backup"}
        </Action>
        <span class="quiet">
          Backups lie on the same disk as the database. Keep a copy elsewhere.
        </span>
      </div>
      <List<Backup>
        path="/backups?"
        columns={["File", "Made", "Size", "Actions"]}
        empty="There are no backups."
        cells={({ name, created, size }) => [
          <a href={`${API}/backups/${name}`}>{name}</a>,
          moment(created),
          `${(size / 2 ** 20).toFixed(1)} MiB`,
          <Delete path={`/backups/${name}`} what={name}>
            It cannot be brought back.
          </Delete>,
        ]}
      />
    </>
  );
}
