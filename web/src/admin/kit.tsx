// What the admin's pages are built from.
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { SLOW_MS, respond } from "../api";
import { useResource, type Loaded } from "../live/resource";
import { Signal, useSignal } from "../signal";
import type { Page } from "../types";
import { Action } from "../ui/Action";
import { Dialog, showDialog } from "../ui/Dialog";
import { Failure, Table } from "../ui/parts";

const edits = new Signal(0);

/** Makes a change, and has every page load again. */
export async function change<Result>(
  method: string,
  path: string,
  body: object = {},
): Promise<Result> {
  const response = await respond(method, path, body, SLOW_MS);
  edits.value++;
  return (response.status === 204 ? undefined : await response.json()) as Result;
}

export function useAdmin<Data>(path: string): Loaded<Data> {
  return useResource<Data>(path, useSignal(edits));
}

interface ListProps<Item> {
  /** It already has a query. */
  path: string;
  columns: string[];
  empty: string;
  cells: (item: Item) => ComponentChildren[];
}

export function List<Item>({ path, columns, empty, cells }: ListProps<Item>): JSX.Element {
  const [trail, setTrail] = useState({ path, cursors: [""] });
  const cursors = trail.path === path ? trail.cursors : [""];
  const { data, failure } = useAdmin<Page<Item>>(`${path}&cursor=${cursors.at(-1)}`);
  const turnTo = (next: string[]) => () => setTrail({ path, cursors: next });

  return (
    <>
      <Failure text={failure} />
      <Table columns={columns}>
        {data?.items.map((item, row) => (
          <tr key={row}>
            {cells(item).map((cell, column) => (
              <td key={column}>{cell}</td>
            ))}
          </tr>
        ))}
      </Table>
      {data?.items.length === 0 && <p class="quiet">{empty}</p>}
      <div class="tools">
        {cursors.length > 1 && <Action run={turnTo(cursors.slice(0, -1))}>Previous page</Action>}
        {data?.next && <Action run={turnTo([...cursors, data.next])}>Next page</Action>}
      </div>
    </>
  );
}

type InputProps = JSX.InputHTMLAttributes<HTMLInputElement> & {
  label: string;
  initial?: string | number | null;
};

export function Input({ label, initial, ...rest }: InputProps): JSX.Element {
  return (
    <label>
      {label}
      <input autocomplete="off" defaultValue={String(initial ?? "")} {...rest} />
    </label>
  );
}

/** `of` tells the buttons of a table apart, for those who cannot see its rows. */
export function Opens({
  dialog,
  of,
  children,
}: {
  dialog: JSX.Element;
  of?: string;
  children: string;
}): JSX.Element {
  return (
    <Action class={of ? "small" : "primary"} run={() => showDialog(dialog)}>
      {children}
      {of && <span class="unseen"> {of}</span>}
    </Action>
  );
}

export function Delete({
  path,
  what,
  children,
}: {
  path: string;
  what: string;
  children: string;
}): JSX.Element {
  const dialog = (
    <Dialog
      title={`Delete ${what}?`}
      submit={{ label: "Delete", run: () => change("DELETE", path) }}
    >
      <p>{children}</p>
    </Dialog>
  );
  return (
    <Opens of={what} dialog={dialog}>
      Delete
    </Opens>
  );
}
