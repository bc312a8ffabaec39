// The queue that this call taker works. Sounds and counts still cover every queue.
import { useMemo } from "preact/hooks";
import { getAll } from "../api";
import { useResource } from "../live/resource";
import { Signal } from "../signal";
import type { Incident, NamedQueue } from "../types";

/** Empty for all of them. It is not remembered, so that no shift begins with a hidden filter. */
export const chosenQueue = new Signal("");

/** Loaded again when an incident shows a queue that may be new. */
export function useQueues(open: Incident[] | null): string[] {
  const seen = useMemo(
    () => [...new Set(open?.map(({ queue }) => queue))].sort().join("/"),
    [open],
  );
  return useResource<NamedQueue[]>("/queues?", seen, getAll).data?.map(({ name }) => name) ?? [];
}
