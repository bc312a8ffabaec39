// Searching past incidents and calls. The search is in the address, so it can be linked to.
import type { JSX } from "preact";
import { isSupervisor, respond } from "../api";
import { useResource } from "../live/resource";
import { go } from "../route";
import type { Call, Incident, Page } from "../types";
import { Action } from "../ui/Action";
import { fieldsOf } from "../ui/Dialog";
import { Failure, Flags, Priority, Table } from "../ui/parts";
import { toastFailure } from "../ui/Toast";
import { DISPOSITIONS, OUTCOMES, moment, placeName, stateWords } from "../words";

const FIELDS = ["q", "list", "sender", "from", "to", "outcome"];

const LISTS: Record<string, string> = {
  incidents: "Incidents",
  calls: "All calls",
  rejected: "Refused calls",
  test: "Test calls",
};

/** The API's path, less its format, and its query. */
function requestFor(search: URLSearchParams): [string, URLSearchParams] {
  const list = search.get("list") ?? "incidents";
  const query = new URLSearchParams(search);

  query.delete("list");
  if (list in DISPOSITIONS) query.set("disposition", list);
  for (const name of ["from", "to"]) {
    const time = Date.parse(search.get(name) ?? "");
    if (time) query.set(name, new Date(time).toISOString());
  }
  return [list === "incidents" ? "/incidents" : "/calls", query];
}

async function exportCsv(path: string, query: URLSearchParams): Promise<void> {
  const href = URL.createObjectURL(
    await (await respond("GET", `${path}.csv?${query.toString()}`)).blob(),
  );
  Object.assign(document.createElement("a"), { href, download: `${path.slice(1)}.csv` }).click();
  URL.revokeObjectURL(href);
}

function Select({
  name,
  options,
  value,
}: {
  name: string;
  options: Record<string, string>;
  value: string;
}): JSX.Element {
  return (
    <select name={name}>
      {Object.entries(options).map(([each, label]) => (
        <option key={each} value={each} selected={each === value}>
          {label}
        </option>
      ))}
    </select>
  );
}

function SearchForm({ search }: { search: URLSearchParams }): JSX.Element {
  const value = (name: string): string => search.get(name) ?? "";

  function submit(event: JSX.TargetedSubmitEvent<HTMLFormElement>): void {
    const fields = fieldsOf(event.currentTarget);
    const filled = FIELDS.map((name) => [name, fields.text(name)]).filter(([, text]) => text);
    event.preventDefault();
    go(`/history?${new URLSearchParams(filled).toString()}`);
  }

  return (
    <form class="search" role="search" onSubmit={submit}>
      <label>
        Text
        <input id="search-text" name="q" type="search" defaultValue={value("q")} />
      </label>
      <label>
        Among
        <Select name="list" options={LISTS} value={value("list")} />
      </label>
      <label>
        Sender
        <input name="sender" placeholder="sip:…" defaultValue={value("sender")} />
      </label>
      <label>
        From
        <input name="from" type="datetime-local" defaultValue={value("from")} />
      </label>
      <label>
        To
        <input name="to" type="datetime-local" defaultValue={value("to")} />
      </label>
      <label>
        Outcome
        <Select name="outcome" options={{ "": "Any", ...OUTCOMES }} value={value("outcome")} />
      </label>
      <button class="primary">Search</button>
    </form>
  );
}

function Incidents({ incidents }: { incidents: Incident[] }): JSX.Element {
  return (
    <Table columns={["Number", "Opened", "What", "Where", "Sender", "Calls", "State"]}>
      {incidents.map((each) => (
        <tr key={each.id}>
          <td>{each.id}</td>
          <td class="unbroken">{moment(each.opened)}</td>
          <td>
            <Priority level={each.priority} /> <Flags incident={each} />
            <a href={`#/incidents/${each.id}`}>{each.title}</a>
          </td>
          <td>{placeName(each.location)}</td>
          <td>{each.sender}</td>
          <td>{each.call_count}</td>
          <td class="unbroken">{stateWords(each)}</td>
        </tr>
      ))}
    </Table>
  );
}

export function Calls({ calls }: { calls: Call[] }): JSX.Element {
  return (
    <Table columns={["Call", "Received", "What", "Where", "Sender", "Answer", "Incident"]}>
      {calls.map((each) => (
        <tr key={each.id}>
          <td>{each.id}</td>
          <td class="unbroken">{moment(each.received)}</td>
          <td>
            <a href={`#/calls/${each.id}`}>{each.title}</a>
          </td>
          <td>{placeName(each.locations[0] ?? null)}</td>
          <td>{each.sender}</td>
          <td class="unbroken">
            {each.answer.status} {DISPOSITIONS[each.disposition]}
          </td>
          <td>
            {each.incident_id && <a href={`#/incidents/${each.incident_id}`}>{each.incident_id}</a>}
          </td>
        </tr>
      ))}
    </Table>
  );
}

export function History({ search }: { search: URLSearchParams }): JSX.Element {
  const [path, query] = requestFor(search);
  const { data, failure } = useResource<Page<Incident | Call>>(
    `${path}?${query.toString()}&limit=50`,
    search,
  );
  const older = new URLSearchParams({ ...Object.fromEntries(search), cursor: data?.next ?? "" });

  return (
    <main class="page scrolls">
      <div class="page-head">
        <h1>History</h1>
        {isSupervisor() && (
          <Action keyName="e" run={() => void exportCsv(path, query).catch(toastFailure)}>
            Export CSV
          </Action>
        )}
      </div>
      <SearchForm search={search} />
      <Failure text={failure} />
      {data?.items.length === 0 && <p class="empty">Nothing matches.</p>}
      {data?.items[0] &&
        (path === "/calls" ? (
          <Calls calls={data.items as Call[]} />
        ) : (
          <Incidents incidents={data.items as Incident[]} />
        ))}
      {data?.next && (
        <p>
          <a href={`#/history?${older.toString()}`}>Older</a>
        </p>
      )}
    </main>
  );
}
