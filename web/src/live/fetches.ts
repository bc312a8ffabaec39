// An attempt that fails makes no event, so calls are loaded again while a fetch is pending.
import { useEffect } from "preact/hooks";
import { post } from "../api";
import { Signal } from "../signal";
import type { Call } from "../types";

const POLL_MS = 2000;

/** Rises whenever the calls on view should be loaded again. */
export const fetchPulse = new Signal(0);

export function usePendingFetches(calls: Call[]): void {
  const isPending = calls.some((call) => call.fetches.some(({ state }) => state === "pending"));

  useEffect(() => {
    if (!isPending) return;
    const timer = setInterval(() => fetchPulse.value++, POLL_MS);
    return () => clearInterval(timer);
  }, [isPending]);
}

export async function retryFetch(call: Call, number: number): Promise<void> {
  await post(`/calls/${call.id}/fetches/${number}/retry`);
  fetchPulse.value++;
}
