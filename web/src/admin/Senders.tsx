// The devices that the centre knows.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Dialog, type Fields } from "../ui/Dialog";
import { toast } from "../ui/Toast";
import { counted } from "../words";
import { Delete, Input, List, Opens, change } from "./kit";
import { SiteRouteDialog } from "./SiteRoute";
import type { Sender } from "./types";

function numberIn(fields: Fields, name: string): number | null {
  return fields.text(name) ? Number(fields.text(name)) : null;
}

/** Without a password, a username that has not changed keeps the one that it has. */
function credentialIn(fields: Fields, sender?: Sender): object | null | undefined {
  const [username, password] = [fields.text("username"), fields.exact("password")];
  if (!username) return null;
  return !password && username === sender?.credential?.username
    ? undefined
    : { username, password };
}

function civicIn(fields: Fields): object {
  const lines = fields
    .text("civic")
    .split("\n")
    .filter((line) => line.trim());
  return Object.fromEntries(
    lines
      .map((line) => line.trim().split(/\s*=(.*)/, 2) as [string, string])
      .map(([name, value]) => [name, value ?? ""]),
  );
}

function bodyOf(fields: Fields, sender?: Sender): object {
  const phones = fields.all("phone");
  const contacts = fields
    .all("contact")
    .map((name, i) => ({ name: name || null, phone: phones[i] || null }));
  return {
    ...Object.fromEntries(
      ["identity", "name", "address", "notes"].map((name) => [name, fields.text(name) || null]),
    ),
    ...Object.fromEntries(["lat", "lon", "radius_m"].map((name) => [name, numberIn(fields, name)])),
    contacts: contacts.filter(({ name, phone }) => name || phone),
    civic: civicIn(fields),
    credential: credentialIn(fields, sender),
  };
}

function SenderDialog({ sender }: { sender?: Sender }): JSX.Element {
  const [method, path] = sender ? ["PATCH", `/senders/${sender.id}`] : ["POST", "/senders"];
  const run = (fields: Fields): Promise<unknown> => change(method, path, bodyOf(fields, sender));

  return (
    <Dialog
      title={sender ? "Change a sender" : "Register a sender"}
      submit={{ label: "Save", run }}
      wide
    >
      <div class="fields">
        <Input
          label="Identity, as its alerts give it"
          name="identity"
          initial={sender?.identity}
          required
        />
        <Input label="Name" name="name" initial={sender?.name} />
        <Input label="Address" name="address" initial={sender?.address} />
        <Input
          label="Radius in metres"
          name="radius_m"
          type="number"
          step="any"
          initial={sender?.radius_m}
        />
        <Input label="Latitude" name="lat" type="number" step="any" initial={sender?.lat} />
        <Input label="Longitude" name="lon" type="number" step="any" initial={sender?.lon} />
        {[...(sender?.contacts ?? []), undefined].map((contact, i) => (
          <>
            <Input label={`Contact ${i + 1}`} name="contact" initial={contact?.name} />
            <Input label={`Phone ${i + 1}`} name="phone" initial={contact?.phone} />
          </>
        ))}
        <Input label="Digest username" name="username" initial={sender?.credential?.username} />
        <Input
          label="New Digest password"
          name="password"
          type="password"
          autocomplete="new-password"
        />
      </div>
      <label>
        Civic fields for routing, one a line, such as A3=Leonia
        <textarea
          name="civic"
          rows={2}
          defaultValue={Object.entries(sender?.civic ?? {})
            .map((field) => field.join("="))
            .join("\n")}
        />
      </label>
      <label>
        Notes for responders
        <textarea name="notes" rows={3} defaultValue={sender?.notes ?? ""} />
      </label>
    </Dialog>
  );
}

function ImportDialog(): JSX.Element {
  async function run(fields: Fields): Promise<void> {
    const { created, changed, warning } = await change<{
      created: number;
      changed: number;
      warning: string | null;
    }>("POST", "/senders/import", fields.file("file"));
    toast(
      `Added ${counted(created, "sender")} and changed ${changed}. ${warning ?? ""}`,
      !!warning,
    );
  }
  return (
    <Dialog title="Import senders" submit={{ label: "Import", run }} wide>
      <p>
        The headings are identity, name, lat, lon, radius_m, address, notes, contact, phone,
        username and password. Either every row is imported, or none is.
      </p>
      <Input label="A CSV file" name="file" type="file" accept=".csv,.txt,.tsv" required />
    </Dialog>
  );
}

export function Senders(): JSX.Element {
  const [identity, setIdentity] = useState("");

  return (
    <>
      <div class="tools">
        <Opens dialog={<SenderDialog />}>Register a sender</Opens>
        <Opens dialog={<ImportDialog />}>Import CSV</Opens>
        <input
          type="search"
          aria-label="Find by identity"
          placeholder="Find by identity"
          onChange={(event) => setIdentity(event.currentTarget.value.trim())}
        />
      </div>
      <List<Sender>
        path={`/senders?identity=${encodeURIComponent(identity)}`}
        columns={["Identity", "Name", "Site", "Digest", "Actions"]}
        empty={identity ? "No sender has that identity." : "No sender is registered."}
        cells={(sender) => [
          sender.identity,
          sender.name,
          sender.address ?? (sender.lat === null ? "" : `${sender.lat}, ${sender.lon}`),
          sender.credential?.username,
          <div class="tools">
            <Opens of={sender.identity} dialog={<SenderDialog sender={sender} />}>
              Change
            </Opens>
            <Opens of={sender.identity} dialog={<SiteRouteDialog sender={sender} />}>
              Check site
            </Opens>
            <Delete path={`/senders/${sender.id}`} what={sender.identity}>
              Its calls will no longer show its site and contacts.
            </Delete>
          </div>,
        ]}
      />
    </>
  );
}
