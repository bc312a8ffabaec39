import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { messageOf, signIn } from "../api";

export function SignIn({ hasExpired }: { hasExpired: boolean }): JSX.Element {
  const name = useRef<HTMLInputElement>(null);
  const password = useRef<HTMLInputElement>(null);
  const [failure, setFailure] = useState("");

  useEffect(() => name.current?.focus(), []);

  function submit(event: Event): void {
    event.preventDefault();
    signIn(name.current?.value ?? "", password.current?.value ?? "").catch((error) => {
      setFailure(messageOf(error));
      password.current?.select();
    });
  }

  return (
    <main class="sign-in">
      <form onSubmit={submit}>
        <h1>
          <img src="assets/icon.svg" alt="" /> psapd
        </h1>
        {hasExpired && (
          <p class="notice danger" role="alert">
            <strong>You have been signed out.</strong> This screen shows no calls until you sign in
            again.
          </p>
        )}
        <label>
          Name
          <input ref={name} name="name" autocomplete="username" autocapitalize="none" required />
        </label>
        <label>
          Password
          <input
            ref={password}
            name="password"
            type="password"
            autocomplete="current-password"
            required
          />
        </label>
        <p class="failure" role="alert">
          {failure}
        </p>
        <button class="primary">Sign in</button>
      </form>
    </main>
  );
}
