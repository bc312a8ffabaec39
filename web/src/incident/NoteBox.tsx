// A half-typed note outlasts updates, other incidents, a merge, a reload and a new sign-in.
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { post, userName } from "../api";
import { useKey } from "../keys";
import { toastFailure } from "../ui/Toast";

const draftKey = (id: number): string => `note ${userName()} ${id}`;
const draftOf = (id: number): string => sessionStorage.getItem(draftKey(id)) ?? "";

function keepDraft(id: number, text: string): void {
  if (text) sessionStorage.setItem(draftKey(id), text);
  else sessionStorage.removeItem(draftKey(id));
}

export function moveDraft(from: number, to: number): void {
  keepDraft(to, [draftOf(to), draftOf(from)].filter(Boolean).join("\n"));
  keepDraft(from, "");
}

export function NoteBox({ id }: { id: number }): JSX.Element {
  const box = useRef<HTMLTextAreaElement>(null);
  const shownId = useRef(id);
  const isSaving = useRef(false);

  function showDraft(): void {
    const draft = draftOf(shownId.current);
    if (box.current && box.current.value !== draft) box.current.value = draft;
  }

  async function save(): Promise<void> {
    const text = draftOf(id);
    if (!text.trim() || isSaving.current) return;
    isSaving.current = true;
    try {
      await post(`/incidents/${id}/notes`, { text });
      // What was typed meanwhile is the start of the next note.
      if (draftOf(id).startsWith(text)) keepDraft(id, draftOf(id).slice(text.length));
      showDraft();
    } catch (error) {
      toastFailure(error);
    }
    isSaving.current = false;
  }

  function saveOnEnter(event: KeyboardEvent): void {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    void save();
  }

  useKey("a", () => box.current?.focus());
  useLayoutEffect(() => {
    shownId.current = id;
    showDraft();
  }, [id]);

  return (
    <div class="note-box">
      <textarea
        ref={box}
        aria-label="Note"
        placeholder="Add a note (a)"
        rows={1}
        maxLength={2500}
        onInput={(event) => keepDraft(id, event.currentTarget.value)}
        onKeyDown={saveOnEnter}
      />
      <button type="button" onClick={() => void save()}>
        Save <kbd aria-hidden="true">Enter</kbd>
      </button>
    </div>
  );
}
