import type { ComponentChildren, JSX } from "preact";
import { useKey, type Key } from "../keys";
import { toast } from "./Toast";

interface Props {
  keyName?: Key;
  run: () => void;
  class?: string;
  pressed?: boolean;
  children: ComponentChildren;
}

/** A button that shows its key, and answers to it. */
export function Action({ keyName, run, pressed, children, ...rest }: Props): JSX.Element {
  useKey(keyName, run);
  return (
    <button
      type="button"
      class={rest.class}

      aria-pressed={pressed}
      aria-keyshortcuts={keyName}
      onClick={run}
    >
      {children}
      {keyName && <kbd aria-hidden="true">{keyName}</kbd>}
    </button>
  );
}

/** A page on plain HTTP has no navigator.clipboard. */
function copyText(text: string): boolean {
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  const isCopied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  return isCopied;
}

export function Copy({
  what,
  text,
  keyName,
}: {
  what: string;
  text: string;
  keyName?: Key;
}): JSX.Element {
  function run(): void {
    if (copyText(text)) toast(`Copied the ${what}.`);
    else toast("The browser did not allow copying.", true);
  }
  return (
    <Action class="small" keyName={keyName} run={run}>
      Copy<span class="unseen"> the {what}</span>
    </Action>
  );
}
