// The directory of the centres to which call takers may transfer.
import type { JSX } from "preact";
import type { Centre } from "../types";
import { Dialog, type Fields } from "../ui/Dialog";
import { Delete, Input, List, Opens, change } from "./kit";

function CentreDialog({ centre }: { centre?: Centre }): JSX.Element {
  const [method, path] = centre ? ["PATCH", `/centres/${centre.id}`] : ["POST", "/centres"];
  const run = (fields: Fields): Promise<unknown> =>
    change(method, path, { name: fields.text("name"), uri: fields.text("uri") });

  return (
    <Dialog title={centre ? "Change a centre" : "Add a centre"} submit={{ label: "Save", run }}>
      <Input label="Name" name="name" initial={centre?.name} required />
      <Input label="SIP address" name="uri" initial={centre?.uri} required />
    </Dialog>
  );
}

export function Centres(): JSX.Element {
  return (
    <>
      <div class="tools">
        <Opens dialog={<CentreDialog />}>Add a centre</Opens>
        <span class="quiet">Call takers may transfer an incident to these.</span>
      </div>
      <List<Centre>
        path="/centres?"
        columns={["Name", "SIP address", "Actions"]}
        empty="No centre is listed."
        cells={(centre) => [
          centre.name,
          centre.uri,
          <div class="tools">
            <Opens of={centre.name} dialog={<CentreDialog centre={centre} />}>
              Change
            </Opens>
            <Delete path={`/centres/${centre.id}`} what={centre.name}>
              A transfer to it that has begun goes on.
            </Delete>
          </div>,
        ]}
      />
    </>
  );
}
