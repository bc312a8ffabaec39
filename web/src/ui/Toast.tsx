// A line that says how the last action went. It takes no focus.
import type { JSX } from "preact";
import { messageOf } from "../api";
import { Signal, useSignal } from "../signal";

const current = new Signal<{ text: string; isFailure: boolean } | null>(null);
let timer: number | undefined;

export function toast(text: string, isFailure = false): void {
  current.value = { text, isFailure };
  clearTimeout(timer);
  timer = setTimeout(() => (current.value = null), isFailure ? 10_000 : 4_000);
}

export function toastFailure(error: unknown): void {
  toast(messageOf(error), true);
}

export function Toast(): JSX.Element {
  const shown = useSignal(current);
  return (
    <div class="toast" role="status">
      {shown && <p class={shown.isFailure ? "notice danger" : "notice"}>{shown.text}</p>}
    </div>
  );
}
