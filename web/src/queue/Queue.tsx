// The queue. Only the rows in sight are drawn, so thousands cost no more than ten.
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { respond, userName } from "../api";
import { useKey } from "../keys";
import { isLost, isWaiting, queue } from "../live/queue";
import { go } from "../route";
import { useSignal } from "../signal";
import type { Incident } from "../types";
import { Action } from "../ui/Action";
import { Priority } from "../ui/parts";
import { toast, toastFailure } from "../ui/Toast";
import { chosenQueue, useQueues } from "./choice";
import { ROW_HEIGHT, Row } from "./Row";
import { useSteadyOrder } from "./steady";

const SPARE_ROWS = 5;

const LISTS = [
  { name: "Open", empty: "Nothing is open.", holds: (each: Incident) => !each.shelved_until },
  {
    name: "Mine",
    empty: "You hold no incident.",
    holds: (each: Incident) => each.owner === userName(),
  },
  {
    name: "Shelved",
    empty: "Nothing is shelved.",
    holds: (each: Incident) => !!each.shelved_until,
  },
];

async function takeNext(queue: string): Promise<void> {
  const response = await respond("POST", "/incidents/next", { queue });
  if (response.status === 204) toast("No incident is waiting.");
  else go(`/incidents/${((await response.json()) as Incident).id}`);
}

/** Has a height of its own, so that the rows never shift for it. */
function Strip({ outOfSight, waiting }: { outOfSight?: Incident; waiting: number }): JSX.Element {
  if (!outOfSight)
    return (
      <p class="strip">{waiting ? `${waiting.toLocaleString("en")} waiting` : "None waiting"}</p>
    );
  return (
    <a class="strip urgent" href={`#/incidents/${outOfSight.id}`}>
      Waiting: <Priority level={outOfSight.priority} /> {outOfSight.title}
    </a>
  );
}

function Emptiness({ isKnown, words }: { isKnown: boolean; words: string }): JSX.Element {
  if (useSignal(isLost)) return <p class="empty">Without a connection, the queue is not known.</p>;
  return <p class="empty">{isKnown ? words : "Loading the queue…"}</p>;
}

function QueueChoice({ queues, only }: { queues: string[]; only: string }): JSX.Element {
  function choose({ currentTarget }: JSX.TargetedEvent<HTMLSelectElement>): void {
    chosenQueue.value = currentTarget.value;
    currentTarget.blur();
  }
  return (
    <select aria-label="Queue to work" value={only} onChange={choose}>
      <option value="">All queues</option>
      {queues.map((name) => (
        <option key={name} value={name}>
          Only {name}
        </option>
      ))}
    </select>
  );
}

export function Queue({ chosen }: { chosen: number | null }): JSX.Element {
  const all = useSignal(queue);
  const [listIndex, setListIndex] = useState(0);
  const [isPointedAt, setPointedAt] = useState(false);
  const [scrollTop, setScrollTop] = useState(0);
  const scroller = useRef<HTMLDivElement>(null);

  const queues = useQueues(all);
  const wanted = useSignal(chosenQueue);
  const only = queues.includes(wanted) ? wanted : "";
  const lists = useMemo(() => {
    const inView = all?.filter((each) => !only || each.queue === only || each.owner === userName());
    return LISTS.map(({ holds }) => inView?.filter(holds) ?? []);
  }, [all, only]);
  const waiting = useMemo(() => all?.filter(isWaiting) ?? [], [all]);
  const { lines, heldBack } = useSteadyOrder(lists[listIndex] ?? [], isPointedAt);
  const chosenIndex = lines.findIndex((line) => line.incident.id === chosen);

  const height = scroller.current?.clientHeight ?? innerHeight;
  const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
  const drawn = lines.slice(first, first + Math.ceil(innerHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);

  const next = waiting[0];
  const nextTop = lines.findIndex((line) => line.incident === next) * ROW_HEIGHT;
  const isNextInSight = nextTop > scrollTop - ROW_HEIGHT && nextTop < scrollTop + height;

  function step(by: number): void {
    const line = lines[chosenIndex < 0 ? 0 : chosenIndex + by];
    if (line) go(`/incidents/${line.incident.id}`, true);
  }

  function showList(index: number): void {
    setPointedAt(false);
    setListIndex(index % LISTS.length);
    scroller.current?.scrollTo(0, 0);
  }

  // Someone at the keyboard is not about to click.
  useLayoutEffect(() => {
    const letGo = (): void => setPointedAt(false);
    addEventListener("keydown", letGo);
    return () => removeEventListener("keydown", letGo);
  }, []);

  useKey("j", () => step(1));
  useKey("k", () => step(-1));
  useKey("v", () => showList(listIndex + 1));
  useLayoutEffect(() => {
    const top = chosenIndex * ROW_HEIGHT;
    if (top >= 0)
      scroller.current?.scrollTo(0, Math.min(top, Math.max(scrollTop, top + ROW_HEIGHT - height)));
  }, [chosen]);

  return (
    <section class="queue" aria-label="Queue">
      <div class="queue-head">
        <div class="tabs">
          {LISTS.map(({ name }, index) => (
            <Action key={name} pressed={index === listIndex} run={() => showList(index)}>
              {name} <span class="number">{all && lists[index]?.length}</span>
            </Action>
          ))}
        </div>
        {queues.length > 1 && <QueueChoice queues={queues} only={only} />}
        <div class="next">
          {all ? (
            <Strip outOfSight={isNextInSight ? heldBack : next} waiting={waiting.length} />
          ) : (
            <p class="strip" />
          )}
          <Action class="primary" keyName="n" run={() => void takeNext(only).catch(toastFailure)}>
            Take next
          </Action>
        </div>
      </div>
      <div
        class="rows"
        ref={scroller}
        onScroll={(event) => setScrollTop(event.currentTarget.scrollTop)}
        onPointerEnter={() => setPointedAt(true)}
        onPointerMove={() => setPointedAt(true)}
        onPointerLeave={() => setPointedAt(false)}
      >
        {lines.length === 0 && (
          <Emptiness isKnown={all !== null} words={LISTS[listIndex]?.empty ?? ""} />
        )}
        <ul style={{ height: lines.length * ROW_HEIGHT }}>
          {drawn.map((line, offset) => (
            <Row
              key={line.incident.id}
              {...line}
              index={first + offset}
              total={lines.length}
              isChosen={line.incident.id === chosen}
            />
          ))}
        </ul>
      </div>
    </section>
  );
}
