// One modal dialog at a time. It lives outside the views, so that no update can remove it.
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../api";
import { Signal, useSignal } from "../signal";

const shown = new Signal<JSX.Element | null>(null);

export function showDialog(dialog: JSX.Element | null): void {
  shown.value = dialog;
}

export function DialogHost(): JSX.Element | null {
  return useSignal(shown);
}

/** The values of a form's fields by name. */
export interface Fields {
  text(name: string): string;
  all(name: string): string[];
  /** With any white space around it. */
  exact(name: string): string;
  file(name: string): File;
}

export function fieldsOf(form: HTMLFormElement): Fields {
  const data = new FormData(form);
  const all = (name: string): string[] =>
    data.getAll(name).map((value) => (value as string).trim());
  return {
    all,
    text: (name) => all(name)[0] ?? "",
    exact: (name) => data.get(name) as string,
    file: (name) => data.get(name) as File,
  };
}

interface Props {
  title: string;
  /** Without it, the dialog only shows something. If it fails, the dialog stays and says why. */
  submit?: { label: string; run: (fields: Fields) => Promise<unknown> };
  wide?: boolean;
  children: ComponentChildren;
}

/** A digit picks the choice that shows it. */
function chooseByDigit(event: JSX.TargetedKeyboardEvent<HTMLFormElement>): void {
  if (!/^\d$/.test(event.key) || !(event.target as HTMLElement).matches("[type=radio]")) return;
  const choice = event.currentTarget.querySelector<HTMLInputElement>(`[data-key="${event.key}"]`);
  choice?.focus();
  choice?.click();
}

export function Dialog({ title, submit, wide, children }: Props): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  const [failure, setFailure] = useState("");

  useLayoutEffect(() => element.current?.showModal(), []);

  function close(): void {
    element.current?.close();
    showDialog(null);
  }

  async function send(event: JSX.TargetedSubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    try {
      const own = shown.value;
      await submit?.run(fieldsOf(event.currentTarget));
      if (shown.value === own) close(); // or it has shown another in its place
    } catch (error) {
      setFailure(messageOf(error));
    }
  }

  return (
    <dialog
      ref={element}
      class={wide ? "wide" : ""}
      aria-labelledby="dialog-title"
      onCancel={close}
    >
      <form onSubmit={(event) => void send(event)} onKeyDown={chooseByDigit}>
        <h2 id="dialog-title">{title}</h2>
        {children}
        <p class="failure" role="alert">
          {failure}
        </p>
        <div class="buttons">
          {submit && (
            <button class="primary">
              {submit.label} <kbd aria-hidden="true">Enter</kbd>
            </button>
          )}
          <button type="button" onClick={close}>
            {submit ? "Cancel" : "Done"} <kbd aria-hidden="true">Esc</kbd>
          </button>
        </div>
      </form>
    </dialog>
  );
}

interface ChoicesProps {
  name: string;
  legend: string;
  choices: Record<string, string>;
  initial?: string;
}

export function Choices({ name, legend, choices, initial }: ChoicesProps): JSX.Element {
  return (
    <fieldset>
      <legend>{legend}</legend>
      {Object.entries(choices).map(([value, label], index) => (
        <label key={value} class="choice">
          <input
            type="radio"
            name={name}
            value={value}
            data-key={index + 1}
            defaultChecked={value === initial}
            required
          />
          {label}
          <kbd aria-hidden="true">{index + 1}</kbd>
        </label>
      ))}
    </fieldset>
  );
}
