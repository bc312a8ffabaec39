import "leaflet/dist/leaflet.css";
import "./styles/console.css";
import { render, type JSX } from "preact";
import { checkSession, session } from "./api";
import { useSignal } from "./signal";
import { Desk } from "./views/Desk";
import { SignIn } from "./views/SignIn";

function App(): JSX.Element {
  const current = useSignal(session);
  if (current === "unknown") return <main class="sign-in">Connecting to the server…</main>;
  if (typeof current === "string") return <SignIn hasExpired={current === "expired"} />;
  return <Desk />;
}

async function findSession(): Promise<void> {
  if (!(await checkSession())) setTimeout(() => void findSession(), 1_000);
}

render(<App />, document.body);
void findSession();
