// The queues that incidents are sorted into.
import type { JSX } from "preact";
import type { NamedQueue } from "../types";
import { Dialog, type Fields } from "../ui/Dialog";
import { Delete, Input, List, Opens, change } from "./kit";

const pathOf = (queue: NamedQueue): string => `/queues/${encodeURIComponent(queue.name)}`;

function QueueDialog({ queue }: { queue?: NamedQueue }): JSX.Element {
  function run(fields: Fields): Promise<unknown> {
    const description = fields.text("description");
    if (queue) return change("PATCH", pathOf(queue), { description });
    return change("POST", "/queues", { name: fields.text("name"), description });
  }
  return (
    <Dialog title={queue ? `Change ${queue.name}` : "Add a queue"} submit={{ label: "Save", run }}>
      {!queue && <Input label="Name" name="name" required />}
      <Input label="Description" name="description" initial={queue?.description} />
    </Dialog>
  );
}

export function Queues(): JSX.Element {
  return (
    <>
      <div class="tools">
        <Opens dialog={<QueueDialog />}>Add a queue</Opens>
        <span class="quiet">A rule or a call taker puts an incident in a queue.</span>
      </div>
      <List<NamedQueue>
        path="/queues?"
        columns={["Name", "Description", "Actions"]}
        empty="There are no queues."
        cells={(queue) => [
          queue.name,
          queue.description,
          <div class="tools">
            <Opens of={queue.name} dialog={<QueueDialog queue={queue} />}>
              Change
            </Opens>
            {queue.name !== "default" && (
              <Delete path={pathOf(queue)} what={queue.name}>
                Its open incidents move to the default queue.
              </Delete>
            )}
          </div>,
        ]}
      />
    </>
  );
}
