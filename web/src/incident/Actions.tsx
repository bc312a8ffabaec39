// What this user can do to the incident as it stands.
import type { JSX } from "preact";
import { isAggregator, isSupervisor, respond, userName } from "../api";
import type { Key } from "../keys";
import { go } from "../route";
import { useQueues } from "../queue/choice";
import type { Call, Incident } from "../types";
import { Action } from "../ui/Action";
import { showDialog } from "../ui/Dialog";
import { toastFailure } from "../ui/Toast";
import {
  CloseDialog,
  LocationDialog,
  MergeDialog,
  PriorityDialog,
  QueueDialog,
  ShelveDialog,
  SplitDialog,
  act,
} from "./dialogs";
import { ForwardDialog, MessageDialog, TransferDialog } from "./passing";

interface Props {
  incident: Incident;
  calls: Call[];
  related: Incident[];
}

export function mayWorkOn(incident: Incident): boolean {
  return (
    incident.state === "waiting" || (incident.state === "claimed" && incident.owner === userName())
  );
}

export function Actions({ incident, calls, related }: Props): JSX.Element {
  const { state, shelved_until } = incident;
  const mayWork = mayWorkOn(incident);
  const repeats = mayWork && incident.call_count > 1;
  const send = (action: string) => (): void => void act(incident, action).catch(toastFailure);
  const ask = (dialog: JSX.Element) => (): void => showDialog(dialog);
  const isLeaving = incident.transfer?.state === "pending";
  const cancelTransfer = (): void =>
    void respond("DELETE", `/incidents/${incident.id}/transfer`, {}).catch(toastFailure);

  const queues = useQueues(null);

  // The first that applies is the one to be expected.
  const actions: [applies: boolean, key: Key, label: string, run: () => void][] = [
    [state === "waiting", "c", "Claim", send("claim")],
    [state === "claimed" && !mayWork && isSupervisor(), "t", "Take over", send("take-over")],
    [
      mayWork && !isLeaving && isAggregator(),
      "F",
      "Call for help",
      ask(<ForwardDialog incident={incident} />),
    ],
    [mayWork && !isLeaving, "x", "Close", ask(<CloseDialog incident={incident} />)],
    [mayWork && state === "claimed", "r", "Release", send("release")],
    [state === "closed" && !incident.merged_into, "o", "Reopen", send("reopen")],
    [mayWork, "p", "Priority", ask(<PriorityDialog incident={incident} />)],
    [mayWork, "l", "Location", ask(<LocationDialog incident={incident} />)],
    [
      mayWork && queues.length > 1,
      "q",
      "Queue",
      ask(<QueueDialog incident={incident} queues={queues} />),
    ],
    [mayWork, "T", "Transfer", ask(<TransferDialog incident={incident} calls={calls} />)],
    [mayWork && isLeaving, "X", "Cancel transfer", cancelTransfer],
    [mayWork, "W", "Write", ask(<MessageDialog incident={incident} />)],
    [mayWork, "m", "Merge", ask(<MergeDialog incident={incident} related={related} />)],
    [repeats, "s", "Split", ask(<SplitDialog incident={incident} calls={calls} />)],
    [
      repeats && !shelved_until && isSupervisor(),
      "z",
      "Shelve",
      ask(<ShelveDialog incident={incident} />),
    ],
    [shelved_until !== null, "z", "Bring back", send("unshelve")],
    [true, "i", "Report", () => go(`/report/${incident.id}`)],
  ];

  return (
    <div class="actions">
      {actions
        .filter(([applies]) => applies)
        .map(([, key, label, run], index) => (
          <Action
            key={label}
            keyName={key}
            run={run}
            class={index === 0 && mayWork ? "primary" : ""}
          >
            {label}
          </Action>
        ))}
    </div>
  );
}
