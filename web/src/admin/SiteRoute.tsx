// Where a registered site's calls would go, and what a LoST server makes of its address.
import type { JSX } from "preact";
import { useResource } from "../live/resource";
import { Dialog } from "../ui/Dialog";
import { Facts, Failure, type Fact } from "../ui/parts";
import { SLOW_MS, respond } from "../api";
import type { Routes, Sender } from "./types";

async function ask(path: string): Promise<Routes> {
  return (await (await respond("POST", path, {}, SLOW_MS)).json()) as Routes;
}

function factsOf({ routes, default_uri, steps }: Routes): Fact[] {
  const verdict = steps.find((step) => step.validation)?.validation;
  const first = routes[0];
  return [
    ["Goes to", first ? `${first.name ?? ""} ${first.uri}` : (default_uri ?? "There is no route.")],
    ["Why", steps.map(({ plugin, detail }, i) => <p key={i}>{`${plugin}: ${detail}`}</p>)],
    ["Address", !verdict && "No LoST server validated it."],
    ["Valid", verdict?.valid.join(", ")],
    ["Invalid", verdict?.invalid.join(", ")],
    ["Not checked", verdict?.unchecked.join(", ")],
  ];
}

export function SiteRouteDialog({ sender }: { sender: Sender }): JSX.Element {
  const { data, failure } = useResource(`/senders/${sender.id}/route`, null, ask);
  return (
    <Dialog title={`The site of ${sender.name ?? sender.identity}`} wide>
      <Failure text={failure} />
      {data ? <Facts facts={factsOf(data)} /> : !failure && <p class="quiet">Asking…</p>}
    </Dialog>
  );
}
