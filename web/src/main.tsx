import "leaflet/dist/leaflet.css";
import "./styles/console.css";
import { render, type JSX } from "preact";
import { checkSession, session } from "./api";
import { startCallingAttention } from "./live/attention";
import { useSignal } from "./signal";
import { applyTheme } from "./theme";
import { Shell } from "./views/Shell";
import { SignIn } from "./views/SignIn";

function App(): JSX.Element {
  const current = useSignal(session);
  if (current === "unknown")
    return (
      <main class="sign-in">
        Connecting to the server… No calls are shown. If this stays, tell your supervisor.
      </main>
    );
  if (typeof current === "string") return <SignIn hasExpired={current === "expired"} />;
  return <Shell session={current} />;
}

/** The server may be away at first, and the user may sign in again in another tab. */
async function findSession(): Promise<void> {
  if (session.value === "unknown" || session.value === "expired") await checkSession();
  setTimeout(() => void findSession(), 2_000);
}

applyTheme();
startCallingAttention();
render(<App />, document.body);
void findSession();
